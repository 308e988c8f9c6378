//===- Inexpressible.h - What a lowering cannot do --------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_INEXPRESSIBLE_H
#define GTAC_SUPPORT_INEXPRESSIBLE_H

#include "gtac/Support/Diagnostics.h"

namespace gtac {
/// Thrown from deep inside a pass or a writer that meets something it cannot
/// keep the meaning of. `runPasses` and `emit` catch it and report it.
struct Inexpressible {
  SourceRange range;
  /// Completes "cannot translate".
  std::string what;
  /// The nearest target of `gtac translate` that has the construct.
  StringRef nearest = "gta";

  void report(DiagnosticEngine &diags) const {
    diags.error(range, "cannot translate {}", what)
        .addHelp(fmt::format("the nearest target that can is '{}'", nearest));
  }
};
} // namespace gtac

#endif // GTAC_SUPPORT_INEXPRESSIBLE_H
