//===- SymbolicRun.h - A path, before it has times --------------*- C++ -*-===//
#ifndef GTAC_SEMANTICS_SYMBOLICRUN_H
#define GTAC_SEMANTICS_SYMBOLICRUN_H

#include "gtac/Analysis/GuardMap.h"
#include "gtac/Semantics/Bytecode.h"
#include "gtac/Support/Rational.h"

namespace gtac {
/// What a run does after its last step.
enum class Ending : uint8_t {
  Stops,
  Loops,
  Waits,    ///< Time passes for ever.
  GetsStuck ///< No step is possible, and time cannot pass for ever.
};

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
    /// The clocks that stand still in that state.
    std::vector<uint16_t> paused;
    /// A step with no edges after the first is a delay of one tick, or else a
    /// point at which the search made a choice of its own.
    bool isTick = false;
    /// From here on the run must satisfy a condition at all times.
    bool startsWatch = false;

    bool operator==(const Step &) const = default;
  };

  std::vector<uint32_t> initialLocations;
  std::vector<Step> steps;
  /// Tests on the last state, after a last delay.
  std::vector<ClockOp> finalTests;
  /// Whether the last step stops at an error instead of reaching a state.
  bool endsInStep = false;
  Ending ending = Ending::Stops;
  /// For a loop, the first of the steps that repeat.
  size_t loopStart = 0;
  /// What the times in the operations count in.
  Rational timeUnit = 1;
  /// Whether delays are whole numbers of that unit.
  bool isDiscrete = false;
};
} // namespace gtac

#endif // GTAC_SEMANTICS_SYMBOLICRUN_H
