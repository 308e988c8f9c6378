//===- Targets.h - What the fuzzers run -------------------------*- C++ -*-===//
#ifndef GTAC_TEST_FUZZ_TARGETS_H
#define GTAC_TEST_FUZZ_TARGETS_H

#include "gtac/Support/LLVM.h"

namespace gtac::fuzz {
/// Feeds bytes to the reader of this name, and what it accepts to the layers
/// after it. Returns whether it accepted them. Aborts if gtac breaks a promise.
bool run(StringRef target, StringRef bytes);
} // namespace gtac::fuzz

#endif // GTAC_TEST_FUZZ_TARGETS_H
