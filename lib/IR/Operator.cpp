//===- Operator.cpp -------------------------------------------------------===//
#include "gtac/IR/Operator.h"

#include <array>

using namespace gtac;

static size_t getRank(Op comparison) {
  assert(isComparison(comparison) && "only comparisons have these duals");
  return static_cast<size_t>(comparison) - static_cast<size_t>(Op::Lt);
}

Op gtac::mirror(Op comparison) {
  return std::array{
      Op::Gt, Op::Ge, Op::Lt, Op::Le, Op::Eq, Op::Ne}[getRank(comparison)];
}

Op gtac::invert(Op comparison) {
  return std::array{
      Op::Ge, Op::Gt, Op::Le, Op::Lt, Op::Ne, Op::Eq}[getRank(comparison)];
}

StringRef gtac::getSpelling(Op op) {
  static constexpr std::array spellings = {
      "",  "-", "!",  "~",  "+", "-",  "*", "/",  "%",  "<<", ">>", "&",
      "|", "^", "<?", ">?", "<", "<=", ">", ">=", "==", "!=", "&&", "||"};
  static_assert(spellings.size() == static_cast<size_t>(Op::Or) + 1);
  return spellings[static_cast<size_t>(op)];
}

precedence::Precedence gtac::getPrecedence(Op op) {
  using namespace precedence;
  switch (op) {
  case Op::Or:
    return LogicalOr;
  case Op::And:
    return LogicalAnd;
  case Op::BitOr:
    return BitwiseOr;
  case Op::BitXor:
    return BitwiseXor;
  case Op::BitAnd:
    return BitwiseAnd;
  case Op::Eq:
  case Op::Ne:
    return Equality;
  case Op::Min:
  case Op::Max:
    return Extremum;
  case Op::Shl:
  case Op::Shr:
    return Shift;
  case Op::Add:
  case Op::Sub:
    return Sum;
  default:
    return isComparison(op) ? Relation : Product;
  }
}
