//===- ZoneGraph.cpp ------------------------------------------------------===//
#include "gtac/Engine/Reach/ZoneGraph.h"
#include "ConditionTester.h"
#include "Expander.h"

using namespace gtac;

namespace {
template <typename T> class GraphBuilder {
public:
  GraphBuilder(const Network &network, const GuardMap &map,
               const ZoneGraphOptions &options, Budget &budget)
      : network(network), options(options), budget(budget),
        table(network.layout.getNumWords()),
        expander(network, map, table, budget), tester(network) {}

  /// Returns nothing if a bound outgrew T.
  std::optional<ZoneGraph> run();

private:
  uint32_t intern(DiscreteState &state);
  void describe(ZoneGraph::Node &node, const DiscreteState &state);
  bool hasOverflowed() const {
    return expander.hasOverflowed() || tester.hasOverflowed() ||
           simulation.hasOverflowed();
  }

  const Network &network;
  const ZoneGraphOptions &options;
  Budget &budget;
  StateTable table;
  Expander<T> expander;
  ConditionTester<T> tester;
  Simulation<T> simulation;
  /// By the address of the discrete state and the signature.
  llvm::StringMap<SmallVector<uint32_t, 1>> index;
  std::deque<std::pair<const DiscreteState *, const T *>> zones;
  ZoneGraph graph;
};
} // namespace

template <typename T>
void GraphBuilder<T>::describe(ZoneGraph::Node &node,
                               const DiscreteState &state) {
  const Frame<T> &frame = expander.getFrame(state);
  ZoneView<T> zone = expander.getZone().view();
  node.state.assign(state.getKey(),
                    state.getKey() + network.layout.getNumWords());
  if (options.keepsZones)
    for (const ClockOp &test : frame.toTests(zone))
      node.zone.push_back(
          {test.x, test.y, network.code.toModelTime(test.value)});
  if (!options.condition)
    return;
  tester.setState(state.getKey(), frame, zone);
  tester.forEachPart(network.conditionCode[*options.condition],
                     [&](ZoneView<T>, const Fault *fault) {
                       return !(node.meetsCondition = !fault);
                     });
}

template <typename T> uint32_t GraphBuilder<T>::intern(DiscreteState &state) {
  const GuardSet<T> &guards = expander.getFrame(state).guards;
  ZoneView<T> zone = expander.getZone().view();
  auto address = std::bit_cast<std::array<char, sizeof(void *)>>(&state);
  std::string key(address.begin(), address.end());
  key.append(
      static_cast<const char *>(simulation.computeSignature(zone, guards)),
      guards.signatureBytes);
  SmallVector<uint32_t, 1> &similar = index[key];
  for (uint32_t node : similar) {
    ZoneView<T> other{zones[node].second, zone.dim, zone.dim};
    if (guards.diagonals.empty() ||
        (simulation.simulatesWithDiagonals(other, zone, guards) &&
         simulation.simulatesWithDiagonals(zone, other, guards)))
      return node;
  }
  // The newest block may spill into the arena's free space.
  auto *copy = static_cast<T *>(
      expander.getArena().allocate(sizeof(T) * zone.dim * zone.dim));
  expander.getZone().pack(copy);
  zones.emplace_back(&state, copy);
  describe(graph.nodes.emplace_back(), state);
  return similar.emplace_back(zones.size() - 1);
}

template <typename T> std::optional<ZoneGraph> GraphBuilder<T>::run() {
  using Successor = typename Expander<T>::Successor;
  expander.forEachInitial([&](const Successor &successor) {
    if (!successor.fault)
      graph.nodes[intern(*successor.state)].isInitial = true;
    return true;
  });
  auto clock = static_cast<uint16_t>(options.tickClock);
  const std::array tick = {ClockOp::test({0, clock,
                                          Wide::atMost(-options.tickPeriod /
                                                       network.code.timeUnit)}),
                           ClockOp{ClockOp::Set, clock}};
  for (uint32_t node = 0; node < zones.size() && !hasOverflowed(); ++node) {
    auto addArc = [&](const Successor &successor) {
      if (successor.fault)
        return true;
      ZoneGraph::Arc arc{node,
                         intern(*successor.state),
                         {},
                         llvm::any_of(successor.ops, [&](const ClockOp &op) {
                           return op.kind != ClockOp::Test &&
                                  op.x == options.watchedClock;
                         })};
      for (const CompiledEdge *edge : successor.edges)
        arc.edges.push_back(edge->ref);
      graph.arcs.push_back(std::move(arc));
      return true;
    };
    auto [state, zone] = zones[node];
    expander.forEachSuccessor(*state, zone, addArc);
    if (clock != 0)
      expander.stayAndApply(*state, tick, addArc);
    budget.setProgress(node + 1, zones.size());
    graph.stopReason =
        zones.size() > options.maxNodes
            ? fmt::format("the graph has more than {} nodes", options.maxNodes)
            : budget.getReason();
    if (!graph.stopReason.empty())
      return std::move(graph);
  }
  return hasOverflowed() ? std::nullopt : std::optional(std::move(graph));
}

ZoneGraph gtac::buildZoneGraph(const Network &network, const GuardMap &map,
                               const ZoneGraphOptions &options,
                               Budget &budget) {
  std::optional<ZoneGraph> graph =
      GraphBuilder<int16_t>(network, map, options, budget).run();
  if (!graph)
    graph = GraphBuilder<int64_t>(network, map, options, budget).run();
  return graph ? std::move(*graph)
               : ZoneGraph{.stopReason = "a zone outgrew 64-bit bounds"};
}

// Kosaraju's algorithm, on the arcs that leave the watched clock alone.
bool gtac::growsWithoutBound(const ZoneGraph &graph) {
  using Lists = std::vector<SmallVector<uint32_t, 2>>;
  size_t size = graph.nodes.size();
  Lists forward(size);
  Lists backward(size);
  for (const ZoneGraph::Arc &arc : graph.arcs) {
    if (arc.writesWatchedClock)
      continue;
    forward[arc.source].push_back(arc.target);
    backward[arc.target].push_back(arc.source);
  }
  // Marks what `root` leads to, and appends each node when it is finished.
  auto search = [](const Lists &lists, uint32_t root,
                   std::vector<uint32_t> &marks, uint32_t mark,
                   std::vector<uint32_t> &finished) {
    if (marks[root] != 0)
      return;
    marks[root] = mark;
    for (std::vector<std::pair<uint32_t, size_t>> path = {{root, 0}};
         !path.empty();) {
      auto [node, next] = path.back();
      if (path.back().second++ == lists[node].size()) {
        finished.push_back(node);
        path.pop_back();
      } else if (uint32_t other = lists[node][next]; marks[other] == 0) {
        marks[other] = mark;
        path.emplace_back(other, 0);
      }
    }
  };
  std::vector<uint32_t> leadsToCondition(size);
  std::vector<uint32_t> order;
  for (uint32_t node = 0; node < size; ++node)
    if (graph.nodes[node].meetsCondition)
      search(backward, node, leadsToCondition, 1, order);
  std::vector<uint32_t> components(size);
  for (uint32_t node = 0; node < size; ++node)
    components[node] = leadsToCondition[node] ? 0 : UINT32_MAX;
  std::vector<uint32_t> unused;
  for (uint32_t node : llvm::reverse(order))
    search(forward, node, components, node + 1, unused);
  return llvm::any_of(graph.arcs, [&](const ZoneGraph::Arc &arc) {
    return arc.edges.empty() && leadsToCondition[arc.source] &&
           components[arc.source] == components[arc.target];
  });
}
