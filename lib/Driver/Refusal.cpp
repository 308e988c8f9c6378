//===- Refusal.cpp - What no engine can decide soundly --------------------===//
#include "ZoneProblem.h"
#include "gtac/Driver/Checker.h"

using namespace gtac;

static std::optional<Refusal> findInModel(const Module &module,
                                          const CheckOptions &options) {
  for (const Process &process : module.processes)
    for (const Location &location : process.locations)
      if (!location.pauses.empty())
        return Refusal{location.pauses[0].stopwatch->range, "stopwatches"};
  for (const Process &process : module.processes)
    for (const Edge &edge : process.edges)
      if (edge.channel && edge.channel->getRoot()->isUrgent &&
          edge.guard->testsClocks)
        return Refusal{
            edge.guard->range,
            "a guard on clocks on an urgent channel, which has no meaning"};
  if (!module.hasPriorities())
    return std::nullopt;
  if (options.clockBound)
    return Refusal{{}, "--clock-bound together with priorities"};
  // Whether a higher step is possible would depend on a value yet to be chosen.
  std::optional<Refusal> found;
  auto refuse = [&](SourceRange range) {
    found = Refusal{range,
                    "priorities together with the release of a future clock"};
  };
  auto scan = [&](Block block) {
    walkStatements(block, [&](const Stmt &stmt) {
      if (stmt.kind == Stmt::Release ||
          (stmt.kind == Stmt::Start && !isSame(stmt[1], stmt[2])))
        refuse(stmt.range);
    });
  };
  for (const Variable *variable : module.variables)
    if (variable->clockKind == ClockKind::Until)
      refuse(variable->range);
  for (const Function *function : module.functions)
    scan(function->body);
  for (const Process &process : module.processes) {
    if (process.role == Process::EarlyObserver)
      refuse(process.range);
    for (const Function *function : process.functions)
      scan(function->body);
    for (const Edge &edge : process.edges)
      if (process.role == Process::Participant)
        scan(edge.body);
  }
  return found;
}

static std::optional<Refusal> findForDeadlock(const Module &module,
                                              const Check &check,
                                              const CheckOptions &options) {
  if (options.clockBound)
    return Refusal{
        check.range,
        "deadlocks under --clock-bound, which would cause false ones"};
  std::optional<Refusal> found;
  module.forEachVariable([&](const Variable &variable) {
    if (variable.isClock() && variable.isFuture() && !variable.isOpen)
      found =
          Refusal{variable.range,
                  "deadlocks in a model that makes predictions, since a wrong "
                  "prediction looks like one"};
  });
  for (const Process &process : module.processes)
    for (const Location &location : process.locations)
      normalizeCondition(*module.context, location.invariant)
          ->walk([&](const Expr &expr) {
            if (expr.is(Op::Or) &&
                getTimeDependence(expr[0]) != TimeDependence::None &&
                getTimeDependence(expr[1]) != TimeDependence::None)
              found = Refusal{expr.range,
                              "deadlocks under an invariant with several "
                              "deadlines to choose from"};
          });
  return found;
}

std::optional<Refusal> gtac::findRefusal(const Module &module,
                                         const Check *check,
                                         const CheckOptions &options) {
  if (check && check->kind == Check::Unsupported)
    return Refusal{check->range, check->feature};
  if (check && check->kind >= Check::Recurrent) {
    static constexpr std::array names = {
        "liveness checks ('recurrent')", "liveness checks ('on infinite runs')",
        "liveness checks ('eventually', 'A<>')",
        "liveness checks ('persistent', 'E[]')",
        "liveness checks ('leads_to', '-->')"};
    return Refusal{check->range, names[check->kind - Check::Recurrent]};
  }
  std::optional<Refusal> found = findInModel(module, options);
  return !found && check && check->mentionsDeadlock()
             ? findForDeadlock(module, *check, options)
             : found;
}
