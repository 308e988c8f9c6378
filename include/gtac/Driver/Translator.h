//===- Translator.h - A module to another format ----------------*- C++ -*-===//
#ifndef GTAC_DRIVER_TRANSLATOR_H
#define GTAC_DRIVER_TRANSLATOR_H

#include "gtac/IR/Module.h"
#include "gtac/Support/Diagnostics.h"

namespace gtac {
/// The names that `translate` takes.
ArrayRef<std::string> getTargets();

struct ModelSize {
  size_t processes = 0;
  size_t locations = 0;
  size_t edges = 0;
  size_t clocks = 0;
  size_t integers = 0;

  explicit ModelSize(const Module &module);
  bool operator==(const ModelSize &) const = default;
};

struct Translation {
  std::string text;
  /// The passes that changed something, in order.
  std::vector<std::string> passes;
  ModelSize before;
  ModelSize after;
};

/// Warns of each check that the target cannot hold, and reports what else it
/// cannot express as an error.
std::optional<Translation> translate(Module module, StringRef target,
                                     DiagnosticEngine &diags);
} // namespace gtac

#endif // GTAC_DRIVER_TRANSLATOR_H
