//===- GuardMap.h - Which constraints matter where --------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_GUARDMAP_H
#define GTAC_ANALYSIS_GUARDMAP_H

// The map gives each location the constraints that a run from there may still
// test, seen through the updates on the way (Gastin, Mukherjee and Srivathsan,
// "Reachability for updatable timed automata made faster and more effective",
// 2020). A state of the network needs the union over its locations.
//
// That union is sound with shared clocks because each location's set is also
// closed under every edge of every other process.

#include "gtac/Analysis/ClockEffects.h"

namespace gtac {
/// What matters of one live clock: its LU bounds.
struct ClockNeeds {
  ClockId clock = 0;
  /// As in GuardSet.
  Bound upper = Wide::minusInf;
  Bound lower = Wide::any;
  bool keepDefined = false;
  bool keepUndefined = false;

  void merge(const ClockNeeds &other) {
    upper = std::max(upper, other.upper);
    lower = std::min(lower, other.lower);
    keepDefined |= other.keepDefined;
    keepUndefined |= other.keepUndefined;
  }
  auto operator<=>(const ClockNeeds &) const = default;
};

/// Both lists are sorted. A clock that is not listed is dead.
struct LocalGuards {
  std::vector<ClockNeeds> clocks;
  std::vector<Constraint> diagonals;

  /// The needs of the clocks as constraints, and then the diagonals.
  std::vector<Constraint> getConstraints() const;
  auto operator<=>(const LocalGuards &) const = default;
};

struct EdgeRef {
  uint32_t process;
  uint32_t edge;
  auto operator<=>(const EdgeRef &) const = default;
};

/// Why the set of constraints on some clocks is infinite, or too large to list.
struct Growth {
  Constraint constraint;
  /// The edges that make the constant grow each time round, in the order of a
  /// run. Empty if there were merely too many constraints.
  std::vector<EdgeRef> cycle;
};

struct GuardMapOptions {
  /// What the checks ask about states.
  std::vector<const Expr *> conditions;
  /// Whether guards cut propagation short. The plain map is for comparison.
  bool isReduced = true;
  /// Whether states must also agree on which steps are impossible.
  bool preservesDeadlock = false;
};

struct GuardMap {
  /// By process and location.
  std::vector<std::vector<LocalGuards>> locations;
  LocalGuards everywhere;
  /// The clocks named here are compared exactly, which is sound whatever their
  /// constraints are, but may keep a search from ending.
  std::vector<Growth> growths;
  /// So are the clocks of the diagonals of a model with stopwatches.
  bool pausesDiagonals = false;

  static GuardMap compute(const ClockEffects &effects,
                          const GuardMapOptions &options);
};
} // namespace gtac

#endif // GTAC_ANALYSIS_GUARDMAP_H
