//===- Reach.cpp ----------------------------------------------------------===//
#include "gtac/Engine/Reach/Reach.h"
#include "Common/ConditionTester.h"
#include "Common/Expander.h"

#include <cstring>

using namespace gtac;

namespace {
/// All that is kept of a symbolic state for good: enough to compute it again.
struct Node {
  enum Status : uint8_t { Waiting, Expanded, Covered };
  static constexpr uint32_t none = UINT32_MAX;

  uint32_t parent;
  uint32_t ordinal : 30;
  uint32_t status : 2;
};

/// A zone, which follows this header, and where it belongs. It is kept until it
/// is expanded; where diagonals matter, until it is covered.
struct Item {
  DiscreteState *state;
  uint32_t node;
};

template <typename T> class Search {
public:
  Search(const Network &network, const GuardMap &map, ArrayRef<Goal> goals,
         const SearchOptions &options, Budget &budget)
      : network(network), goals(goals), options(options), budget(budget),
        table(network.layout.getNumWords()),
        expander(network, map, table, budget), tester(network),
        arena(expander.getArena()), numOpenGoals(goals.size()),
        isTaken(network.edges.size()) {
    result.goals.resize(goals.size());
    for (const Process &process : network.module.processes)
      result.reachedLocations.emplace_back(process.locations.size());
  }

  /// Returns nothing if a bound outgrew T.
  std::optional<SearchResult> run();

private:
  using Successor = typename Expander<T>::Successor;
  /// Where a run is to end.
  struct Finding {
    uint32_t parent;
    uint32_t ordinal;
    std::vector<ClockOp> tests;
    std::optional<unsigned> goal;
    std::optional<Fault> fault;
  };

  static size_t getItemBytes(const Frame<T> &frame) {
    return sizeof(Item) + sizeof(T) * frame.getDim() * frame.getDim();
  }
  static T *getZone(Item *item) { return reinterpret_cast<T *>(item + 1); }
  static uint32_t *getNodes(const DiscreteState &state,
                            const GuardSet<T> &guards) {
    return reinterpret_cast<uint32_t *>(
        state.records + (size_t{guards.signatureBytes} << state.log2Capacity));
  }

  void explore();
  void add(const Successor &successor, uint32_t parent);
  bool cover(DiscreteState &state, const void *signature, bool &overtakes);
  void remove(DiscreteState &state, uint32_t index, bool &overtakes);
  void insert(DiscreteState &state, const void *signature, uint32_t node);
  const T *pack(std::vector<T> &to) const;
  void testGoals(const Successor &successor, uint32_t parent);
  bool improve(const Goal &goal, GoalResult &outcome, ZoneView<T> part);
  SymbolicRun rebuild(const Finding &finding);
  void judgeFindings();
  void summarize();
  bool hasOverflowed() const {
    return expander.hasOverflowed() || tester.hasOverflowed() ||
           simulation.hasOverflowed();
  }

  const Network &network;
  ArrayRef<Goal> goals;
  const SearchOptions &options;
  Budget &budget;
  StateTable table;
  Expander<T> expander;
  ConditionTester<T> tester;
  Simulation<T> simulation;
  Arena &arena;
  std::deque<Node> nodes;
  /// By node, as far as the last that has diagonals.
  std::deque<Item *> keptItems;
  std::deque<Item *> waiting;
  std::vector<T> packed;
  size_t numOpenGoals;
  bool isFinished = false;
  std::vector<uint8_t> isTaken;
  /// Those of the zone being expanded.
  std::vector<Finding> findings;
  unsigned numRefuted = 0;
  SearchResult result;
};
} // namespace

template <typename T> const T *Search<T>::pack(std::vector<T> &to) const {
  const Zone<T> &zone = expander.getZone();
  size_t size = zone.getDim() * zone.getDim() + kernelSlack;
  if (to.size() < size) [[unlikely]]
    to.resize(size);
  zone.pack(to.data());
  return to.data();
}

template <typename T>
void Search<T>::remove(DiscreteState &state, uint32_t index, bool &overtakes) {
  const Frame<T> &frame = expander.getFrame(state);
  uint32_t *numbers = getNodes(state, frame.guards);
  Node &node = nodes[numbers[index]];
  if (node.status == Node::Expanded) {
    overtakes = true;
    if (!frame.guards.diagonals.empty())
      arena.recycle(keptItems[numbers[index]], getItemBytes(frame));
  }
  node.status = Node::Covered;
  size_t bytes = frame.guards.signatureBytes;
  numbers[index] = numbers[--state.count];
  std::memmove(state.records + index * bytes,
               state.records + state.count * bytes, bytes);
  --result.statistics.stored;
}

/// Returns whether a stored zone covers the new one, and otherwise removes
/// those that it covers. No stored zone covers another, so one pass does both.
template <typename T>
bool Search<T>::cover(DiscreteState &state, const void *signature,
                      bool &overtakes) {
  const GuardSet<T> &guards = expander.getFrame(state).guards;
  for (uint32_t remaining = state.count; remaining != 0;) {
    auto [index, order] =
        simulation.scan(signature, state.records, remaining, guards);
    if (order == Incomparable)
      break;
    remaining = index;
    bool isBelow = order & Below;
    bool isAbove = order & Above;
    if (!guards.diagonals.empty()) {
      ZoneView<T> added = expander.getZone().view();
      ZoneView<T> stored{getZone(keptItems[getNodes(state, guards)[index]]),
                         guards.dim, guards.dim};
      isBelow =
          isBelow && simulation.simulatesWithDiagonals(stored, added, guards);
      isAbove = isAbove && !isBelow &&
                simulation.simulatesWithDiagonals(added, stored, guards);
    }
    if (isBelow)
      return true;
    if (isAbove)
      remove(state, index, overtakes);
  }
  return false;
}

template <typename T>
void Search<T>::insert(DiscreteState &state, const void *signature,
                       uint32_t node) {
  const GuardSet<T> &guards = expander.getFrame(state).guards;
  size_t bytes = guards.signatureBytes;
  if (state.count >> state.log2Capacity) {
    size_t oldBytes = (bytes + sizeof(uint32_t)) << state.log2Capacity;
    const uint32_t *numbers = getNodes(state, guards);
    char *old = std::exchange(state.records,
                              static_cast<char *>(arena.acquire(2 * oldBytes)));
    ++state.log2Capacity;
    std::memcpy(state.records, old, state.count * bytes);
    std::copy_n(numbers, state.count, getNodes(state, guards));
    if (state.count > 1)
      arena.recycle(old, oldBytes);
  }
  std::memcpy(state.records + state.count * bytes, signature, bytes);
  getNodes(state, guards)[state.count++] = node;
  ++result.statistics.stored;
}

/// Returns whether more parts of the zone could improve the result.
template <typename T>
bool Search<T>::improve(const Goal &goal, GoalResult &outcome,
                        ZoneView<T> part) {
  int64_t value = 0;
  if (goal.clock != 0) {
    ClockId index = tester.getIndex(goal.clock);
    value = network.code.toModelTime(Wide::convert(
        goal.kind == Goal::Maximize ? part.at(index, 0) : part.at(0, index)));
  } else {
    value = tester.stepper.machine.get(network.result);
  }
  bool prefersLess = goal.clock == 0 && goal.kind == Goal::Minimize;
  if (!std::exchange(outcome.isFound, true) ||
      (value < outcome.best) == prefersLess)
    outcome.best = value;
  return goal.clock != 0;
}

template <typename T>
void Search<T>::testGoals(const Successor &successor, uint32_t parent) {
  DiscreteState &state = *successor.state;
  const Frame<T> &frame = expander.getFrame(state);
  tester.setState(state.getKey(), frame, expander.getZone().view());
  state.mayMeetGoal = false;
  for (unsigned i = 0; i < goals.size(); ++i) {
    const Goal &goal = goals[i];
    GoalResult &outcome = result.goals[i];
    if (goal.kind == Goal::Find && outcome.isFound)
      continue;
    std::optional<std::vector<ClockOp>> tests;
    std::optional<Fault> fault;
    state.mayMeetGoal |= tester.forEachPart(
        network.conditionCode[goal.condition],
        [&](ZoneView<T> part, const Fault *raised) {
          Branch unused;
          if (!raised && goal.kind != Goal::Find && goal.clock == 0 &&
              tester.stepper.machine.run(network.valueCode[goal.value],
                                         unused) == Outcome::Faulted)
            raised = &tester.stepper.machine.getFault();
          if (!raised && goal.kind != Goal::Find)
            return improve(goal, outcome, part);
          if (raised)
            fault = *raised;
          tests = frame.toTests(part);
          return false;
        });
    if (tests)
      findings.push_back(
          {parent, successor.ordinal, std::move(*tests), i, fault});
  }
}

template <typename T> void Search<T>::judgeFindings() {
  constexpr unsigned maxRefuted = 200;
  expander.setBudget(nullptr);
  for (const Finding &finding : std::exchange(findings, {})) {
    if (isFinished || hasOverflowed() ||
        (!finding.fault && result.goals[*finding.goal].isFound))
      continue;
    SymbolicRun run = rebuild(finding);
    if (options.confirm && !options.confirm(run)) {
      for (unsigned i = 0; i < goals.size(); ++i)
        result.goals[i].isInDoubt |= finding.fault || finding.goal == i;
      if (++numRefuted == maxRefuted || goals.empty())
        result.stopReason = unconfirmedReason;
      isFinished = !result.stopReason.empty();
    } else if (finding.fault) {
      result.fault = finding.fault;
      result.faultGoal = finding.goal;
      result.faultRun = std::move(run);
      isFinished = true;
    } else {
      result.goals[*finding.goal].isFound = true;
      result.goals[*finding.goal].run = std::move(run);
      isFinished = --numOpenGoals == 0;
    }
  }
  expander.setBudget(&budget);
}

template <typename T>
void Search<T>::add(const Successor &successor, uint32_t parent) {
  if (successor.fault) [[unlikely]]
    return findings.push_back(
        {parent, successor.ordinal, {}, std::nullopt, *successor.fault});
  if (const uint64_t *key = successor.state->getKey();
      options.within &&
      !options.within->contains({key, key + network.layout.getNumWords()}))
      [[unlikely]]
    return;
  for (const CompiledEdge *edge : successor.edges)
    isTaken[edge->number] = true;
  DiscreteState &state = *successor.state;
  const Frame<T> &frame = expander.getFrame(state);
  const void *signature =
      simulation.computeSignature(expander.getZone().view(), frame.guards);
  bool overtakes = false;
  result.statistics.discreteStates += state.count == 0;
  if (cover(state, signature, overtakes))
    return;

  auto node = static_cast<uint32_t>(nodes.size());
  if (node == Node::none)
    throw std::bad_alloc();
  nodes.push_back({parent, successor.ordinal, Node::Waiting});
  insert(state, signature, node);
  size_t bytes = getItemBytes(frame);
  auto *item = new (arena.acquire(bytes)) Item{&state, node};
  std::memcpy(getZone(item), pack(packed), bytes - sizeof(Item));
  if (!frame.guards.diagonals.empty()) {
    keptItems.resize(node + 1);
    keptItems[node] = item;
  }
  if (options.order == SearchOrder::DepthFirst ||
      (options.order == SearchOrder::Auto && overtakes))
    waiting.push_front(item);
  else
    waiting.push_back(item);
  if (!goals.empty() && state.mayMeetGoal)
    testGoals(successor, parent);
}

template <typename T> void Search<T>::explore() {
  uint32_t parent = Node::none;
  auto visit = [&](const Successor &successor) {
    add(successor, parent);
    return true;
  };
  expander.forEachInitial([&](const Successor &successor) {
    for (uint32_t process = 0; process < network.locations.size(); ++process)
      result.reachedLocations[process][network.layout.get(
          successor.state->getKey(), process)] = true;
    return visit(successor);
  });
  judgeFindings();
  std::vector<T> source;
  SearchStatistics &statistics = result.statistics;
  while (!waiting.empty() && !isFinished && !budget.isExhausted() &&
         !expander.hasOverflowed()) {
    Item *item = waiting.front();
    waiting.pop_front();
    if (waiting.size() > 2) {
      __builtin_prefetch(waiting[2]);
      __builtin_prefetch(waiting[0]->state);
    }
    const DiscreteState &state = *item->state;
    const Frame<T> &frame = expander.getFrame(state);
    size_t bytes = getItemBytes(frame);
    parent = item->node;
    if (nodes[parent].status == Node::Covered) {
      arena.recycle(item, bytes);
      continue;
    }
    // A successor may cover this very node, and its memory be reused.
    if (source.size() < bytes + kernelSlack) [[unlikely]]
      source.resize(bytes + kernelSlack);
    std::memcpy(source.data(), getZone(item), bytes - sizeof(Item));
    if (frame.guards.diagonals.empty())
      arena.recycle(item, bytes);
    nodes[parent].status = Node::Expanded;
    expander.forEachSuccessor(state, source.data(), visit);
    if (!findings.empty()) [[unlikely]]
      judgeFindings();
    budget.setProgress(++statistics.visited, statistics.stored,
                       statistics.discreteStates);
    if (statistics.visited == options.maxVisited ||
        (statistics.visited % 64 == 0 && hasOverflowed()))
      return;
  }
}

/// Follows the ordinals from the start, which yields the same zones again.
template <typename T> SymbolicRun Search<T>::rebuild(const Finding &ending) {
  SymbolicRun run{.finalTests = ending.tests};
  std::vector<uint32_t> ordinals = {ending.ordinal};
  for (uint32_t node = ending.parent; node != Node::none;
       node = nodes[node].parent)
    ordinals.push_back(nodes[node].ordinal);
  const DiscreteState *state = nullptr;
  std::vector<T> zone;
  std::vector<T> next;
  for (uint32_t ordinal : llvm::reverse(ordinals)) {
    auto visit = [&](const Successor &successor) {
      if (successor.ordinal != ordinal)
        return true;
      expander.record(successor, run);
      state = successor.state;
      pack(next);
      return false;
    };
    if (state)
      expander.forEachSuccessor(*state, zone.data(), visit);
    else
      expander.forEachInitial(visit);
    zone.swap(next);
  }
  return run;
}

template <typename T> void Search<T>::summarize() {
  for (const Process &process : network.module.processes)
    result.takenEdges.emplace_back(process.edges.size());
  for (const CompiledEdge &edge : network.edges) {
    result.takenEdges[edge.ref.process][edge.ref.edge] = isTaken[edge.number];
    if (isTaken[edge.number])
      result.reachedLocations[edge.ref.process][edge.target] = true;
  }
  result.statistics.boundBits = 8 * sizeof(T);
  result.statistics.bytes =
      arena.getBytes() + table.getBytes() + nodes.size() * sizeof(Node);
}

template <typename T> std::optional<SearchResult> Search<T>::run() {
  try {
    explore();
    if (!isFinished)
      result.stopReason = result.statistics.visited == options.maxVisited
                              ? "too many states"
                              : budget.getReason();
  } catch (const std::bad_alloc &) {
    waiting.clear();
    result.stopReason = "there is no more memory";
  }
  if (hasOverflowed() && result.stopReason.empty())
    return std::nullopt;
  if (expander.hasBadRate())
    result = {.stopReason = badRateReason,
              .goals = std::vector<GoalResult>(goals.size()),
              .reachedLocations = result.reachedLocations};
  summarize();
  return std::move(result);
}

SearchResult gtac::searchZones(const Network &network, const GuardMap &map,
                               ArrayRef<Goal> goals,
                               const SearchOptions &options, Budget &budget) {
  std::optional<SearchResult> result;
  if (options.boundBits <= 16)
    result = Search<int16_t>(network, map, goals, options, budget).run();
  if (!result && options.boundBits <= 32)
    result = Search<int32_t>(network, map, goals, options, budget).run();
  if (!result)
    result = Search<int64_t>(network, map, goals, options, budget).run();
  if (result)
    return std::move(*result);
  return {.stopReason = "a zone outgrew 64-bit bounds",
          .goals = std::vector<GoalResult>(goals.size())};
}
