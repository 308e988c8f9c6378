//===- Passes.cpp - The registry ------------------------------------------===//
#include "gtac/Transforms/Passes.h"
#include "gtac/Support/Limits.h"

using namespace gtac;

template <void (*Run)(Module &)>
static void adapt(Module &module, StringRef, DiagnosticEngine &) {
  Run(module);
}

template <void (*Run)(Module &, DiagnosticEngine &)>
static void adapt(Module &module, StringRef, DiagnosticEngine &diags) {
  Run(module, diags);
}

static void runBoundClocks(Module &module, StringRef argument,
                           DiagnosticEngine &diags) {
  int64_t bound = 0;
  if (argument.getAsInteger(10, bound) ||
      !Interval{0, limits::clockConstant}.contains(bound))
    diags.error({}, "a clock bound is an integer from 0 to 2^50, not '{}'",
                argument);
  else
    boundClocks(module, bound);
}

ArrayRef<Pass> gtac::getPasses() {
  static const std::vector<Pass> passes = {
      {"fold-constants", "Replace what never changes by its value", "",
       adapt<foldConstants>},
      {"bound-clocks", "Keep only the runs on which no clock exceeds B", "B",
       runBoundClocks},
  };
  return passes;
}

static bool isValid(const Module &module, DiagnosticEngine &diags) {
  if (diags.hasErrors())
    return false;
  if (llvm::Error failure = verify(module))
    diags.error(std::move(failure));
  return !diags.hasErrors();
}

bool gtac::runPasses(Module &module, ArrayRef<std::string> pipeline,
                     DiagnosticEngine &diags) {
  for (StringRef item : pipeline) {
    if (!isValid(module, diags))
      return false;
    StringRef name = item.split('=').first;
    const Pass *pass = llvm::find_if(
        getPasses(), [&](const Pass &p) { return p.name == name; });
    if (pass == getPasses().end()) {
      std::vector<std::string> names;
      for (const Pass &known : getPasses())
        names.push_back(known.name.str());
      diags.error({}, "there is no pass '{}'", name)
          .addHelp("'gtac opt --list-passes' lists them")
          .suggest(name, names);
    } else if (pass->argument.empty() && item != name) {
      diags.error({}, "the pass '{}' takes no argument", name);
    } else {
      pass->run(module, item.split('=').second, diags);
    }
  }
  return isValid(module, diags);
}
