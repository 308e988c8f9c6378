//===- RegionGraph.h - Regions, and how gaps flow ---------------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_SAMPLED_REGIONGRAPH_H
#define GTAC_LIB_ENGINE_SAMPLED_REGIONGRAPH_H

// The fractional parts of the clocks cut the interval from 0 to 1 into *gaps*.
// A region fixes their order, and leaves each any positive size. A reset joins
// two gaps, and a delay moves a part of the last gap into the first. So each
// arc is a flow from old gaps to new ones, and the valuations that a path
// connects are exactly those for which the flow can be positive on every link.
// That is the content of the clock difference relations of Krcal and Pelanek,
// "On sampled semantics of timed systems".

#include "gtac/Engine/Sampled/Regions.h"
#include "gtac/Semantics/Stepper.h"

#include <map>

namespace gtac {
/// For each new gap, a bit for each old gap that flows into it.
using Flow = SmallVector<uint64_t, 4>;
Flow getIdentity(size_t numGaps);
Flow compose(const Flow &first, const Flow &second);

class RegionGraph {
public:
  struct Clock {
    /// Of a clock that is dead, or past all its bounds.
    static constexpr int64_t beyond = INT64_MAX / 4;
    int64_t whole = 0;
    /// The place of its fractional part among the positive ones, from 1; or 0.
    uint32_t rank = 0;
    auto operator<=>(const Clock &) const = default;
  };
  struct Region {
    std::vector<uint64_t> state;
    std::vector<Clock> clocks;
    bool isWatching = false;

    size_t getNumGaps() const;
    auto operator<=>(const Region &) const = default;
  };
  static constexpr uint64_t stepMark = 1;
  static constexpr uint64_t delayMark = 2;
  static constexpr uint64_t firstConditionMark = 4;
  struct Arc {
    uint32_t target;
    uint64_t marks;
    Flow flow;
    SmallVector<uint32_t, 2> movers;
  };

  RegionGraph(const Network &network, const GuardMap &map, const RunGoal &goal)
      : network(network), map(map), goal(goal), mover(network),
        inspector(network) {}
  llvm::Error build(Budget &budget);
  /// Fails if the work is to stop, with so many items in hand.
  static llvm::Error checkSize(size_t size, Budget &budget);

  std::deque<const Region *> regions;
  std::deque<std::vector<Arc>> arcs;
  size_t numInitial = 0;

private:
  bool holds(size_t condition, const Region &region);
  void normalize(Region &region, Flow &flow);
  std::optional<Arc> enter(Region region, Flow flow, uint64_t marks);
  void addDelays(const Region &region, std::vector<Arc> &into);
  void addSteps(const Region &region, std::vector<Arc> &into);

  const Network &network;
  const GuardMap &map;
  const RunGoal &goal;
  Stepper mover;
  Stepper inspector;
  std::map<Region, uint32_t> numbers;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_SAMPLED_REGIONGRAPH_H
