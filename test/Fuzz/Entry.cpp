//===- Entry.cpp - libFuzzer's way in -------------------------------------===//
#include "Targets.h"

extern "C" int LLVMFuzzerTestOneInput(const char *bytes, size_t size) {
  gtac::fuzz::run(GTAC_FUZZ_TARGET, {bytes, size});
  return 0;
}
