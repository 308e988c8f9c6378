//===- Agents.h - What may keep a time of its own ---------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_AGENTS_H
#define GTAC_ANALYSIS_AGENTS_H

// In the local-time semantics each agent has its own time, and the agents of a
// step must agree on it (Govind, Herbreteau, Srivathsan and Walukiewicz,
// "Revisiting local time semantics for networks of timed automata", 2019). Here
// an agent is a process or some shared data, so steps that depend on one
// another have an agent in common and any run can be sorted by time.

#include "gtac/Analysis/GuardMap.h"

namespace gtac {
struct Agents {
  using Set = uint64_t;

  unsigned count = 0;
  std::vector<Set> ofProcess;
  /// By the number of the edge among all.
  std::vector<Set> ofEdge;
  /// The agent whose time a clock's invariants limit.
  std::vector<Set> ofClock;
};

/// Returns nothing if local time would be unsound, or all clocks keep one time.
std::optional<Agents> findAgents(const ClockEffects &effects,
                                 const GuardMap &map);
} // namespace gtac

#endif // GTAC_ANALYSIS_AGENTS_H
