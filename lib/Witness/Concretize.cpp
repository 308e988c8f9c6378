//===- Concretize.cpp - Give a symbolic run its times ---------------------===//
// A clock is "now, less some instant, plus a constant": the instant of its last
// reset, or for a future clock the one at which it will reach 0. Every test is
// then a bound on the difference of two instants, and the least solution of
// such a system is a longest path. Strict bounds add a symbolic epsilon.

#include "gtac/Witness/Trace.h"

#include <queue>

using namespace gtac;

namespace {
class Scheduler {
public:
  Scheduler(const SymbolicRun &run, const ClockTable &clocks)
      : run(run), clocks(clocks), values(clocks.size()) {}
  llvm::Expected<Trace> solve();

private:
  using Instant = uint32_t;
  /// An integer plus a number of epsilons.
  using Time = std::pair<Rational::Integer, int64_t>;

  struct Value {
    Instant since = 0;
    int64_t offset = 0;
    bool isUndefined = false;
  };
  /// If `later` is finite, it is at least `gap` after the instant that owns
  /// this.
  struct Arc {
    Instant later;
    Time gap;
  };

  Instant addInstant(bool isFinite);
  void wait(const SymbolicRun::Step &previous);
  void test(const ClockOp &op);
  void apply(ArrayRef<ClockOp> ops);
  bool relax();

  const SymbolicRun &run;
  const ClockTable &clocks;
  std::vector<Value> values;
  std::vector<std::vector<Arc>> arcs;
  /// The instant of a released clock lies at infinity unless a test objects.
  std::vector<bool> isFinite;
  std::vector<Time> times;
  Instant now = 0;
  /// For each step: its instant, and then those of its releases.
  std::vector<SmallVector<Instant, 2>> stepInstants;
};
} // namespace

Scheduler::Instant Scheduler::addInstant(bool finite) {
  auto added = static_cast<Instant>(arcs.size());
  arcs.emplace_back();
  isFinite.push_back(finite);
  if (added != 0)
    arcs[now].push_back({added, {}});
  return added;
}

void Scheduler::test(const ClockOp &op) {
  values[0].since = now;
  const Value &x = values[op.x];
  const Value &y = values[op.y];
  if (!y.isUndefined)
    isFinite[y.since] = true;
  if (x.isUndefined || y.isUndefined || Wide::isInfinite(op.value))
    return;
  arcs[y.since].push_back(
      {x.since,
       {Rational::Integer{x.offset} - y.offset - Wide::getConstant(op.value),
        Wide::isStrict(op.value)}});
}

void Scheduler::apply(ArrayRef<ClockOp> ops) {
  for (const ClockOp &op : ops) {
    values[0].since = now;
    if (op.kind == ClockOp::Test) {
      test(op);
    } else if (op.kind == ClockOp::Set) {
      values[op.x] = {values[op.y].since, values[op.y].offset + op.value};
    } else if (op.kind == ClockOp::Undefine) {
      values[op.x].isUndefined = true;
    } else if (op.kind == ClockOp::Release) {
      values[op.x] = {addInstant(/*isFinite=*/false)};
      stepInstants.back().push_back(values[op.x].since);
    }
  }
}

void Scheduler::wait(const SymbolicRun::Step &previous) {
  if (!previous.allowsDelay)
    return;
  now = addInstant(/*isFinite=*/true);
  apply(previous.invariant);
  for (ClockId x = 1; x < clocks.size(); ++x)
    if (clocks.isFuture(x))
      test(ClockOp::test({x, 0, Wide::zero}));
}

/// Returns false if a cycle of arcs has positive length.
bool Scheduler::relax() {
  times.assign(arcs.size(), {});
  std::vector<uint32_t> pathLengths(arcs.size());
  std::vector<bool> isQueued = isFinite;
  // Always going on from the earliest instant settles a prefix of the run
  // before its effects travel further.
  std::priority_queue<Instant, std::vector<Instant>, std::greater<>> queue;
  for (Instant instant = 0; instant < arcs.size(); ++instant)
    if (isFinite[instant])
      queue.push(instant);
  while (!queue.empty()) {
    Instant from = queue.top();
    queue.pop();
    isQueued[from] = false;
    for (auto [later, gap] : arcs[from]) {
      Time least{times[from].first + gap.first,
                 times[from].second + gap.second};
      if (!isFinite[later] || least <= times[later])
        continue;
      times[later] = least;
      if ((pathLengths[later] = pathLengths[from] + 1) > arcs.size())
        return false;
      if (!isQueued[later])
        queue.push(later);
      isQueued[later] = true;
    }
  }
  return true;
}

llvm::Expected<Trace> Scheduler::solve() {
  addInstant(/*isFinite=*/true);
  for (const SymbolicRun::Step &step : run.steps) {
    if (!stepInstants.empty())
      wait(*(&step - 1));
    stepInstants.push_back({now});
    apply(step.ops);
    apply(step.invariant);
  }
  wait(run.steps.back());
  apply(run.finalTests);
  if (!relax())
    return makeError("no times satisfy the run's constraints");

  // All the epsilons together must stay below one unit.
  int64_t parts = 1;
  for (const Time &time : times)
    parts = std::max(parts, time.second + 1);
  auto between = [&](Instant from, Instant to) {
    Rational::Integer scaled = (times[to].first - times[from].first) * parts +
                               times[to].second - times[from].second;
    return Rational(scaled * run.timeUnit, parts);
  };
  Trace trace{.initialLocations = run.initialLocations};
  Instant previous = 0;
  for (auto [step, instants] : llvm::zip(run.steps, stepInstants)) {
    std::vector<Rational> released;
    for (Instant due : llvm::drop_begin(instants))
      released.push_back(isFinite[due] ? between(due, instants[0])
                                       : Rational::getInfinity(-1));
    if (&step == &run.steps.front())
      trace.initialReleased = std::move(released);
    else
      trace.steps.push_back(
          {between(previous, instants[0]), step.edges, std::move(released)});
    previous = instants[0];
  }
  trace.finalDelay = between(previous, now);
  return trace;
}

llvm::Expected<Trace> gtac::concretize(const SymbolicRun &run,
                                       const ClockTable &clocks) {
  return Scheduler(run, clocks).solve();
}
