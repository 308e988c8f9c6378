//===- Liveness.h - Runs that go on for ever --------------------*- C++ -*-===//
#ifndef GTAC_ENGINE_LIVENESS_LIVENESS_H
#define GTAC_ENGINE_LIVENESS_LIVENESS_H

#include "gtac/Analysis/RunGoal.h"
#include "gtac/Engine/Reach/Reach.h"

namespace gtac {
struct LivenessOptions {
  /// If set, time must diverge: this clock, which is not the model's, must
  /// reach `progressPeriod` and be reset infinitely often. Otherwise Zeno runs
  /// count, whatever the goal says, though runs that get stuck only if it says
  /// so.
  ClockId progressClock = 0;
  int64_t progressPeriod = 1;
  /// A step is recorded without the tests that its zone implies. A literal run
  /// keeps all that led to that zone, and so is longer but sure to replay.
  bool isLiteral = false;
};

/// What the guard map must cover beyond the goal's own conditions.
std::vector<const Expr *> getBoundaries(const Module &module,
                                        const RunGoal &goal);

/// Looks for a run that meets the goal. The network's conditions start with the
/// goal's, followed by `deadlock`. The result has one goal.
SearchResult searchRuns(const Network &network, const GuardMap &map,
                        const RunGoal &goal, const LivenessOptions &options,
                        Budget &budget);
} // namespace gtac

#endif // GTAC_ENGINE_LIVENESS_LIVENESS_H
