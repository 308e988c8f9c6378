//===- Bound.h - Bounds on the difference of two clocks ---------*- C++ -*-===//
#ifndef GTAC_ZONE_BOUND_H
#define GTAC_ZONE_BOUND_H

#include <compare>
#include <cstdint>
#include <limits>

namespace gtac {
/// Names a clock, or a row and column of a matrix. Clock 0 is always zero.
using ClockId = uint32_t;

/// A bound is an integer: `< c` is 2c and `<= c` is 2c + 1, so that a tighter
/// bound is a smaller number. Three values at the ends of the type stand for
/// the infinite weights of the extended algebra (Akshay, Gastin, Govind, Joshi
/// and Srivathsan, "A unified model for real-time systems", Definition 21).
template <typename T> struct Bounds {
  /// `<= inf`: no constraint.
  static constexpr T any = std::numeric_limits<T>::max();
  /// `< inf`: all that is known of clocks that are always defined.
  static constexpr T finite = any - 1;
  /// `<= -inf`.
  static constexpr T minusInf = 1 - finite;
  /// `<= 0`.
  static constexpr T zero = 1;
  /// The largest magnitude that a matrix may hold. Two such bounds add up
  /// without wrapping and without reaching an infinite one.
  static constexpr T limit = any / 2 - 3;

  static constexpr T lessThan(T constant) { return 2 * constant; }
  static constexpr T atMost(T constant) { return 2 * constant + 1; }
  static constexpr T getConstant(T bound) { return bound >> 1; }
  static constexpr bool isStrict(T bound) {
    return bound != minusInf && (bound & 1) == 0;
  }
  static constexpr bool isInfinite(T bound) {
    return bound >= finite || bound <= minusInf;
  }
  /// Whether a bound of any width can be an entry of a matrix of T.
  static constexpr bool fits(int64_t finiteBound) {
    return -limit <= finiteBound && finiteBound <= limit;
  }

  /// The bound on `y - x` that holds where `bound` on `x - y` does not, unless
  /// both clocks are undefined.
  static constexpr T negate(T bound) { return 1 - bound; }

  /// The same bound on integers, with `<=`.
  static constexpr T close(T bound) {
    return isInfinite(bound) ? bound : bound - (~bound & 1);
  }

  static constexpr T add(T a, T b) {
    if (!isInfinite(a) && !isInfinite(b)) [[likely]]
      return a + b - ((a | b) & 1);
    if (a == any || b == any)
      return any;
    return a == minusInf || b == minusInf ? minusInf : finite;
  }

  /// Converts from another width. A finite bound must fit.
  template <typename From> static constexpr T convert(From bound) {
    if (!Bounds<From>::isInfinite(bound)) [[likely]]
      return static_cast<T>(bound);
    if (bound == Bounds<From>::any)
      return any;
    return bound == Bounds<From>::finite ? finite : minusInf;
  }
};

/// The width in which bounds are passed between layers.
using Bound = int64_t;
using Wide = Bounds<Bound>;

/// `x - y` is within `bound`.
struct Constraint {
  ClockId x = 0;
  ClockId y = 0;
  Bound bound = Wide::any;

  bool isDiagonal() const { return x != 0 && y != 0; }
  Constraint negate() const { return {y, x, Wide::negate(bound)}; }
  auto operator<=>(const Constraint &) const = default;
};
} // namespace gtac

#endif // GTAC_ZONE_BOUND_H
