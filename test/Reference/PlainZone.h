//===- PlainZone.h - A matrix by the textbook -------------------*- C++ -*-===//
#ifndef GTAC_TEST_REFERENCE_PLAINZONE_H
#define GTAC_TEST_REFERENCE_PLAINZONE_H

#include "gtac/Zone/Bound.h"

#include <algorithm>
#include <vector>

namespace gtac::reference {
/// A zone that is closed by Floyd and Warshall after every change, following
/// Definitions 21 to 28 of the paper on generalized timed automata. It shares
/// only the encoding of bounds with the product.
struct PlainZone {
  /// All valuations. Clock 0 is neither future nor undefined.
  PlainZone(std::vector<bool> isFuture, const std::vector<bool> &mayBeUndefined)
      : dim(isFuture.size()), isFuture(std::move(isFuture)),
        entries(size_t{dim} * dim, Wide::any) {
    for (ClockId x = 0; x < dim; ++x) {
      at(x, x) = Wide::zero;
      if (x != 0)
        bound(x, mayBeUndefined[x] ? Wide::any : Wide::finite);
    }
    close();
  }

  Bound &at(ClockId i, ClockId j) { return entries[size_t{i} * dim + j]; }
  Bound at(ClockId i, ClockId j) const { return entries[size_t{i} * dim + j]; }

  static Bound sum(Bound a, Bound b) {
    for (Bound absorbing : {Wide::any, Wide::minusInf, Wide::finite})
      if (a == absorbing || b == absorbing)
        return absorbing;
    return 2 * ((a >> 1) + (b >> 1)) + (a & b & 1);
  }

  /// Returns whether any valuation is left.
  bool constrain(ClockId x, ClockId y, Bound limit) {
    if (limit == Wide::any)
      return true;
    at(x, y) = std::min(at(x, y), limit);
    at(x, 0) = std::min(at(x, 0), Wide::finite);
    at(0, y) = std::min(at(0, y), Wide::finite);
    return close();
  }

  void release(ClockId x) {
    for (ClockId other = 0; other < dim; ++other)
      if (other != x)
        at(x, other) = at(other, x) = Wide::any;
    bound(x, Wide::any);
    close();
  }

  /// `x = y + offset` for a defined y. Returns whether x can be in range.
  bool assign(ClockId x, ClockId y, int64_t offset) {
    PlainZone old = *this;
    for (ClockId other = 0; other < dim; ++other) {
      if (other == x)
        continue;
      at(x, other) = sum(old.at(y, other), Wide::atMost(offset));
      at(other, x) = sum(old.at(other, y), Wide::atMost(-offset));
    }
    return isFuture[x] ? constrain(x, 0, Wide::zero)
                       : constrain(0, x, Wide::zero);
  }

  void elapse() {
    for (ClockId x = 1; x < dim; ++x)
      if (!Wide::isInfinite(at(x, 0)))
        at(x, 0) = isFuture[x] ? Wide::zero : Wide::finite;
    close();
  }

  auto operator<=>(const PlainZone &other) const {
    return entries <=> other.entries;
  }
  bool operator==(const PlainZone &other) const {
    return entries == other.entries;
  }

  unsigned dim;
  std::vector<bool> isFuture;
  std::vector<Bound> entries;

private:
  /// The range of a clock, with `far` on the side away from 0.
  void bound(ClockId x, Bound far) {
    at(x, 0) = isFuture[x] ? Wide::zero : far;
    at(0, x) = isFuture[x] ? far : Wide::zero;
  }

  bool close() {
    for (ClockId k = 0; k < dim; ++k) {
      for (ClockId i = 0; i < dim; ++i) {
        for (ClockId j = 0; j < dim; ++j)
          at(i, j) = std::min(at(i, j), sum(at(i, k), at(k, j)));
        if (at(i, i) < Wide::zero)
          return false;
      }
    }
    return true;
  }
};
} // namespace gtac::reference

#endif // GTAC_TEST_REFERENCE_PLAINZONE_H
