//===- Relation.cpp - Flows as inequalities -------------------------------===//
// A positive flow exists exactly when each set of old gaps is smaller than the
// new gaps that it flows into, or as large if nothing else flows into those
// (Hall's theorem). Runs of neighbouring gaps are enough, and their size is a
// difference of fractions.

#include "RegionGraph.h"
#include "llvm/ADT/StringExtras.h"

#include <set>

using namespace gtac;

namespace {
class RelationWriter {
public:
  explicit RelationWriter(const Network &network) : network(network) {}
  RelationCase describe(const RegionGraph::Region &before,
                        const RegionGraph::Region &after,
                        const Flow &flow) const;

private:
  std::vector<std::string> describe(const RegionGraph::Region &region,
                                    StringRef prime) const;
  std::string describeCut(const RegionGraph::Region &region, size_t rank,
                          StringRef prime) const;
  std::string describeSize(const RegionGraph::Region &region, uint64_t gaps,
                           StringRef prime) const;

  const Network &network;
};
} // namespace

std::string RelationWriter::describeCut(const RegionGraph::Region &region,
                                        size_t rank, StringRef prime) const {
  auto clock =
      llvm::find_if(region.clocks, [&](auto &c) { return c.rank == rank; });
  return clock == region.clocks.end()
             ? std::to_string(network.code.timeUnit)
             : fmt::format(
                   "frac({}{})",
                   network.clocks.getName(clock - region.clocks.begin()),
                   prime);
}

std::string RelationWriter::describeSize(const RegionGraph::Region &region,
                                         uint64_t gaps, StringRef prime) const {
  SmallVector<std::string> runs;
  for (size_t gap = 0; gap < region.getNumGaps(); ++gap) {
    size_t first = gap;
    while (gaps >> gap & 1)
      ++gap;
    if (gap != first)
      runs.push_back(describeCut(region, gap, prime) +
                     (first ? " - " + describeCut(region, first, prime) : ""));
  }
  return llvm::join(runs, " + ");
}

std::vector<std::string>
RelationWriter::describe(const RegionGraph::Region &region,
                         StringRef prime) const {
  std::vector<std::string> parts;
  int64_t unit = network.code.timeUnit;
  for (ClockId x = 1; x < region.clocks.size(); ++x) {
    auto [whole, rank] = region.clocks[x];
    std::string name = network.clocks.getName(x) + prime.str();
    if (whole == RegionGraph::Clock::beyond)
      continue;
    parts.push_back(rank ? fmt::format("{} < {} < {}", whole * unit, name,
                                       (whole + 1) * unit)
                         : fmt::format("{} == {}", name, whole * unit));
    std::string own = "frac(" + name + ")";
    if (std::string cut = describeCut(region, rank, prime);
        rank != 0 && cut != own)
      parts.push_back(cut + " == " + own);
    else if (rank > 1)
      parts.push_back(describeCut(region, rank - 1, prime) + " < " + own);
  }
  return parts;
}

RelationCase RelationWriter::describe(const RegionGraph::Region &before,
                                      const RegionGraph::Region &after,
                                      const Flow &flow) const {
  RelationCase result{describe(before, ""), describe(after, "'"), {}};
  size_t numGaps = before.getNumGaps();
  for (size_t first = 0; first < numGaps; ++first) {
    uint64_t gaps = 0;
    for (size_t length = 1; length < numGaps; ++length) {
      gaps |= uint64_t{1} << (first + length - 1) % numGaps;
      uint64_t targets = 0;
      bool isShared = false;
      for (size_t gap = 0; gap < flow.size(); ++gap) {
        targets |= uint64_t{(flow[gap] & gaps) != 0} << gap;
        isShared |= (flow[gap] & gaps) && (flow[gap] & ~gaps);
      }
      uint64_t others = ~targets & ((uint64_t{1} << flow.size()) - 1);
      // The other gaps say the same, and more simply if these hold the last.
      bool holdsLast = gaps >> (numGaps - 1);
      if (others != 0 && holdsLast && isShared)
        result.links.push_back(
            describeSize(after, others, "'") + " < " +
            describeSize(before, ~gaps & ((uint64_t{1} << numGaps) - 1), ""));
      else if (others != 0 && !holdsLast)
        result.links.push_back(describeSize(before, gaps, "") +
                               (isShared ? " < " : " == ") +
                               describeSize(after, targets, "'"));
    }
  }
  return result;
}

llvm::Expected<std::vector<RelationCase>>
gtac::getReachabilityRelation(const Network &network, const GuardMap &map,
                              std::pair<uint32_t, uint32_t> from,
                              std::pair<uint32_t, uint32_t> to,
                              Budget &budget) {
  RunGoal everything;
  RegionGraph graph(network, map, everything);
  if (llvm::Error failure = graph.build(budget))
    return failure;
  auto isAt = [&](uint32_t region, std::pair<uint32_t, uint32_t> place) {
    return network.layout.get(graph.regions[region]->state.data(),
                              place.first) == place.second;
  };
  auto enters = [&](const RegionGraph::Arc &arc,
                    std::pair<uint32_t, uint32_t> place) {
    return llvm::is_contained(arc.movers, place.first) &&
           isAt(arc.target, place);
  };
  using Walk = std::tuple<uint32_t, uint32_t, Flow>;
  std::set<Walk> seen;
  std::deque<const Walk *> queue;
  auto add = [&](uint32_t first, uint32_t last, const Flow &flow) {
    if (auto [walk, isNew] = seen.emplace(first, last, flow); isNew)
      queue.push_back(&*walk);
  };
  auto start = [&](uint32_t region) {
    add(region, region, getIdentity(graph.regions[region]->getNumGaps()));
  };
  for (uint32_t region = 0; region < graph.regions.size(); ++region) {
    if (region < graph.numInitial && isAt(region, from))
      start(region);
    for (const RegionGraph::Arc &arc : graph.arcs[region])
      if (enters(arc, from))
        start(arc.target);
  }
  std::set<RelationCase> cases;
  for (; !queue.empty(); queue.pop_front()) {
    if (llvm::Error failure = RegionGraph::checkSize(seen.size(), budget))
      return failure;
    const auto &[first, last, flow] = *queue.front();
    for (const RegionGraph::Arc &arc : graph.arcs[last]) {
      Flow longer = compose(flow, arc.flow);
      if (enters(arc, to))
        cases.insert(RelationWriter(network).describe(
            *graph.regions[first], *graph.regions[arc.target], longer));
      add(first, arc.target, longer);
    }
  }
  return std::vector(cases.begin(), cases.end());
}
