//===- Passes.h - From IR to IR ---------------------------------*- C++ -*-===//
#ifndef GTAC_TRANSFORMS_PASSES_H
#define GTAC_TRANSFORMS_PASSES_H

#include "gtac/IR/Rewriter.h"
#include "gtac/Support/Diagnostics.h"

namespace gtac {
/// A pass that cannot do its job reports an error, and leaves the module valid.
struct Pass {
  StringRef name;
  StringRef summary;
  /// What may follow `name=` in a pipeline; empty if nothing may.
  StringRef argument;
  void (*run)(Module &module, StringRef argument, DiagnosticEngine &diags);
};

ArrayRef<Pass> getPasses();

/// Runs passes, each given as `name` or `name=argument`, and verifies the
/// module after each. Returns false after an error.
bool runPasses(Module &module, ArrayRef<std::string> pipeline,
               DiagnosticEngine &diags);

// The registry says what each does.
void lowerPatterns(Module &module);
void determinizeSpecs(Module &module, DiagnosticEngine &diags);
void complementSpecs(Module &module, DiagnosticEngine &diags);
void attachSpecs(Module &module);
void dropUnusedSpecs(Module &module);
void lowerEventClocks(Module &module, DiagnosticEngine &diags);
void lowerTimers(Module &module);
void lowerSafety(Module &module);
void pruneDeadEdges(Module &module, DiagnosticEngine &diags);
void dropDeadClocks(Module &module);
void foldConstants(Module &module);
void boundClocks(Module &module, int64_t bound);
} // namespace gtac

#endif // GTAC_TRANSFORMS_PASSES_H
