//===- Decidability.h - Whether a search must end ---------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_DECIDABILITY_H
#define GTAC_ANALYSIS_DECIDABILITY_H

#include "gtac/Analysis/GuardMap.h"
#include "gtac/Support/Diagnostics.h"

namespace gtac {
/// A future clock that is compared with another, and is also given a new value
/// when it need not be 0 or undefined. Such clocks can count (Definition 10 and
/// Theorem 9 of Akshay et al., "A unified model for real-time systems").
struct UnsafeRelease {
  ClockId clock;
  SourceRange release;
  SourceRange diagonal;
};

struct Decidability {
  bool hasDiagonals = false;
  bool hasFutureClocks = false;
  bool hasUndefinedClocks = false;
  /// Whether some clock is set to anything but 0.
  bool hasUpdates = false;
  /// Whether those updates are all `x = y - c` under an upper bound on y.
  bool isBoundedSubtraction = false;
  std::vector<UnsafeRelease> unsafeReleases;
  bool isSureToEnd = true;
  std::string reason;

  static Decidability compute(const ClockEffects &effects, const GuardMap &map,
                              ArrayRef<const Expr *> conditions);
};

/// Says what may keep a search from ending, and how to mend it.
void warnIfEndless(const ClockEffects &effects, const GuardMap &map,
                   const Decidability &facts, DiagnosticEngine &diags);
} // namespace gtac

#endif // GTAC_ANALYSIS_DECIDABILITY_H
