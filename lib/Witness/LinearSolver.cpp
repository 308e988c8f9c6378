//===- LinearSolver.cpp - The only file that uses Z3 ----------------------===//
// Z3 takes longer to load than most checks take to run, so it is opened when it
// is first needed. It is given text, which needs few of its functions.

#include "Timing.h"
#include "gtac/Support/Source.h"
#include "llvm/ADT/StringExtras.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <z3.h>

using namespace gtac;

static llvm::Expected<std::string> askZ3(const std::string &script) {
  static void *library = dlopen(GTAC_Z3_LIBRARY, RTLD_NOW);
  if (!library)
    return makeError("Z3, which confirms runs with stopwatches, cannot be "
                     "loaded as " GTAC_Z3_LIBRARY);
#define GTAC_Z3(name) reinterpret_cast<decltype(&(name))>(dlsym(library, #name))
  Z3_config config = GTAC_Z3(Z3_mk_config)();
  Z3_context context = GTAC_Z3(Z3_mk_context)(config);
  GTAC_Z3(Z3_set_error_handler)(context, nullptr);
  std::string answer = GTAC_Z3(Z3_eval_smtlib2_string)(context, script.c_str());
  GTAC_Z3(Z3_del_context)(context);
  GTAC_Z3(Z3_del_config)(config);
#undef GTAC_Z3
  return answer;
}

llvm::Expected<Timing::Times> Timing::solveLinear() const {
  std::string script = "(set-option :timeout 20000) (set-logic QF_LRA)\n";
  std::string names;
  for (Instant at = 0; at < arcs.size(); ++at) {
    script += fmt::format("(declare-const t{} Real)\n", at);
    names += fmt::format(" t{}", at);
  }
  script += "(assert (= t0 0))\n";
  for (Instant at = 0; at < arcs.size(); ++at)
    for (const Arc &arc : arcs[at])
      if (isFinite[at] && isFinite[arc.later])
        script += fmt::format("(assert ({} (- t{} t{}) (- {} {})))\n",
                              arc.isStrict ? ">" : ">=", arc.later, at,
                              std::max<Rational::Integer>(arc.gap, 0),
                              std::max<Rational::Integer>(-arc.gap, 0));
  for (auto [origin, moved, from, to] : slides)
    script += fmt::format("(assert (= (- t{} t{}) (- t{} t{})))\n", moved,
                          origin, to, from);
  llvm::Expected<std::string> answer =
      askZ3(script + "(check-sat) (get-value (" + names + "))");
  if (!answer)
    return answer.takeError();
  if (!StringRef(*answer).startswith("sat"))
    return makeError("no times satisfy the run's constraints");
  // Each value is `(tN a)` or `(tN (/ a b))`, where a number may end in `.0`.
  SmallVector<StringRef> words;
  llvm::SplitString(StringRef(*answer).drop_front(3), words, "() \n/");
  Times times;
  bool isDivisor = false;
  bool isNegative = false;
  for (StringRef word : words) {
    word.consume_back(".0");
    Rational number = Rational::parse(word).value_or(Rational::getInfinity(0));
    if (word.startswith("t"))
      isDivisor = isNegative = false;
    else if (word == "-")
      isNegative = true;
    else if (std::exchange(isDivisor, true))
      times.back() = times.back() / number;
    else
      times.push_back(isNegative ? -number : number);
  }
  if (times.size() != arcs.size() ||
      llvm::any_of(times, [](const Rational &t) { return !t.isFinite(); }))
    return makeError("the times of the run are too fine to compute with");
  return times;
}
