//===- Encoding.cpp - The order of the variables --------------------------===//
// Each process's location comes just before the variables that it is first to
// use, and those in the order in which a walk through its expressions meets
// them. That keeps the inputs of a gate together, and a variable near what it
// is computed from.

#include "Evaluator.h"

using namespace gtac;

static bdd encodeValue(const Encoding::Slot &slot, int64_t value, bool isNext) {
  bdd states = bddtrue;
  for (int bit = 0; bit < slot.numBits; ++bit) {
    bdd literal =
        Manager::getBit(slot.firstBit + slot.numBits - 1 - bit, isNext);
    states &= (value - slot.values.lo) >> bit & 1 ? literal : !literal;
  }
  return states;
}

void Encoding::add(Key key, Interval values) {
  constexpr uint64_t maxValues = 1 << 16;
  constexpr int maxBits = 20000;
  if (values.getSpan() >= maxValues)
    throw Inexpressible{{},
                        fmt::format("'{}', which has more than {} values",
                                    key.first->getSlotName(key.second),
                                    maxValues)};
  if (manager.getNumBits() > maxBits)
    throw Inexpressible{{},
                        fmt::format("a state of more than {} bits", maxBits)};
  Slot &slot = slots[key] = {
      values, 0, static_cast<int>(std::bit_width(values.getSpan())), {}};
  slot.firstBit = manager.addBits(slot.numBits);
  for (int64_t value = values.lo; value <= values.hi; ++value)
    slot.present[value] = encodeValue(slot, value, /*isNext=*/false);
  if (slot.numBits != 0)
    bdd_intaddvarblock(2 * slot.firstBit,
                       2 * (slot.firstBit + slot.numBits) - 1,
                       BDD_REORDER_FIXED);
}

void Encoding::addVariables(const Expr &expr) {
  // An index goes before its array, and a value before where it is stored.
  bool isReversed = expr.kind == Expr::Index || expr.kind == Expr::Assign;
  for (size_t i = 0; i < expr.operands.size(); ++i)
    addVariables(expr[isReversed ? 1 - i : i]);
  if (expr.function && seen.insert(expr.function).second)
    walkStatements(expr.function->body, [&](const Stmt &stmt) {
      for (const Expr *operand : stmt.operands)
        addVariables(*operand);
    });
  const Variable *variable = expr.variable;
  if (variable && variable->storage == Variable::State &&
      variable->type->isData() && !slots.contains({variable, 0}))
    for (uint32_t offset = 0; offset < variable->type->size; ++offset)
      add({variable, offset}, effects.ranges.get(*variable, offset));
}

Encoding::Encoding(const ClockEffects &effects, Manager &manager)
    : effects(effects), manager(manager) {
  const Module &module = effects.module;
  for (uint32_t index = 0; index < module.processes.size(); ++index) {
    const Process &process = module.processes[index];
    add({nullptr, index},
        {0, static_cast<int64_t>(process.locations.size()) - 1});
    for (const Edge &edge : process.edges) {
      addVariables(*edge.guard);
      walkStatements(edge.body, [&](const Stmt &stmt) {
        // A variable that is only set is placed when it is read.
        for (const Expr *operand : stmt.operands)
          if (operand->kind != Expr::Assign || !(*operand)[1].isConstant())
            addVariables(*operand);
      });
    }
  }
  module.forEachVariable([&](const Variable &variable) {
    addVariables(*module.context->var(&variable));
  });
}

bdd Encoding::assign(const Slot &slot, const Cases &cases) {
  bdd pairs = bddfalse;
  for (const auto &[value, states] : cases)
    if (slot.values.contains(value))
      pairs |= states & encodeValue(slot, value, /*isNext=*/true);
  return pairs;
}

int64_t Encoding::read(const Slot &slot, const bdd &state) {
  int64_t value = 0;
  for (int bit = slot.firstBit; bit < slot.firstBit + slot.numBits; ++bit)
    value = 2 * value + ((state & Manager::getBit(bit)) != bddfalse);
  return slot.values.lo + value;
}
