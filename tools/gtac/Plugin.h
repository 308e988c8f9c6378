//===- Plugin.h - Joining a cluster -----------------------------*- C++ -*-===//
#ifndef GTAC_TOOLS_GTAC_PLUGIN_H
#define GTAC_TOOLS_GTAC_PLUGIN_H

#include "gtac/Engine/Distributed/Cluster.h"
#include "llvm/Support/Error.h"

namespace gtac {
/// Opens the MPI module, which lies in `../lib/gtac` as seen from the program.
llvm::Expected<std::unique_ptr<Cluster>> joinCluster();
} // namespace gtac

#endif // GTAC_TOOLS_GTAC_PLUGIN_H
