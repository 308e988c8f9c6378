//===- LLVM.h - The LLVM names that gtac uses -------------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_LLVM_H
#define GTAC_SUPPORT_LLVM_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <fmt/core.h>
#include <optional>
#include <string>
#include <vector>

namespace llvm {
class raw_ostream;
} // namespace llvm

namespace gtac {
using llvm::ArrayRef;
using llvm::function_ref;
using llvm::MutableArrayRef;
using llvm::raw_ostream;
using llvm::SmallVector;
using llvm::SmallVectorImpl;
using llvm::StringRef;
} // namespace gtac

#endif // GTAC_SUPPORT_LLVM_H
