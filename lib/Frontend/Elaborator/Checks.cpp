//===- Checks.cpp - What is asked of the model ----------------------------===//
#include "Elaborator.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace gtac;

bool Elaborator::namesSpec(const syntax::Expr &expr) const {
  const syntax::Expr &name = expr.kind == syntax::Expr::Call ? expr[0] : expr;
  const syntax::Template *found = name.kind == syntax::Expr::Identifier
                                      ? templates.lookup(name.name)
                                      : nullptr;
  return found && found->role == Process::Spec;
}

uint32_t Elaborator::resolveSpec(const syntax::Expr &call) {
  const syntax::Template *source = resolveTemplate(call);
  if (!source)
    return noIndex;
  if (source->role != Process::Spec) {
    diags.error(call.range, "'{}' is a process, not a spec", source->name.text);
    return noIndex;
  }
  std::optional<std::string> name = getInstanceName(call);
  auto arguments = elaborateArguments(call);
  if (!name || !arguments)
    return noIndex;
  Instance *spec = instanceNames.lookup(*name);
  if (!spec || !spec->isSpec) {
    spec = addInstance(*source, *name, *arguments, call.range);
    if (spec)
      elaborateBody(*spec);
  }
  return spec ? spec->index : noIndex;
}

const Expr *Elaborator::elaborateSubject(const syntax::Expr &expr) {
  Term term = elaborateTerm(expr);
  if (!term.value)
    return nullptr;
  if (!term.hasClocks() && term.value->kind != Expr::Infinity &&
      !term.value->hasEffects)
    return requireInt(term.value);
  if (term.plus && !term.minus && term.value->isFalse() &&
      term.plus->getStaticOffset() && !term.plus->getRoot()->isFuture())
    return term.plus;
  diags.error(expr.range,
              "expected an integer, or one clock that counts up from 0");
  return nullptr;
}

bool Elaborator::elaborateCheck(const syntax::Check &source, Check &check) {
  if (check.kind == Check::Never && namesSpec(*source.condition))
    check.kind = Check::NeverSpec;
  switch (check.kind) {
  case Check::NeverSpec:
  case Check::NeverSpecInfinite:
  case Check::Satisfies:
    return (check.spec = resolveSpec(*source.condition)) != noIndex;
  case Check::Response:
  case Check::Separation:
  case Check::Precedence: {
    for (const syntax::Expr *expr : source.letters)
      if (std::optional<Letter> letter = resolveLetter(*expr))
        check.letters.push_back(std::move(*letter));
    std::optional<int64_t> time = evaluateConstant(*source.subject);
    if (time && !Interval{0, limits::clockConstant}.contains(*time))
      diags.error(source.subject->range, "expected a time from 0 to 2^50");
    check.subject = context.constant(time.value_or(0), source.subject->range);
    return time && check.letters.size() == source.letters.size();
  }
  case Check::DeadlockFree:
  case Check::Unsupported:
    return true;
  default:
    break;
  }
  check.condition = source.condition
                        ? elaborateTest(*source.condition, "a check")
                        : context.boolean(true);
  if (source.subject)
    check.subject = check.kind == Check::LeadsTo
                        ? elaborateTest(*source.subject, "a check")
                        : elaborateSubject(*source.subject);
  for (const syntax::Expr *other : source.alsoRecurrent)
    check.alsoRecurrent.push_back(elaborateTest(*other, "a check"));
  return check.condition && (check.subject || !source.subject) &&
         !llvm::is_contained(check.alsoRecurrent, nullptr);
}

static std::string toOneLine(StringRef text) {
  SmallVector<StringRef> words;
  llvm::SplitString(text, words);
  return llvm::join(words, " ");
}

static void warnAboutUntil(const Check &check, DiagnosticEngine &diags) {
  const Expr *found = nullptr;
  check.walk([&](const Expr &expr) {
    if (!found && expr.variable && expr.variable->clockKind == ClockKind::Until)
      found = &expr;
  });
  if (found)
    diags
        .warn(Warning::UntilAtEnd, found->range,
              "this is always 'inf' here, because the check looks at the last "
              "state of a run")
        .addHelp("test it in a spec, or use 'response'");
}

void Elaborator::addCheck(const syntax::Check &source) {
  llvm::SaveAndRestore inCheck(isInCheck, true);
  Check check{.name = source.name.text.empty() ? toOneLine(source.text)
                                               : source.name.text.str(),
              .source = {CheckSource::Query, source.text},
              .kind = source.kind,
              .range = source.range,
              .onMaximalRuns = source.onMaximalRuns,
              .feature = source.feature.str()};
  if (!elaborateCheck(source, check))
    return;
  if (!check.isLiveness())
    warnAboutUntil(check, diags);
  module.checks.push_back(std::move(check));
}

void Elaborator::addLabelCheck(const CheckSource &source,
                               ArrayRef<syntax::Name> labels) {
  SmallVector<const Expr *> tests;
  for (syntax::Name label : labels) {
    if (const Expr *test = getLabelTest(label.text, label.range)) {
      tests.push_back(test);
      continue;
    }
    std::vector<std::string> known;
    for (const Process &process : module.processes)
      for (const Location &location : process.locations)
        llvm::append_range(known, location.labels);
    diags.error(label.range, "no location has the label '{}'", label.text)
        .suggest(label.text, known);
  }
  bool isRecurrent = source.kind == CheckSource::RecurrentLabels;
  module.checks.push_back(
      {.name = (isRecurrent ? "recurrent " : "reachable ") + source.text,
       .source = source,
       .kind = isRecurrent ? Check::Recurrent : Check::Reachable,
       .range = labels.front().range.to(labels.back().range),
       .condition = context.fold(Op::And, tests)});
  // Each label must recur, though not all at the same moments.
  if (isRecurrent && tests.size() > 1) {
    module.checks.back().condition = tests[0];
    module.checks.back().alsoRecurrent.assign(tests.begin() + 1, tests.end());
  }
}
