//===- Timing.h - Constraints on the instants of a run ----------*- C++ -*-===//
#ifndef GTAC_LIB_WITNESS_TIMING_H
#define GTAC_LIB_WITNESS_TIMING_H

#include "gtac/Support/Rational.h"
#include "llvm/Support/Error.h"

namespace gtac {
/// Instant 0 is at time 0. An instant that is not finite lies at infinity, and
/// takes no part.
struct Timing {
  using Instant = uint32_t;
  /// `later` is at least, or more than, `gap` plus `turns` loop durations after
  /// the instant that owns the arc.
  struct Arc {
    Instant later;
    Rational::Integer gap = 0;
    bool isStrict = false;
    int turns = 0;
  };
  /// `moved - origin == to - from`: the origin of a clock that stood still.
  struct Slide {
    Instant origin;
    Instant moved;
    Instant from;
    Instant to;
  };

  std::vector<std::vector<Arc>> arcs;
  std::vector<Slide> slides;
  std::vector<bool> isFinite;

  using Times = std::vector<Rational>;
  /// The earliest solution, with loop durations ignored.
  llvm::Expected<Times> solve() const;
  /// A solution for some duration of the loop, which is positive or else 0.
  std::optional<Times> solveLoop(bool isPositive, bool isInteger) const;
  /// Takes slides too, with Z3.
  llvm::Expected<Times> solveLinear() const;
};
} // namespace gtac

#endif // GTAC_LIB_WITNESS_TIMING_H
