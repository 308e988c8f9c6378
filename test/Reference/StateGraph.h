//===- StateGraph.h - Concrete states, one by one ---------------*- C++ -*-===//
#ifndef GTAC_TEST_REFERENCE_STATEGRAPH_H
#define GTAC_TEST_REFERENCE_STATEGRAPH_H

#include "gtac/Analysis/RunGoal.h"
#include "gtac/Witness/Simulator.h"

#include <map>

namespace gtac::reference {
/// The graph of one valuation for each region, or under a period of each
/// valuation, made with the simulator alone. The module has one variable and
/// plain clocks, and compares them with no more than `bound` and never with
/// each other.
class StateGraph {
public:
  /// In dense time the module's last clock is unused, and measures progress.
  StateGraph(const Module &module, int64_t bound, const Rational &period,
             RunGoal goal = {});

  bool reaches(const Expr &condition);
  /// Whether some run meets the goal.
  bool hasRun();

private:
  struct Arc {
    size_t target;
    unsigned marks;
  };
  std::optional<size_t> intern(Simulator state, bool isWatching);
  Rational getNextDelay(const Simulator &state) const;
  void expand(size_t node);

  const Module &module;
  ClockTable clocks;
  int64_t bound;
  Rational period;
  RunGoal goal;
  std::map<std::vector<Rational>, size_t> numbers;
  std::deque<std::pair<Simulator, bool>> nodes;
  std::deque<std::vector<Arc>> arcs;
  bool canGetStuck = false;
};
} // namespace gtac::reference

#endif // GTAC_TEST_REFERENCE_STATEGRAPH_H
