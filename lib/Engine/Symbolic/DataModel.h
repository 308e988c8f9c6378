//===- DataModel.h - A network as relations on data -------------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_SYMBOLIC_DATAMODEL_H
#define GTAC_LIB_ENGINE_SYMBOLIC_DATAMODEL_H

#include "Evaluator.h"

namespace gtac {
/// All that does not depend on the predicates. The module has strong syncs
/// only, no observers, and tests clocks in guards and invariants only.
class DataModel {
public:
  /// The steps that do the same to the clocks and change the same bits.
  struct Transition {
    Manager::Relation data;
    std::vector<ClockOp> tests;
    std::vector<ClockOp> settings;
  };

  DataModel(const ClockEffects &effects, const Expr *goal, Manager &manager);

  Encoding encoding;
  bdd initial = bddtrue;
  bdd urgent = bddfalse;
  /// In the order in which steps tend to follow one another.
  std::vector<Transition> transitions;
  /// By process, in disjoint cases; a state in none of them breaks the
  /// invariant.
  std::vector<std::vector<Branching>> invariants;
  /// Where the goal is met or the model makes an error.
  std::vector<Branching> targets;

private:
  using Part = std::pair<uint32_t, const Edge *>;

  const bdd &isAt(uint32_t process, uint32_t location) const {
    return encoding.get({nullptr, process}).present.at(location);
  }
  /// Also notes where the condition makes an error.
  std::vector<Branching> branch(const Expr *condition, const Branching &from);
  void addProcess(uint32_t index);
  void addLoneEdge(uint32_t process, const Edge &edge);
  void addSteps(ArrayRef<Sync::Part> rest, std::vector<Part> &taken,
                const Branching &enabled);
  void addStep(ArrayRef<Part> taken, const Branching &enabled);
  void addSettings(Transition transition, const Evaluator &evaluator,
                   std::map<Encoding::Key, Cases>::const_iterator next);

  const ClockEffects &effects;
  const Module &module;
  int64_t timeUnit;
  bdd committed = bddfalse;
  bdd faultyInvariants = bddfalse;
  std::map<
      std::tuple<std::vector<int>, std::vector<ClockOp>, std::vector<ClockOp>>,
      size_t>
      numbers;
  size_t numSteps = 0;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_SYMBOLIC_DATAMODEL_H
