//===- Refinement.h - The engines that refine -------------------*- C++ -*-===//
#ifndef GTAC_ENGINE_REFINEMENT_H
#define GTAC_ENGINE_REFINEMENT_H

// Both follow Roussanaly, Sankur and Markey, "Abstraction refinement algorithms
// for timed automata", 2019. They decide whether one condition can be reached.
// A path that they find feasible is handed to the zone engine, which keeps to
// its discrete states and so yields the run, or the error in the model, in the
// usual form.

#include "gtac/Engine/Reach/Reach.h"

namespace gtac {
/// What shares a set of predicates in the lazy engine.
enum class DomainScope : uint8_t { Global, Location, Node };

struct RefinementProblem {
  const ClockEffects &effects;
  const Network &network;
  const GuardMap &map;
  /// One of the module's checks, whose condition has that number in the
  /// network.
  unsigned check;
};

/// What neither engine takes, in the module or in its checks; empty if they
/// take all.
std::string findObstacleToRefinement(const ClockEffects &effects);

/// Explores zones that are widened to a few predicates.
SearchResult searchLazily(const RefinementProblem &problem, DomainScope scope,
                          Budget &budget);

/// Explores with BDDs over locations, data and predicates. It adds to the
/// module's context, and only one runs at a time.
SearchResult searchSymbolically(const RefinementProblem &problem,
                                Budget &budget);
} // namespace gtac

#endif // GTAC_ENGINE_REFINEMENT_H
