//===- StateGraph.cpp -----------------------------------------------------===//
#include "StateGraph.h"

namespace gtac::reference {
enum : unsigned { Stepped = 1, Progressed = 2, FirstCondition = 4 };

std::optional<size_t> StateGraph::intern(Simulator state, bool isWatching) {
  if (isWatching && goal.always && !state.holds(*goal.always))
    return std::nullopt;
  auto isPast = [&](ClockId x) {
    return state.getClock(x) >
           (period == 0 && x + 1 == clocks.size() ? 1 : bound);
  };
  std::set<Rational> fractions = {0};
  for (ClockId x = 1; x < clocks.size(); ++x)
    if (!isPast(x))
      fractions.insert(state.getClock(x) - state.getClock(x).floor());
  std::vector<Rational> key = {isWatching,
                               state.getValues(*module.variables[0])[0]};
  for (ClockId x = 1; x < clocks.size(); ++x) {
    Rational value = state.getClock(x);
    if (isPast(x))
      value = 2 * bound + 2;
    else if (period == 0)
      value = value.floor() +
              Rational(std::distance(fractions.begin(),
                                     fractions.find(value - value.floor())),
                       8);
    state.setClockValue(x, key.emplace_back(value));
  }
  key.insert(key.end(), state.getLocations().begin(),
             state.getLocations().end());
  auto [entry, isNew] = numbers.try_emplace(key, nodes.size());
  if (isNew)
    nodes.emplace_back(state, isWatching);
  return entry->second;
}

Rational StateGraph::getNextDelay(const Simulator &state) const {
  Rational gap = 1;
  bool isAtInteger = false;
  for (ClockId x = 1; x < clocks.size(); ++x) {
    if (const Rational &value = state.getClock(x); value <= bound) {
      gap = std::min(gap, value.floor() + 1 - value);
      isAtInteger |= value == value.floor();
    }
  }
  return period != 0 ? period : isAtInteger ? gap.half() : gap;
}

void StateGraph::expand(size_t node) {
  Simulator state = nodes[node].first;
  bool isWatching = nodes[node].second;
  std::vector<Arc> &out = arcs.emplace_back();
  auto add = [&](const Simulator &next, unsigned marks,
                 bool startsWatch = false) {
    if (std::optional<size_t> target = intern(next, isWatching || startsWatch))
      out.push_back({*target, isWatching ? marks : 0});
  };
  if (!isWatching && state.holds(*goal.premise))
    add(state, 0, /*startsWatch=*/true);
  bool hasMove = false;
  Simulator later = state;
  if (later.delay(getNextDelay(state)).empty()) {
    hasMove = true;
    add(later, period != 0 ? Progressed : 0U);
  }
  if (Simulator reset = state;
      period == 0 && state.getClock(clocks.size() - 1) >= 1) {
    reset.setClockValue(clocks.size() - 1, 0);
    add(reset, Progressed);
  }
  for (const Simulator::Family &family : state.findSteps()) {
    std::vector<std::vector<EdgeRef>> steps = {{}};
    for (const std::vector<EdgeRef> &part : family.parts)
      for (const std::vector<EdgeRef> &shorter : std::exchange(steps, {}))
        for (EdgeRef edge : part)
          steps.emplace_back(shorter).push_back(edge);
    for (const std::vector<EdgeRef> &edges : steps) {
      Simulator next = state;
      if (!next.step(edges, {}).empty())
        continue;
      hasMove = true;
      unsigned marks = Stepped;
      for (size_t i = 0; i < goal.recurrent.size(); ++i)
        marks |= next.holds(*goal.recurrent[i]) ? FirstCondition << i : 0;
      add(next, marks);
    }
  }
  canGetStuck |= isWatching && !hasMove;
}

StateGraph::StateGraph(const Module &module, int64_t bound,
                       const Rational &period, RunGoal goal)
    : module(module), clocks(module), bound(bound), period(period),
      goal(std::move(goal)) {
  Simulator state(module, clocks, period);
  if (state.start(std::vector<uint32_t>(module.processes.size()), {}).empty())
    intern(state, !this->goal.premise);
  for (size_t node = 0; node < nodes.size(); ++node)
    expand(node);
}

bool StateGraph::reaches(const Expr &condition) {
  return llvm::any_of(nodes,
                      [&](auto &node) { return node.first.holds(condition); });
}

/// Emerson and Lei: keep the nodes that lead, among those kept, to an arc with
/// each mark.
bool StateGraph::hasRun() {
  if (goal.always && goal.allowsZeno && canGetStuck)
    return true;
  std::vector<unsigned> wanted = {goal.allowsZeno ? Stepped | Progressed
                                                  : Progressed};
  for (size_t i = 0; i < goal.recurrent.size(); ++i)
    wanted.push_back(FirstCondition << i);
  std::vector<std::vector<size_t>> sources(nodes.size());
  for (size_t node = 0; node < nodes.size(); ++node)
    for (const Arc &arc : arcs[node])
      sources[arc.target].push_back(node);
  std::vector<bool> kept(nodes.size(), true);
  for (std::vector<bool> before; std::exchange(before, kept) != kept;) {
    for (unsigned mark : wanted) {
      std::vector<size_t> pending;
      for (size_t node = 0; node < nodes.size(); ++node)
        if (llvm::any_of(arcs[node], [&](const Arc &arc) {
              return (arc.marks & mark) && kept[arc.target];
            }))
          pending.push_back(node);
      std::vector<bool> leads(nodes.size());
      while (!pending.empty()) {
        size_t node = pending.back();
        pending.pop_back();
        if (kept[node] && !leads[node])
          llvm::append_range(pending, sources[node]);
        leads[node] = kept[node];
      }
      kept = leads;
    }
  }
  return llvm::is_contained(kept, true);
}
} // namespace gtac::reference
