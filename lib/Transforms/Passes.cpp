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
      {"lower-patterns",
       "Turn response, separation and precedence into observers", "",
       adapt<lowerPatterns>},
      {"determinize-specs",
       "Make each event-clock spec deterministic and complete", "",
       adapt<determinizeSpecs>},
      {"complement-specs",
       "Turn 'satisfies S' into 'never' the complement of S", "",
       adapt<complementSpecs>},
      {"attach-specs",
       "Turn 'never S' into an observer and a check on its locations", "",
       adapt<attachSpecs>},
      {"lower-event-clocks",
       "Turn 'since' and 'until' into history and future clocks", "",
       adapt<lowerEventClocks>},
      {"lower-timers", "Turn timers into future clocks", "",
       adapt<lowerTimers>},
      {"lower-safety", "Turn 'always' and 'deadlock_free' into 'never'", "",
       adapt<lowerSafety>},
      {"prune-dead-edges", "Erase edges that can never be taken", "",
       adapt<pruneDeadEdges>},
      {"drop-dead-clocks", "Erase clocks that nothing reads", "",
       adapt<dropDeadClocks>},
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
