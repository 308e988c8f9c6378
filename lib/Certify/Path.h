//===- Path.h - One way through a step, on a zone ---------------*- C++ -*-===//
#ifndef GTAC_LIB_CERTIFY_PATH_H
#define GTAC_LIB_CERTIFY_PATH_H

#include "Matrix.h"

namespace gtac::certify {
/// Follows what a step does to the clocks, for a valuation v and one of the
/// zone that simulates it. Each clock is a *row* plus a constant: a clock of
/// the source, or a value that the step chose, which is the same for both. Each
/// test must be *preserved*: if v passes it, so does the other.
class Path {
public:
  /// With `isTwoWay`, failing a test must be preserved as well.
  Path(ArrayRef<Domain> domains, const Guards &guards, const Matrix &source,
       bool isTwoWay);

  /// An atom on the clocks as they now are, over the rows.
  Atom toRows(Atom atom) const;
  /// Takes an atom over the rows. Returns false if the zone has no way on.
  bool test(Atom atom);
  bool set(uint32_t x, uint32_t y, int64_t offset);
  void choose(uint32_t x, Domain values);

  /// Rejects unless the atom, on the clocks as they now are, is preserved after
  /// any delay.
  void requireForEver(Atom atom);
  void requireForEver(const Guards &target);
  /// The valuations of the clocks after the step, as zones.
  std::vector<Matrix> getTargets() const;

  /// Its first rows are the valuations of the source that get this far.
  const Matrix &getZone() const { return zone ? *zone : source; }
  ArrayRef<Domain> getRows() const { return rows; }
  /// What a valuation of the source must satisfy to get this far.
  Atoms getTestsOfSource() const;

private:
  struct Value {
    uint32_t row;
    int64_t offset;
  };

  bool isChosen(uint32_t row) const { return row == 0 || row >= clocks.size(); }
  Matrix &modifyZone() { return zone ? *zone : zone.emplace(source); }
  /// What the tests so far say of both valuations.
  const Matrix &getKnown();
  bool preservesUpper(uint32_t row, Limit limit);
  bool preservesLower(uint32_t row, Limit limit);
  bool preserves(Atom atom, bool isDelayed);
  void require(Atom atom, bool isDelayed);

  const Guards &guards;
  const Matrix &source;
  bool isTwoWay;
  std::vector<Domain> rows;
  std::vector<Value> clocks;
  /// The tests so far, over the rows.
  Atoms passed;
  std::optional<Matrix> zone;
  std::optional<Matrix> known;
  size_t numKnown = 0;
};

/// The guard map lacks a constraint on the clocks of the source.
struct MissingGuard {
  Atom atom;
};
} // namespace gtac::certify

#endif // GTAC_LIB_CERTIFY_PATH_H
