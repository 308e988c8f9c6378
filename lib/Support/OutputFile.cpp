//===- OutputFile.cpp -----------------------------------------------------===//
#include "gtac/Support/OutputFile.h"
#include "gtac/Support/Source.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/raw_ostream.h"

using namespace gtac;
namespace fs = llvm::sys::fs;

static std::error_code writeAndClose(int descriptor,
                                     function_ref<void(raw_ostream &)> write) {
  llvm::raw_fd_ostream os(descriptor, /*shouldClose=*/true);
  // The stream would end the process if it were left with an error.
  auto forgive = llvm::make_scope_exit([&] { os.clear_error(); });
  try {
    write(os);
  } catch (const std::bad_alloc &) {
    os.close();
    return std::make_error_code(std::errc::not_enough_memory);
  }
  os.close();
  return os.error();
}

static std::error_code replace(StringRef path,
                               function_ref<void(raw_ostream &)> write) {
  int descriptor = -1;
  fs::file_status status;
  bool exists = !fs::status(path, status);
  if (exists && !fs::is_regular_file(status)) {
    std::error_code failure = fs::openFileForWrite(path, descriptor);
    return failure ? failure : writeAndClose(descriptor, write);
  }
  // Renaming onto a symbolic link would replace the link, not its target.
  llvm::SmallString<128> target;
  if (fs::real_path(path, target))
    target = path;
  llvm::SmallString<128> temporary(target);
  temporary += fmt::format(".{}.tmp", llvm::sys::Process::GetRandomNumber());
  if (std::error_code failure =
          fs::openFileForWrite(temporary, descriptor, fs::CD_CreateNew))
    return failure;
  if (exists)
    fs::setPermissions(descriptor, status.permissions());
  std::error_code failure = writeAndClose(descriptor, write);
  if (!failure)
    failure = fs::rename(temporary, target);
  if (failure)
    fs::remove(temporary);
  return failure;
}

llvm::Error gtac::writeFile(StringRef path,
                            function_ref<void(raw_ostream &)> write) {
  if (path == "-")
    write(llvm::outs());
  else if (std::error_code failure = replace(path, write))
    return makeError("cannot write '{}': {}", path, failure.message());
  return llvm::Error::success();
}
