//===- Trace.h - A run with exact times -------------------------*- C++ -*-===//
#ifndef GTAC_WITNESS_TRACE_H
#define GTAC_WITNESS_TRACE_H

#include "gtac/IR/Fault.h"
#include "gtac/Semantics/SymbolicRun.h"
#include "gtac/Support/Rational.h"

namespace gtac {
/// Names with their values, as a user would write them.
using Values = std::vector<std::pair<std::string, std::string>>;

struct Trace {
  struct Step {
    Rational delay;
    std::vector<EdgeRef> edges;
    /// The values that its releases choose, in order.
    std::vector<Rational> released;
    Values changes;
  };

  std::vector<uint32_t> initialLocations;
  /// The values of the future clocks that start free.
  std::vector<Rational> initialReleased;
  std::vector<Step> steps;
  Rational finalDelay;

  // These, and the changes of each step, follow from the rest; `replay` fills
  // them in.
  Values initialValues;
  Values finalValues;
  std::vector<uint32_t> finalLocations;
  /// The error in the model that the run ends in, if it does.
  std::optional<Fault> fault;
};

/// Chooses the earliest delays that the run allows, and leaves a future clock
/// undefined unless a test needs it.
llvm::Expected<Trace> concretize(const SymbolicRun &run,
                                 const ClockTable &clocks);

/// Runs a trace on concrete values, with no zones or bytecode, and fills in
/// what follows from it. Fails unless every delay and step is possible, and the
/// run ends in an error of the model or in a state that satisfies the condition
/// of `check`, which is lowered and may be null.
llvm::Error replay(const Module &module, const Check *check, Trace &trace);

/// Such as "P: idle -> busy on go".
std::string describe(const Module &module, EdgeRef edge);

/// Prints a table of time, step and changes. Past `maxSteps`, the middle is
/// left out.
void printTrace(raw_ostream &os, const Module &module, const Trace &trace,
                size_t maxSteps = SIZE_MAX);
} // namespace gtac

#endif // GTAC_WITNESS_TRACE_H
