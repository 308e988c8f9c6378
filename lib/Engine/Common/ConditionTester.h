//===- ConditionTester.h - Where in a zone a check is met -------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_COMMON_CONDITIONTESTER_H
#define GTAC_LIB_ENGINE_COMMON_CONDITIONTESTER_H

#include "gtac/Semantics/ZoneStep.h"

namespace gtac {
template <typename T> class ConditionTester {
public:
  explicit ConditionTester(const Network &network)
      : stepper(network), network(network), step(network), probe(network) {}

  void setState(const uint64_t *key, const Frame<T> &frame, ZoneView<T> zone);

  /// Visits parts that together are the valuations which satisfy the condition
  /// and have kept their predictions, and with the fault those in which
  /// evaluating it faults, while `visit` returns true. Returns false if the
  /// data alone rules the condition out.
  bool forEachPart(Code condition,
                   function_ref<bool(ZoneView<T>, const Fault *)> visit);
  /// Where a clock is in the zone and its parts.
  ClockId getIndex(ClockId x) const { return step.getIndex(x); }

  bool hasOverflowed() const {
    return overflowed || step.hasOverflowed() || probe.hasOverflowed();
  }

  Stepper stepper;

private:
  using Visit = function_ref<bool(ZoneView<T>)>;
  /// A convex set of valuations, by the bounds that the zone does not imply.
  using Region = std::vector<typename GuardSet<T>::Diagonal>;

  void findLiveRegions();
  Region getPast(ZoneView<T> enabled) const;
  bool visitLive(ZoneView<T> part, Visit visit);
  bool visitDeadlocked(ZoneView<T> part, ArrayRef<Region> regions, Visit visit);
  bool constrain(Zone<T> &zone, ClockId x, ClockId y, T bound);

  const Network &network;
  const Frame<T> *frame = nullptr;
  ZoneView<T> zone;
  ZoneStep<T> step;
  Branch branch;
  ZoneStep<T> probe;
  Branch probeBranch;
  /// Where some step is possible, now or later; computed on demand.
  std::vector<Region> liveRegions;
  bool knowsLiveRegions = false;
  bool overflowed = false;
};

extern template class ConditionTester<int16_t>;
extern template class ConditionTester<int32_t>;
extern template class ConditionTester<int64_t>;
} // namespace gtac

#endif // GTAC_LIB_ENGINE_COMMON_CONDITIONTESTER_H
