//===- ConditionTester.cpp ------------------------------------------------===//
#include "ConditionTester.h"

using namespace gtac;

template <typename T>
void ConditionTester<T>::setState(const uint64_t *key, const Frame<T> &newFrame,
                                  ZoneView<T> newZone) {
  stepper.load(key);
  frame = &newFrame;
  zone = newZone;
  step.setSource(newFrame, newZone);
  knowsLiveRegions = false;
}

template <typename T>
bool ConditionTester<T>::constrain(Zone<T> &part, ClockId x, ClockId y,
                                   T bound) {
  bool isSatisfiable = part.constrain(x, y, bound);
  overflowed |= part.hasOverflowed();
  return isSatisfiable;
}

/// The valuations of the zone from which a delay leads into `enabled`. The zone
/// holds all that the invariant lets time reach, so that is `enabled` without
/// its lower bounds. Diagonals come last, when the clocks are known to be
/// defined and a diagonal can be negated.
template <typename T>
typename ConditionTester<T>::Region
ConditionTester<T>::getPast(ZoneView<T> enabled) const {
  Region region;
  auto add = [&](uint16_t x, uint16_t y, T bound) {
    if (!zone.implies(x, y, bound))
      region.push_back({x, y, bound});
  };
  for (uint16_t x = 1; x < zone.dim; ++x) {
    T lower = enabled.at(0, x);
    add(0, x,
        frame->allowsDelay && !Bounds<T>::isInfinite(lower) ? Bounds<T>::finite
                                                            : lower);
    add(x, 0, enabled.at(x, 0));
  }
  for (uint16_t x = 1; x < zone.dim; ++x)
    for (uint16_t y = 1; y < zone.dim; ++y)
      add(x, y, enabled.at(x, y));
  return region;
}

template <typename T> void ConditionTester<T>::findLiveRegions() {
  if (std::exchange(knowsLiveRegions, true))
    return;
  liveRegions.clear();
  probe.setSource(*frame, zone);
  for (const Move &move : stepper.findMoves(
           [&](const ClockOp &test) { return probe.mayHold(test); })) {
    probeBranch.start();
    size_t failed = 0;
    do {
      Outcome outcome = stepper.execute(move, probeBranch);
      if (outcome == Outcome::Done)
        outcome = stepper.runInvariants(probeBranch);
      stepper.machine.undo();
      failed = probe.run(probeBranch.ops);
      // A step that faults is no deadlock; the search goes on to report it.
      if (outcome == Outcome::Blocked || failed != probeBranch.ops.size())
        continue;
      liveRegions.push_back(getPast(probe.getCurrent()));
      if (liveRegions.back().empty()) {
        liveRegions.assign(1, {});
        return;
      }
    } while (probeBranch.next(failed));
  }
  llvm::sort(liveRegions, [](const Region &a, const Region &b) {
    return a.size() < b.size();
  });
}

template <typename T>
bool ConditionTester<T>::visitLive(ZoneView<T> part, Visit visit) {
  Zone<T> live;
  for (const Region &region : liveRegions) {
    live.assign(part);
    if (llvm::all_of(
            region,
            [&](auto c) { return constrain(live, c.x, c.y, c.bound); }) &&
        !visit(live.view()))
      return false;
  }
  return true;
}

template <typename T>
bool ConditionTester<T>::visitDeadlocked(ZoneView<T> part,
                                         ArrayRef<Region> regions,
                                         Visit visit) {
  auto misses = [&](const Region &region) {
    return llvm::any_of(
        region, [&](auto c) { return !part.admits(c.x, c.y, c.bound); });
  };
  auto contains = [&](const Region &region) {
    return llvm::all_of(
        region, [&](auto c) { return part.implies(c.x, c.y, c.bound); });
  };
  regions = regions.drop_while(misses);
  if (regions.empty())
    return visit(part);
  if (llvm::any_of(regions, contains))
    return true;
  Zone<T> inside;
  Zone<T> outside;
  inside.assign(part);
  for (auto [x, y, bound] : regions.front()) {
    if (inside.view().implies(x, y, bound))
      continue;
    outside.assign(inside.view());
    T negated = Bounds<T>::negate(bound);
    if (constrain(outside, y, x,
                  network.code.isDiscrete ? Bounds<T>::close(negated)
                                          : negated) &&
        !visitDeadlocked(outside.view(), regions.drop_front(), visit))
      return false;
    if (!constrain(inside, x, y, bound))
      break;
  }
  return true;
}

template <typename T>
bool ConditionTester<T>::forEachPart(
    Code condition, function_ref<bool(ZoneView<T>, const Fault *)> visit) {
  bool mayHold = false;
  branch.start();
  size_t failed = 0;
  do {
    Outcome outcome = stepper.machine.run(condition, branch);
    if (outcome == Outcome::Blocked && !branch.hasChoices())
      break;
    if (outcome == Outcome::Done)
      llvm::append_range(branch.ops, network.finalOps);
    failed = step.run(branch.ops);
    // What is pruned for this zone may hold in another.
    mayHold |= outcome != Outcome::Blocked || failed != branch.ops.size();
    if (outcome == Outcome::Blocked || failed != branch.ops.size())
      continue;
    Fault fault =
        outcome == Outcome::Faulted ? stepper.machine.getFault() : Fault{};
    auto visitPart = [&](ZoneView<T> part) {
      return visit(part, outcome == Outcome::Faulted ? &fault : nullptr);
    };
    bool isDead =
        llvm::is_contained(branch.ops, ClockOp{ClockOp::Deadlock, 0, 0, 1});
    bool isLive =
        llvm::is_contained(branch.ops, ClockOp{ClockOp::Deadlock, 0, 0, 0});
    if (isDead || isLive)
      findLiveRegions();
    bool goesOn =
        isDead && isLive ? true
        : isDead ? visitDeadlocked(step.getCurrent(), liveRegions, visitPart)
        : isLive ? visitLive(step.getCurrent(), visitPart)
                 : visitPart(step.getCurrent());
    if (!goesOn)
      break;
  } while (branch.next(failed));
  return mayHold;
}

template class gtac::ConditionTester<int16_t>;
template class gtac::ConditionTester<int32_t>;
template class gtac::ConditionTester<int64_t>;
