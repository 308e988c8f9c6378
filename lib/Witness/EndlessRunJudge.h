//===- EndlessRunJudge.h - Replay for checks on whole runs ------*- C++ -*-===//
#ifndef GTAC_LIB_WITNESS_ENDLESSRUNJUDGE_H
#define GTAC_LIB_WITNESS_ENDLESSRUNJUDGE_H

#include "gtac/Analysis/RunGoal.h"
#include "gtac/Witness/Simulator.h"

namespace gtac {
/// Judges what a trace claims beyond its steps: that a condition holds at every
/// instant, and how the run goes on. Each method returns why not, or nothing.
class EndlessRunJudge {
public:
  EndlessRunJudge(const Module &module, const ClockTable &clocks,
                  const Check *check, const Trace &trace, bool allowsZeno);

  /// Makes the delay that follows so many steps.
  std::string delay(Simulator &state, size_t numSteps,
                    const Rational &amount) const;
  /// `state` is the one after the last delay.
  std::string judgeEnding(const Simulator &state) const;

private:
  std::string watch(const Simulator &state, const Rational &longest) const;
  std::string runTurn(Simulator &state, std::vector<bool> &isSeen) const;
  bool hasSameData(Simulator a, Simulator b) const;
  std::string judgeLoop(Simulator state) const;
  std::string judgePredictions(Simulator state) const;

  const Module &module;
  const ClockTable &clocks;
  const Trace &trace;
  RunGoal goal;
};
} // namespace gtac

#endif // GTAC_LIB_WITNESS_ENDLESSRUNJUDGE_H
