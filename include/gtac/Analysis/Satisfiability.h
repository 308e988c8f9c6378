//===- Satisfiability.h - Whether a guard can hold --------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_SATISFIABILITY_H
#define GTAC_ANALYSIS_SATISFIABILITY_H

#include "gtac/IR/Context.h"

namespace gtac {
/// Whether some clock values satisfy a condition, undefined values included. It
/// is exact if all bounds are constants; what data decides counts as possible.
bool isSatisfiable(Context &context, const Expr *condition);
} // namespace gtac

#endif // GTAC_ANALYSIS_SATISFIABILITY_H
