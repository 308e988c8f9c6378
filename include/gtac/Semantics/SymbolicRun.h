//===- SymbolicRun.h - A path, before it has times --------------*- C++ -*-===//
#ifndef GTAC_SEMANTICS_SYMBOLICRUN_H
#define GTAC_SEMANTICS_SYMBOLICRUN_H

#include "gtac/Analysis/GuardMap.h"
#include "gtac/Semantics/Bytecode.h"

namespace gtac {
/// What an engine hands over as a witness. Some choice of delays and of values
/// for released clocks passes all of its tests.
struct SymbolicRun {
  struct Step {
    /// In the order in which they run; empty for the way into the first state.
    std::vector<EdgeRef> edges;
    std::vector<ClockOp> ops;
    /// Of the state that the step leads to.
    std::vector<ClockOp> invariant;
    bool allowsDelay = false;
  };

  std::vector<uint32_t> initialLocations;
  std::vector<Step> steps;
  /// Tests on the last state, after a last delay.
  std::vector<ClockOp> finalTests;
  /// Whether the last step stops at an error instead of reaching a state.
  bool endsInStep = false;
  /// What the times in the operations count in.
  int64_t timeUnit = 1;
};
} // namespace gtac

#endif // GTAC_SEMANTICS_SYMBOLICRUN_H
