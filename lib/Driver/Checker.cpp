//===- Checker.cpp --------------------------------------------------------===//
#include "gtac/Driver/Checker.h"
#include "ZoneProblem.h"
#include "gtac/Transforms/Passes.h"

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
  std::vector<std::string> pipeline;
  if (options.clockBound)
    pipeline.push_back(fmt::format("bound-clocks={}", *options.clockBound));
  if (!runPasses(lowered, pipeline, diags))
    return std::nullopt;
  return lowered;
}

CheckOutcome gtac::runChecks(const Module &module, const CheckOptions &options,
                             Budget &budget, DiagnosticEngine &diags) {
  CheckOutcome outcome;
  for (const Check &check : module.checks) {
    CheckResult &result = outcome.results.emplace_back();
    result.check = &check;
    std::optional<Module> lowered =
        lowerForChecks(module, &check, options, diags);
    if (!lowered)
      break;
    ZoneProblem problem(std::move(*lowered), options, budget, diags);
    SearchResult search = problem.search(Goal{});
    if ((outcome.error = problem.reportFault(search, &check)) ||
        diags.hasErrors())
      break;
    result.engine = "zone";
    result.statistics = search.statistics;
    result.seconds = budget.getSeconds();
    result.reason = search.stopReason;
    if (search.goals[0].run) {
      llvm::Expected<Witness> witness = problem.makeWitness(
          *search.goals[0].run, &problem.getModule().checks[0]);
      if (!witness) {
        result.reason = toString(witness.takeError());
        continue;
      }
      result.witness = std::move(*witness);
      result.verdict = Verdict::Holds;
    } else if (search.stopReason.empty()) {
      result.verdict = Verdict::Fails;
    }
  }
  return outcome;
}

Exploration gtac::explore(const Module &module, const CheckOptions &options,
                          Budget &budget, DiagnosticEngine &diags) {
  Exploration exploration;
  if (std::optional<Module> lowered =
          lowerForChecks(module, {}, options, diags)) {
    ZoneProblem problem(std::move(*lowered), options, budget, diags);
    exploration.search = problem.search({});
    exploration.error = problem.reportFault(exploration.search, {});
    exploration.seconds = budget.getSeconds();
  }
  return exploration;
}
