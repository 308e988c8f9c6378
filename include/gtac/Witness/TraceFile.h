//===- TraceFile.h - Traces as versioned JSON -------------------*- C++ -*-===//
#ifndef GTAC_WITNESS_TRACEFILE_H
#define GTAC_WITNESS_TRACEFILE_H

// docs/traces.md specifies the format. Released versions must stay readable.

#include "gtac/IR/Provenance.h"
#include "gtac/Witness/Trace.h"

namespace gtac {
struct TraceFile : Provenance {
  static constexpr int64_t version = 1;

  /// A run refers to processes by name, and can be decoded only against the
  /// module that its check is lowered to.
  struct Run {
    /// Absent for an error that `explore` found.
    std::optional<NamedCheck> check;
    llvm::json::Object content;
  };

  bool allowsZeno = false;
  std::vector<Run> runs;

  static llvm::Expected<TraceFile> parse(StringRef text);
  void write(raw_ostream &os) const;
};

llvm::json::Object encodeTrace(const Module &module, const Trace &trace);

/// Reads the choices of a run. What follows from them is left to `replay`.
llvm::Expected<Trace> decodeTrace(const Module &module,
                                  const llvm::json::Object &content);

/// Fails if the values that `content` records are not those of the trace.
llvm::Error compareTrace(const Module &module, const Trace &trace,
                         const llvm::json::Object &content);
} // namespace gtac

#endif // GTAC_WITNESS_TRACEFILE_H
