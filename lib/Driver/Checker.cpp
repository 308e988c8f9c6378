//===- Checker.cpp --------------------------------------------------------===//
#include "gtac/Driver/Checker.h"
#include "Extremum.h"
#include "SpecAdvice.h"
#include "gtac/Transforms/Passes.h"

#include <map>

using namespace gtac;

StringRef gtac::toString(Verdict verdict) {
  return verdict == Verdict::Holds   ? "holds"
         : verdict == Verdict::Fails ? "fails"
                                     : "unknown";
}

std::optional<Module> gtac::lowerForChecks(const Module &module,
                                           ArrayRef<const Check *> checks,
                                           const CheckOptions &options,
                                           DiagnosticEngine &diags) {
  Module lowered = module;
  lowered.checks.clear();
  for (const Check *check : checks)
    lowered.checks.push_back(*check);
  std::vector<std::string> pipeline = {"lower-patterns", "complement-specs",
                                       "attach-specs",   "lower-event-clocks",
                                       "lower-timers",   "lower-safety"};
  // First, so that the bound is on the model's clocks and not on a monitor's.
  if (options.clockBound)
    pipeline.insert(pipeline.begin(),
                    fmt::format("bound-clocks={}", *options.clockBound));
  if (!runPasses(lowered, pipeline, diags))
    return std::nullopt;
  return lowered;
}

static bool asksAboutClock(const Check &check) {
  return (check.kind == Check::Sup || check.kind == Check::Inf) &&
         !check.subject->type->isInt();
}

namespace {
class Checker {
public:
  Checker(const Module &module, const CheckOptions &options, Budget &budget,
          DiagnosticEngine &diags)
      : module(module), options(options), budget(budget), diags(diags) {}
  CheckOutcome run();

private:
  using Group = std::vector<CheckResult *>;

  void refuse();
  std::vector<Group> formGroups();
  void decide(const Group &group);
  void conclude(ZoneProblem &problem, const SearchResult &search, size_t index,
                CheckResult &result);

  const Module &module;
  const CheckOptions &options;
  Budget &budget;
  DiagnosticEngine &diags;
  CheckOutcome outcome;
};
} // namespace

/// A refused check is an error only if there is nothing else to answer.
void Checker::refuse() {
  std::vector<Refusal> refusals;
  for (CheckResult &result : outcome.results) {
    if (std::optional<Refusal> refusal =
            findRefusal(module, result.check, options)) {
      result.reason = refusal->getMessage();
      refusals.push_back(std::move(*refusal));
    }
  }
  for (const Refusal &refusal : refusals) {
    if (refusals.size() == outcome.results.size())
      diags.error(refusal.range, "{}", refusal.getMessage());
    else
      diags.warn(Warning::Unsupported, refusal.range, "{}",
                 refusal.getMessage());
  }
}

/// Checks share an exploration unless one would add an observer, or needs a
/// finer simulation that would slow the others down.
std::vector<Checker::Group> Checker::formGroups() {
  std::vector<Group> groups;
  std::map<bool, size_t> shared;
  for (CheckResult &result : outcome.results) {
    const Check &check = *result.check;
    if (!result.reason.empty())
      continue;
    bool isAlone = check.readsLetters() || asksAboutClock(check);
    check.walk([&](const Expr &expr) {
      isAlone |= expr.variable && expr.variable->clockKind >= ClockKind::Since;
    });
    size_t index =
        isAlone ? groups.size()
                : shared.try_emplace(check.mentionsDeadlock(), groups.size())
                      .first->second;
    groups.resize(std::max(groups.size(), index + 1));
    groups[index].push_back(&result);
  }
  return groups;
}

void Checker::conclude(ZoneProblem &problem, const SearchResult &search,
                       size_t index, CheckResult &result) {
  const Check &lowered = problem.getModule().checks[index];
  const GoalResult &goal = search.goals[index];
  result.engine = "zone";
  result.statistics = search.statistics;
  if (!goal.run && !search.stopReason.empty()) {
    result.reason = search.stopReason;
    return;
  }
  if (lowered.kind == Check::Sup || lowered.kind == Check::Inf) {
    result.verdict = Verdict::Holds;
    result.value = formatExtremum(lowered, goal);
    return;
  }
  if (goal.run) {
    llvm::Expected<Witness> witness = problem.makeWitness(*goal.run, &lowered);
    if (!witness) {
      result.reason = toString(witness.takeError());
      return;
    }
    if (lowered.mentionsDeadlock())
      result.deadlock = explainDeadlock(*witness->module, witness->trace);
    // A check's own observer comes straight after the model's processes.
    if (result.check->readsLetters())
      result.word = explainWord(*witness->module, witness->trace,
                                module.processes.size());
    result.witness = std::move(*witness);
  }
  result.verdict = goal.isFound == (lowered.kind == Check::Reachable)
                       ? Verdict::Holds
                       : Verdict::Fails;
}

void Checker::decide(const Group &group) {
  double start = budget.getSeconds();
  std::vector<const Check *> checks;
  std::vector<Goal> goals;
  for (const CheckResult *result : group) {
    Check::Kind kind = result->check->kind;
    auto index = static_cast<unsigned>(checks.size());
    checks.push_back(result->check);
    goals.push_back({kind == Check::Sup   ? Goal::Maximize
                     : kind == Check::Inf ? Goal::Minimize
                                          : Goal::Find,
                     index, 0, index});
  }
  std::optional<Module> lowered =
      lowerForChecks(module, checks, options, diags);
  if (!lowered)
    return;
  ZoneProblem problem(std::move(*lowered), options, budget, diags);
  SearchResult search = asksAboutClock(*checks[0]) ? findClockExtremum(problem)
                                                   : problem.search(goals);
  outcome.error = problem.reportFault(search, checks);
  for (size_t i = 0; i < group.size() && !diags.hasErrors(); ++i) {
    conclude(problem, search, i, *group[i]);
    group[i]->seconds = budget.getSeconds() - start;
    if (checks[i]->readsLetters())
      adviseOnSpec(module, *group[i], search.takenEdges, options, budget,
                   diags);
  }
}

CheckOutcome Checker::run() {
  for (const Check &check : module.checks)
    outcome.results.push_back({.check = &check});
  refuse();
  for (const Group &group : formGroups())
    if (!diags.hasErrors())
      decide(group);
  return std::move(outcome);
}

CheckOutcome gtac::runChecks(const Module &module, const CheckOptions &options,
                             Budget &budget, DiagnosticEngine &diags) {
  return Checker(module, options, budget, diags).run();
}

Exploration gtac::explore(const Module &module, const CheckOptions &options,
                          Budget &budget, DiagnosticEngine &diags) {
  Exploration exploration;
  if (std::optional<Refusal> refusal = findRefusal(module, nullptr, options)) {
    diags.error(refusal->range, "{}", refusal->getMessage());
  } else if (std::optional<Module> lowered =
                 lowerForChecks(module, {}, options, diags)) {
    ZoneProblem problem(std::move(*lowered), options, budget, diags);
    exploration.search = problem.search({});
    exploration.error = problem.reportFault(exploration.search, {});
    exploration.seconds = budget.getSeconds();
  }
  return exploration;
}
