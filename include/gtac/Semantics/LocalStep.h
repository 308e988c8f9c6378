//===- LocalStep.h - Steps in local time ------------------------*- C++ -*-===//
#ifndef GTAC_SEMANTICS_LOCALSTEP_H
#define GTAC_SEMANTICS_LOCALSTEP_H

// A local zone has a row for each live clock and then one for each agent, which
// is the time since its last step. All are measured from one instant, and only
// their differences mean anything. A step chooses that instant anew, within
// what its own agents allow, so steps with no agent in common commute. Choosing
// it within what all agents allow gives the valuations that real runs reach.

#include "gtac/Analysis/Agents.h"
#include "gtac/Semantics/Frame.h"
#include "gtac/Semantics/SymbolicRun.h"

namespace gtac {
/// The agents that cannot wait in a packed state.
Agents::Set getUrgentAgents(const Network &network, const Agents &agents,
                            const uint64_t *state);

/// Turns a run in local time, with the packed state after each step, into the
/// states of a real run; empty if there is none.
std::vector<std::vector<uint64_t>>
sortByTime(const Network &network, const Agents &agents, const SymbolicRun &run,
           ArrayRef<std::vector<uint64_t>> states);

template <typename T> class LocalStep {
public:
  LocalStep(const Network &network, const Agents &agents);

  /// Takes a packed local zone, and returns its real valuations.
  ZoneView<T> setSource(const Frame<T> &frame, const uint64_t *state,
                        const T *zone);
  /// Returns false if the step is impossible.
  bool run(ArrayRef<const CompiledEdge *> edges, ArrayRef<ClockOp> ops);
  /// In place of `run`, for the way into the first state.
  void start();
  /// Builds the local zone in the target. Returns false if it has no real
  /// valuation.
  bool enter(const Frame<T> &frame, const uint64_t *state);
  /// Makes a packed local zone the target.
  bool setTarget(const Frame<T> &frame, const uint64_t *state, const T *zone);

  const Zone<T> &getTarget() const { return target; }
  ZoneView<T> getRealTarget() const { return realTarget.view(targetDim); }
  bool hasOverflowed() const {
    return overflowed || work.hasOverflowed() || target.hasOverflowed() ||
           realSource.hasOverflowed() || realTarget.hasOverflowed();
  }

private:
  using B = Bounds<T>;
  struct Slot {
    uint16_t index = 0;
    int64_t offset = 0;
  };

  void limit(const Frame<T> &frame, Agents::Set moving, Agents::Set urgent);
  bool synchronize(const Frame<T> &frame, Agents::Set urgent,
                   const Zone<T> &local, Zone<T> &real);

  const Network &network;
  const Agents &agents;
  const Agents::Set everyone;
  const Frame<T> *sourceFrame = nullptr;
  Agents::Set urgentInSource = 0;
  Agents::Set moved = 0;
  unsigned targetDim = 1;
  Zone<T> source;
  Zone<T> realSource;
  Zone<T> work;
  Zone<T> target;
  Zone<T> realTarget;
  std::vector<Slot> slots; ///< By clock.
  std::vector<std::pair<ClockId, Slot>> rebound;
  std::vector<T> floors;
  std::vector<T> ceilings;
  std::vector<uint16_t> sources;
  bool overflowed = false;
};

extern template class LocalStep<int16_t>;
extern template class LocalStep<int32_t>;
extern template class LocalStep<int64_t>;
} // namespace gtac

#endif // GTAC_SEMANTICS_LOCALSTEP_H
