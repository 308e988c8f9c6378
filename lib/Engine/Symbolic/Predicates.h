//===- Predicates.h - The clocks as a few Booleans --------------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_SYMBOLIC_PREDICATES_H
#define GTAC_LIB_ENGINE_SYMBOLIC_PREDICATES_H

#include "Manager.h"
#include "gtac/Semantics/Bytecode.h"

#include <map>
#include <set>

namespace gtac {
/// One of the three things that happen to clocks along a path.
struct ClockStage {
  enum Kind : uint8_t { Test, Set, Delay };
  Kind kind;
  std::vector<ClockOp> ops;
  auto operator<=>(const ClockStage &) const = default;
};

/// The relations for setting clocks and for delays, and the 2-reduction, follow
/// from the predicates alone. They may be too coarse to rule a path out even
/// with its interpolants among the predicates: a minterm may be empty for a
/// reason that takes more than two constraints, or have a successor that none
/// of its valuations has. So each implication between interpolants is kept too,
/// as a lemma.
class Predicates {
public:
  Predicates(Manager &manager, unsigned numClocks)
      : manager(manager), numClocks(numClocks), firstBit(manager.getNumBits()) {
  }

  /// Returns false if the path, which starts with every clock at 0, is
  /// feasible.
  bool refute(ArrayRef<ClockStage> path);
  /// Makes the BDDs for the predicates and lemmas so far.
  void rebuild();
  size_t size() const { return bits.size(); }

  bdd getOrigin() const;
  /// Holds wherever the tests may.
  bdd abstract(ArrayRef<ClockOp> tests) const;
  /// Of settings or of a delay.
  bdd getImage(const bdd &states, const ClockStage &stage);
  bdd getPreimage(const bdd &states, const ClockStage &stage);

private:
  using Conjunction = std::vector<Constraint>;
  /// All of `premises` before a stage mean all of `conclusions` after it.
  using Lemma = std::pair<Conjunction, Conjunction>;
  struct Compiled {
    Manager::Relation relation;
    /// The parts of the reduction that mention a changed predicate.
    std::vector<bdd> reduction;
  };

  void learn(const ClockStage &stage, Conjunction premises,
             const Conjunction &conclusions);
  /// The strongest literal that a constraint implies.
  bdd weaken(Constraint constraint, bool isNext = false) const;
  std::vector<std::pair<Bound, bdd>> getLiterals(ClockId x, ClockId y) const;
  void addReduction(const bdd &part);
  void buildReduction();
  bdd encode(const Lemma &lemma, ArrayRef<int> changed) const;
  const Compiled &compile(const ClockStage &stage);

  Manager &manager;
  unsigned numClocks;
  int firstBit;
  /// Each has `x > y`; its reverse is its negation.
  std::map<Constraint, int> bits;
  /// Those about tests hold of every valuation, and share one key.
  std::map<ClockStage, std::set<Lemma>> lemmas;
  std::vector<bdd> reduction;
  std::map<ClockStage, Compiled> compiled;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_SYMBOLIC_PREDICATES_H
