//===- PathZones.cpp ------------------------------------------------------===//
#include "PathZones.h"

using namespace gtac;

std::string gtac::findObstacleToRefinement(const ClockEffects &effects) {
  const Module &module = effects.module;
  for (const Check &check : module.checks)
    if (check.kind > Check::Never || check.mentionsDeadlock())
      return "checks other than reachability and safety";
  if (module.isDiscrete || module.hasStopwatches())
    return module.isDiscrete ? "sampled time" : "stopwatches";
  for (ClockId x = 1; x < effects.clocks.size(); ++x)
    if (effects.clocks.mayBeUndefined(x))
      return "timers, or event, history or future clocks";
  bool hasCopies = false;
  effects.walk(
      [&](const ClockEffect &effect) { hasCopies |= effect.isCopy(); });
  return hasCopies ? "clocks that are set from clocks" : "";
}

SearchResult gtac::followPath(const RefinementProblem &problem,
                              const std::set<std::vector<uint64_t>> &states,
                              Budget &budget) {
  SearchResult result = searchZones(
      problem.network, problem.map, Goal{.condition = problem.check},
      {.order = SearchOrder::BreadthFirst, .within = &states}, budget);
  if (!result.goals[0].run && !result.fault && result.stopReason.empty())
    result.stopReason =
        "the model may make an error, though no run to it was found";
  result.takenEdges.clear();
  return result;
}
