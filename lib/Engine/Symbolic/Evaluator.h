//===- Evaluator.h - Programs run on sets of states -------------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_SYMBOLIC_EVALUATOR_H
#define GTAC_LIB_ENGINE_SYMBOLIC_EVALUATOR_H

#include "Manager.h"
#include "gtac/Analysis/ClockEffects.h"
#include "gtac/Semantics/Bytecode.h"

#include <map>
#include <set>

namespace gtac {
/// The states in which an integer has each of its values.
using Cases = std::map<int64_t, bdd>;

/// Gives each location and each integer of the state its bits.
class Encoding {
public:
  struct Slot {
    Interval values;
    int firstBit = 0;
    int numBits = 0;
    Cases present;
  };
  /// A slot of a variable, or with no variable, the location of a process.
  using Key = std::pair<const Variable *, uint32_t>;

  Encoding(const ClockEffects &effects, Manager &manager);
  const Slot &get(Key key) const { return slots.at(key); }
  /// The next value of a slot is as given, wherever it has one.
  static bdd assign(const Slot &slot, const Cases &cases);
  static int64_t read(const Slot &slot, const bdd &state);

  std::map<Key, Slot> slots;

private:
  void add(Key key, Interval values);
  void addVariables(const Expr &expr);

  const ClockEffects &effects;
  Manager &manager;
  std::set<const Function *> seen;
};

/// Where data allows it, these tests of clocks decide a condition.
struct Branching {
  bdd states;
  std::vector<ClockOp> tests;
};

/// Runs the IR on all states at once. It is cheap to copy.
class Evaluator {
public:
  Evaluator(const Encoding &encoding, const ClockTable &clocks,
            int64_t timeUnit, const bdd &states)
      : live(states), all(states), encoding(&encoding), clocks(&clocks),
        timeUnit(timeUnit) {}

  /// Of a normalized condition, within `from`.
  std::vector<Branching> branch(const Expr &condition, Branching from);
  /// The program tests no clocks.
  void run(Block program);

  /// The states that have neither been blocked nor made an error.
  bdd live;
  bdd faulty = bddfalse;
  /// What was written. A clock's cases leave out the states that do not set it.
  std::map<Encoding::Key, Cases> written;

private:
  /// The slots that a place may start at.
  using Places = std::map<Encoding::Key, bdd>;

  bdd test(const Expr &expr, bool wanted = true);
  bdd testLazily(const Expr &expr, bool wanted);
  Cases evaluate(const Expr &expr);
  Cases evaluateTime(const Expr &expr);
  std::vector<Cases> evaluateAll(const Expr &expr);
  Cases combine(Op op, const Cases &left, const Cases &right);
  Places locate(const Expr &expr);
  Cases read(Encoding::Key key) const;
  Cases read(const Places &places, uint32_t offset) const;
  void write(const Places &places, uint32_t offset, const Cases &cases);
  std::vector<Cases> call(const Expr &expr);
  void execute(const Stmt &stmt);
  void loop(const Stmt &stmt);
  void fail(const bdd &states);
  /// Runs `action` on a part of the live states.
  void within(const bdd &part, function_ref<void()> action);

  /// Outside these, it does not matter what is written.
  bdd all;
  const Encoding *encoding;
  const ClockTable *clocks;
  int64_t timeUnit;
  std::map<const Variable *, Places> references;
  bdd broken = bddfalse;
  bdd returned = bddfalse;
  std::vector<Cases> result;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_SYMBOLIC_EVALUATOR_H
