//===- SomePeriod.cpp - Whether any period admits a run -------------------===//
// Some period admits a run exactly when a cycle of regions leads from a
// valuation back to that very valuation (Lemma 4.1 of Krcal and Pelanek); every
// valuation of a reachable region is reachable, up to clocks that are past
// their bounds. Such a valuation is a circulation that is positive on every
// link of the cycle's flow, and that exists exactly when every link lies on a
// cycle of links.

#include "RegionGraph.h"
#include "gtac/Support/Components.h"

#include <set>

using namespace gtac;

static bool circulates(const Flow &flow) {
  Flow sources = flow;
  for (size_t middle = 0; middle < flow.size(); ++middle)
    for (uint64_t &from : sources)
      from |= from >> middle & 1 ? sources[middle] : 0;
  for (size_t to = 0; to < flow.size(); ++to)
    for (size_t from = 0; from < flow.size(); ++from)
      if ((flow[to] >> from & 1) && !(sources[from] >> to & 1))
        return false;
  return true;
}

static llvm::Expected<bool>
hasPeriodicCycle(const RegionGraph &graph, uint32_t first, uint64_t wanted,
                 const std::vector<uint32_t> &groups, Budget &budget) {
  using Walk = std::tuple<uint32_t, uint64_t, Flow>;
  std::set<Walk> seen = {
      {first, 0, getIdentity(graph.regions[first]->getNumGaps())}};
  for (std::deque<const Walk *> queue = {&*seen.begin()}; !queue.empty();
       queue.pop_front()) {
    if (llvm::Error failure = RegionGraph::checkSize(seen.size(), budget))
      return failure;
    const auto &[region, marks, flow] = *queue.front();
    if (region == first && marks == wanted && circulates(flow))
      return true;
    for (const RegionGraph::Arc &arc : graph.arcs[region]) {
      if (groups[arc.target] != groups[first])
        continue;
      auto [walk, isNew] = seen.emplace(
          arc.target, (marks | arc.marks) & wanted, compose(flow, arc.flow));
      if (isNew)
        queue.push_back(&*walk);
    }
  }
  return false;
}

llvm::Expected<bool> gtac::admitsSomePeriod(const Network &network,
                                            const GuardMap &map,
                                            const RunGoal &goal,
                                            Budget &budget) {
  RegionGraph graph(network, map, goal);
  if (llvm::Error failure = graph.build(budget))
    return failure;
  // A periodic run that delays at all diverges.
  uint64_t wanted = (RegionGraph::firstConditionMark << goal.recurrent.size()) -
                    RegionGraph::firstConditionMark;
  wanted |= goal.allowsZeno ? 0 : RegionGraph::delayMark;
  std::vector<uint32_t> groups(graph.regions.size(), noIndex);
  forEachComponent(
      groups.size(), [&](uint32_t region) { return graph.arcs[region].size(); },
      [&](uint32_t region, size_t i) { return graph.arcs[region][i].target; },
      [&](ArrayRef<uint32_t> members, ArrayRef<uint32_t> components) {
        uint64_t marks = 0;
        for (uint32_t region : members)
          for (const RegionGraph::Arc &arc : graph.arcs[region])
            marks |=
                components[arc.target] == components[region] ? arc.marks : 0;
        for (uint32_t region : members)
          groups[region] =
              (marks & wanted) == wanted ? components[region] : noIndex;
      });
  uint64_t rarest = std::bit_floor(wanted);
  for (uint32_t first = 0; first < groups.size(); ++first) {
    if (groups[first] == noIndex ||
        llvm::none_of(graph.arcs[first], [&](const RegionGraph::Arc &arc) {
          return arc.marks & rarest;
        }))
      continue;
    llvm::Expected<bool> found =
        hasPeriodicCycle(graph, first, wanted, groups, budget);
    if (!found || *found)
      return found;
    groups[first] = noIndex;
  }
  return false;
}
