//===- Plugin.cpp ---------------------------------------------------------===//
#include "Plugin.h"
#include "gtac/Support/Source.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <dlfcn.h>

using namespace gtac;

llvm::Expected<std::unique_ptr<Cluster>> gtac::joinCluster() {
  std::string program = llvm::sys::fs::getMainExecutable("gtac", nullptr);
  std::string path =
      llvm::sys::path::parent_path(program).str() + "/../lib/gtac/gtac-mpi.so";
  // Open MPI's own plug-ins look for its symbols globally.
  void *module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void *entry = module ? dlsym(module, "gtacJoinCluster") : nullptr;
  if (!entry)
    return makeError(
        "--distributed needs Open MPI, and a gtac that was built with it: {}",
        dlerror());
  return std::unique_ptr<Cluster>(
      reinterpret_cast<decltype(&gtacJoinCluster)>(entry)());
}
