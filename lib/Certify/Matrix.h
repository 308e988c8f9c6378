//===- Matrix.h - Zones and simulation, by the textbook ---------*- C++ -*-===//
#ifndef GTAC_LIB_CERTIFY_MATRIX_H
#define GTAC_LIB_CERTIFY_MATRIX_H

#include "gtac/Certify/Certificate.h"

#include <set>

namespace gtac::certify {
/// Thrown when a proof turns out not to be one.
struct Rejection {
  std::string reason;
};

constexpr Limit atMostZero = 1;
inline bool isInfinite(Limit limit) {
  return limit >= belowInfinity || limit <= minusInfinity;
}
Limit add(Limit a, Limit b);
/// Holds where the atom does not, unless both clocks are the same infinity.
inline Atom reverse(Atom atom) { return {atom.y, atom.x, 1 - atom.limit}; }

/// The values that a clock can have. The default is that of clock 0.
struct Domain {
  Limit upper = atMostZero;
  Limit lower = atMostZero;

  bool isFuture() const { return lower == noLimit; }
  bool isUndefined() const {
    return upper == minusInfinity || lower == minusInfinity;
  }
  bool mayBeUndefined() const { return upper == noLimit || lower == noLimit; }
  Atom getDefined(uint32_t x) const {
    return isFuture() ? Atom{0, x, belowInfinity} : Atom{x, 0, belowInfinity};
  }
};
/// The ways in which an atom can be false.
std::vector<Atoms> negate(Atom atom, ArrayRef<Domain> domains);

/// A non-empty zone in canonical and standard form (Akshay, Gastin, Govind,
/// Joshi and Srivathsan, "A unified model for real-time systems", Definitions
/// 21 to 28).
class Matrix {
public:
  /// All valuations.
  explicit Matrix(ArrayRef<Domain> domains = Domain());

  uint32_t size() const { return dim; }
  Limit &at(uint32_t x, uint32_t y) { return entries[size_t{x} * dim + y]; }
  Limit at(uint32_t x, uint32_t y) const {
    return entries[size_t{x} * dim + y];
  }

  bool implies(Atom atom) const { return at(atom.x, atom.y) <= atom.limit; }
  bool meets(Atom atom) const;
  bool includes(const Matrix &other) const;
  /// These return false, and spoil the matrix, if no valuation is left.
  bool constrain(Atom atom);
  bool constrain(ArrayRef<Atom> atoms);
  /// Lets time pass, with no regard to invariants or to future clocks reaching
  /// 0.
  void elapse();
  /// Adds a clock that is independent of the others.
  void append(Domain domain);
  /// The zone whose clock i is `rows[i]` of this one.
  Matrix select(ArrayRef<uint32_t> rows) const;

private:
  uint32_t dim = 1;
  SmallVector<Limit, 9> entries = {atMostZero};
};

/// The constraints G of one discrete state. A valuation simulates another if,
/// after any delay, it satisfies each of G that the other does.
struct Guards {
  struct OfClock {
    /// G has all tighter upper bounds too, and all looser lower bounds.
    Limit upper = minusInfinity;
    Limit lower = noLimit;
    bool keepsDefined = false;
    bool keepsUndefined = false;
    bool isExact() const { return upper == belowInfinity; }
  };

  void add(Atom atom, ArrayRef<Domain> domains);
  /// Whether each valuation of `small` is simulated by one of `large`.
  bool simulates(const Matrix &large, const Matrix &small,
                 ArrayRef<Domain> domains) const {
    return split(large, small, diagonals.begin(), domains);
  }

  std::vector<OfClock> clocks;
  std::set<Atom> diagonals;

private:
  bool separates(const Matrix &large, const Matrix &small, uint32_t x,
                 uint32_t y) const;
  bool split(const Matrix &large, const Matrix &small,
             std::set<Atom>::const_iterator next,
             ArrayRef<Domain> domains) const;
};
} // namespace gtac::certify

#endif // GTAC_LIB_CERTIFY_MATRIX_H
