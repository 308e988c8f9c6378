//===- ZoneProblem.cpp ----------------------------------------------------===//
#include "ZoneProblem.h"
#include "gtac/Analysis/Decidability.h"

using namespace gtac;

ZoneProblem::ZoneProblem(Module lowered, const CheckOptions &options,
                         Budget &budget, DiagnosticEngine &diags)
    : module(std::make_shared<Module>(std::move(lowered))), effects(*module),
      options(options), budget(budget), diags(diags) {}

SearchResult ZoneProblem::search(ArrayRef<Goal> goals,
                                 ArrayRef<const Expr *> extraConditions) {
  GuardMapOptions mapOptions;
  std::vector<const Expr *> values;
  for (const Check &check : module->checks) {
    mapOptions.conditions.push_back(check.condition);
    mapOptions.preservesDeadlock |= check.mentionsDeadlock();
    values.push_back(check.subject && check.subject->type->isInt()
                         ? check.subject
                         : module->context->constant(0));
  }
  llvm::append_range(mapOptions.conditions, extraConditions);
  GuardMap map = GuardMap::compute(effects, mapOptions);
  warnIfEndless(effects, map,
                Decidability::compute(effects, map, mapOptions.conditions),
                diags);
  diags.flush();
  Network network(effects, mapOptions.conditions, values);
  SearchResult result =
      searchZones(network, map, goals, options.search, budget);
  if (result.statistics.discreteStates == 0 && result.stopReason.empty() &&
      !result.fault)
    diags.warn(
        Warning::NoInitialState, module->processes[0].range,
        "the model has no state at all: its invariants are false at the start");
  return result;
}

llvm::Expected<Witness> ZoneProblem::makeWitness(const SymbolicRun &run,
                                                 const Check *check) const {
  llvm::Expected<Trace> trace = concretize(run, effects.clocks);
  llvm::Error failure =
      trace ? replay(*module, check, *trace) : trace.takeError();
  if (failure)
    return makeError(
        "internal error: a run that the search found does not replay: {}",
        toString(std::move(failure)));
  return Witness{module, std::move(*trace)};
}

std::optional<ModelError>
ZoneProblem::reportFault(const SearchResult &result,
                         ArrayRef<const Check *> originals) {
  if (!result.fault)
    return std::nullopt;
  size_t index = result.faultGoal.value_or(0);
  llvm::Expected<Witness> witness = makeWitness(
      result.faultRun, originals.empty() ? nullptr : &module->checks[index]);
  const Fault &fault =
      witness && witness->trace.fault ? *witness->trace.fault : *result.fault;
  diags.error(fault.range, "{}", fault.message);
  if (!witness) {
    diags.error(witness.takeError());
    return std::nullopt;
  }
  return ModelError{std::move(*witness),
                    originals.empty() ? nullptr : originals[index]};
}
