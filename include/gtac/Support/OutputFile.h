//===- OutputFile.h - Files that are whole or absent ------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_OUTPUTFILE_H
#define GTAC_SUPPORT_OUTPUTFILE_H

#include "gtac/Support/LLVM.h"
#include "llvm/Support/Error.h"

namespace gtac {
/// Writes beside `path` and renames, so that a failure leaves no partial file
/// and keeps an older one. "-" is standard output; a device or a pipe is
/// written directly.
llvm::Error writeFile(StringRef path, function_ref<void(raw_ostream &)> write);
} // namespace gtac

#endif // GTAC_SUPPORT_OUTPUTFILE_H
