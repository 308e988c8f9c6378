//===- Symmetry.h - Processes that can change places ------------*- C++ -*-===//
#ifndef GTAC_ANALYSIS_SYMMETRY_H
#define GTAC_ANALYSIS_SYMMETRY_H

// A symmetry is guessed from the shapes of the processes and the constants and
// variables that set one apart, and then proved: renaming them must turn the
// module and its checks into themselves. The initial state need not be
// symmetric.

#include "gtac/Analysis/Ranges.h"

namespace gtac {
/// Exchanges two members of a set, each one process or several. Doing that
/// twice changes nothing.
struct Swap {
  /// A slot of data, or a clock, that takes the value of another.
  struct Slot {
    const Variable *variable;
    uint32_t offset;
    const Variable *source;
    uint32_t sourceOffset;
    /// Identifiers that are exchanged on the way.
    SmallVector<std::pair<int64_t, int64_t>, 1> values;
  };

  /// The members are at this position and the next. No two sets share one.
  unsigned position = 0;
  SmallVector<std::pair<uint32_t, uint32_t>, 1> processes;
  std::vector<Slot> slots;
};

/// Returns a swap for each two neighbours in each set of interchangeable
/// members, by position. The module is lowered for the engines.
std::vector<Swap> findSymmetry(const Module &module, const Ranges &ranges);
} // namespace gtac

#endif // GTAC_ANALYSIS_SYMMETRY_H
