//===- Simulation.h - When one zone makes another redundant -----*- C++ -*-===//
#ifndef GTAC_ZONE_SIMULATION_H
#define GTAC_ZONE_SIMULATION_H

// Valuation v' simulates v under a set G of constraints if, after any delay, v'
// satisfies each constraint of G that v does (Gastin, Mukherjee and Srivathsan,
// "Fast algorithms for handling diagonal constraints in timed automata", 2019).
//
// Without diagonals, the valuations that simulate v form a box, and a zone Z'
// misses that box exactly when one entry Z'(y, x) is too small for it. The
// largest such demand over the v in Z is the *threshold* of Z at (y, x). So Z'
// simulates Z exactly when it is entrywise at least the thresholds of Z. Since
// a valuation that simulates another has a smaller box, that is also when the
// thresholds of Z are at most those of Z'. The thresholds thus serve as a
// *signature*: one comparison decides covering in both directions, and the zone
// itself need not be kept.

#include "gtac/Zone/Zone.h"

#include <deque>

namespace gtac {
/// The constraints that matter in one discrete state, over the indices of its
/// zones. Clocks with only an upper bound come first, then those with both,
/// then those with only a lower bound, so that the thresholds form a rectangle.
template <typename T> struct GuardSet {
  struct Diagonal {
    uint16_t x;
    uint16_t y;
    T bound;
  };
  /// A history clock that is compared with infinity.
  struct Definedness {
    uint16_t clock;
    bool keepDefined;
    bool keepUndefined;
  };

  /// Per clock, the loosest bound on `x`; `finite` if every value matters and
  /// `minusInf` if none does. Followed by `kernelSlack`.
  const T *upper = nullptr;
  /// Per clock, the tightest bound on `-x`; `minusInf` if every value matters
  /// and `any` if none does.
  const T *lower = nullptr;
  uint16_t dim = 1;
  uint16_t numColumns = 1; ///< Later clocks have no upper bound.
  /// Apart from 0, only the clocks in this range have a lower bound.
  uint16_t firstRow = 1;
  uint16_t endRow = 1;
  /// Whether every threshold fits a byte.
  bool isNarrow = false;
  uint32_t signatureBytes = 0;
  ArrayRef<Definedness> definedness;
  /// Sorted, so that the bounds on one pair of clocks are neighbours.
  ArrayRef<Diagonal> diagonals;

  unsigned getNumThresholds() const {
    return (endRow - firstRow + 1) * numColumns;
  }
  /// Sets `isNarrow` and `signatureBytes` from the other members.
  void finish(bool hasUndefinedClocks);
};

/// Scratch space for the simulation tests of one thread.
template <typename T> class Simulation {
public:
  explicit Simulation(const Kernels<T> &kernels = getKernels<T>())
      : kernels(kernels) {}

  /// Returns `guards.signatureBytes` bytes that last until the next call. With
  /// diagonals, an order between signatures is necessary for simulation only.
  const void *computeSignature(ZoneView<T> zone, const GuardSet<T> &guards);

  /// See ScanKernel.
  Match scan(const void *signature, const void *records, uint32_t count,
             const GuardSet<T> &guards) const {
    return (guards.isNarrow ? kernels.scanBytes : kernels.scan)(
        signature, records, count, guards.signatureBytes);
  }

  /// Decides whether `large` simulates `small`, given that their signatures are
  /// in that order. On overflow the answer is "no".
  bool simulatesWithDiagonals(ZoneView<T> large, ZoneView<T> small,
                              const GuardSet<T> &guards);
  bool hasOverflowed() const;

private:
  using Diagonal = typename GuardSet<T>::Diagonal;
  struct Level {
    Zone<T> large;
    Zone<T> small;
    std::vector<Diagonal> open;
  };

  void computeThresholds(std::vector<T> &to, ZoneView<T> zone,
                         const GuardSet<T> &guards);
  bool simulatesWithoutDiagonals(ZoneView<T> large, ZoneView<T> small,
                                 const GuardSet<T> &guards);
  bool split(ZoneView<T> large, ZoneView<T> small, ArrayRef<Diagonal> diagonals,
             const GuardSet<T> &guards, unsigned depth);

  const Kernels<T> &kernels;
  std::vector<T> signature;
  std::vector<T> thresholds;
  std::deque<Level> levels;
};

extern template struct GuardSet<int16_t>;
extern template struct GuardSet<int32_t>;
extern template struct GuardSet<int64_t>;
extern template class Simulation<int16_t>;
extern template class Simulation<int32_t>;
extern template class Simulation<int64_t>;
} // namespace gtac

#endif // GTAC_ZONE_SIMULATION_H
