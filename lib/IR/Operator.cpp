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
