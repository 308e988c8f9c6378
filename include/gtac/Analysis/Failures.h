//===- Failures.h - Where a model may make an error -------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_FAILURES_H
#define GTAC_ANALYSIS_FAILURES_H

#include "gtac/Analysis/Ranges.h"

namespace gtac {
// "No" is a promise, and "yes" is not.
bool mayFail(const Expr &expr, const Ranges &ranges);
bool mayFail(Block program, const Ranges &ranges);
bool mayFail(const Process &process, const Ranges &ranges);
/// Whether a program may make its step impossible.
bool mayBlock(Block program);

/// The assignment that a statement is, if it does nothing else and cannot fail.
const Expr *getSafeAssignment(const Stmt &stmt, const Ranges &ranges);

/// Whether one edge of each party can run in any order, with the same result
/// and the same errors. One that blocks hides the error of one after it.
bool isOrderIrrelevant(ArrayRef<std::vector<const Edge *>> parties,
                       const Ranges &ranges);
} // namespace gtac

#endif // GTAC_ANALYSIS_FAILURES_H
