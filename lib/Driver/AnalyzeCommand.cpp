//===- AnalyzeCommand.cpp -------------------------------------------------===//
#include "Report.h"
#include "SamplingFacts.h"
#include "gtac/Analysis/Decidability.h"
#include "llvm/ADT/StringExtras.h"

using namespace gtac;

namespace {
/// The guard map at one location, in words.
struct Entry {
  struct ClockBounds {
    std::string clock;
    std::optional<int64_t> lower;
    std::optional<int64_t> upper;
    bool isExact;
  };

  std::string place;
  std::vector<std::string> guards;
  std::vector<ClockBounds> bounds;
  std::vector<std::string> unreduced;
};

/// Of the model together with a check that has clock constraints of its own.
struct CheckFacts {
  std::string name;
  Decidability decidability;
  int64_t losslessPeriod;
};

struct Facts {
  std::vector<std::pair<StringRef, uint64_t>> sizes;
  std::vector<std::string> classes;
  Decidability decidability;
  std::vector<Entry> entries;
  bool isUnreducedFinite = true;
  SamplingFacts sampling;
  std::vector<CheckFacts> checks;
};
} // namespace

static std::vector<std::pair<StringRef, uint64_t>>
getSizes(const Module &module) {
  uint64_t locations = 0;
  uint64_t edges = 0;
  for (const Process &process : module.processes) {
    locations += process.locations.size();
    edges += process.edges.size();
  }
  uint64_t clocks = 0;
  uint64_t integers = 0;
  uint64_t channels = 0;
  module.forEachVariable([&](const Variable &variable) {
    if (variable.storage == Variable::State)
      (variable.isClock()     ? clocks
       : variable.isChannel() ? channels
                              : integers) += variable.type->size;
  });
  return {{"processes", module.processes.size()},
          {"locations", locations},
          {"edges", edges},
          {"clocks", clocks},
          {"integers", integers},
          {"channels", channels},
          {"syncs", module.syncs.size()}};
}

static std::vector<std::string> getClasses(const Module &module,
                                           const Decidability &facts) {
  std::set<ClockKind> kinds;
  module.forEachVariable([&](const Variable &variable) {
    if (variable.isClock())
      kinds.insert({variable.clockKind, variable.loweredFrom});
  });
  std::vector<std::string> classes;
  auto addIf = [&](bool applies, StringRef name) {
    if (applies)
      classes.push_back(name.str());
  };
  addIf(facts.hasDiagonals, "diagonal");
  addIf(facts.hasUpdates,
        facts.isBoundedSubtraction ? "bounded subtraction" : "updatable");
  addIf(kinds.contains(ClockKind::Since) || kinds.contains(ClockKind::Until),
        "event-clock");
  addIf(kinds.contains(ClockKind::Timer), "timers");
  addIf(kinds.contains(ClockKind::Stopwatch), "stopwatches");
  addIf(facts.hasUndefinedClocks,
        facts.unsafeReleases.empty() ? "safe" : "unsafe");
  addIf(classes.empty(), "classical");
  return classes;
}

static std::vector<std::string> describe(const LocalGuards &guards,
                                         const ClockTable &clocks) {
  std::vector<std::string> texts;
  for (const Constraint &constraint : guards.getConstraints())
    texts.push_back(clocks.toString(constraint));
  return texts;
}

static Entry describe(const std::string &place, const LocalGuards &guards,
                      const LocalGuards &unreduced, const ClockTable &clocks) {
  Entry entry{place, describe(guards, clocks), {}, describe(unreduced, clocks)};
  for (const ClockNeeds &needs : guards.clocks) {
    Entry::ClockBounds &bounds = entry.bounds.emplace_back();
    bounds.clock = clocks.getName(needs.clock);
    bounds.isExact = needs.lower == Wide::minusInf;
    if (!Wide::isInfinite(needs.lower))
      bounds.lower = -Wide::getConstant(needs.lower);
    if (!Wide::isInfinite(needs.upper))
      bounds.upper = Wide::getConstant(needs.upper);
  }
  return entry;
}

static void addGuardMap(const ClockEffects &effects, const GuardMap &map,
                        Facts &facts) {
  GuardMap unreduced = GuardMap::compute(effects, {.isReduced = false});
  facts.isUnreducedFinite = unreduced.growths.empty();
  const std::vector<Process> &processes = effects.module.processes;
  for (size_t p = 0; p < processes.size(); ++p)
    for (size_t l = 0; l < processes[p].locations.size(); ++l)
      facts.entries.push_back(describe(
          processes[p].name + "." + processes[p].locations[l].name,
          map.locations[p][l], unreduced.locations[p][l], effects.clocks));
  if (!map.everywhere.clocks.empty())
    facts.entries.push_back(describe("everywhere", map.everywhere,
                                     unreduced.everywhere, effects.clocks));
}

static std::optional<CheckFacts>
analyzeCheck(const Module &module, const Check &check, Session &session) {
  const CheckOptions &options = session.request.check;
  if (check.isLiveness() || check.kind == Check::Sup ||
      check.kind == Check::Inf ||
      !(check.readsLetters() || check.mentionsDeadlock() ||
        (check.condition && check.condition->testsClocks)) ||
      findRefusal(module, &check, options))
    return std::nullopt;
  std::optional<Module> lowered =
      lowerForChecks(module, &check, options, session.diags);
  if (!lowered)
    return std::nullopt;
  ClockEffects effects(*lowered);
  const Expr *condition = lowered->checks[0].condition;
  GuardMapOptions mapOptions;
  mapOptions.conditions = {condition};
  mapOptions.preservesDeadlock = check.mentionsDeadlock();
  GuardMap map = GuardMap::compute(effects, mapOptions);
  return CheckFacts{
      check.name, Decidability::compute(effects, map, condition),
      check.mentionsDeadlock() ? 0 : getLosslessPeriod(effects, condition)};
}

static void print(raw_ostream &os, const Decidability &facts) {
  os << "the search " << (facts.isSureToEnd ? "is sure to" : "may not")
     << " end: " << facts.reason << '\n';
}

static void print(raw_ostream &os, const Facts &facts) {
  for (auto [name, count] : facts.sizes)
    os << name << ": " << count << '\n';
  os << "class: " << llvm::join(facts.classes, ", ") << '\n';
  print(os, facts.decidability);
  facts.sampling.print(os);
  for (const auto &[name, decidability, period] : facts.checks) {
    print(os << "with the check '" << name << "'\n  ", decidability);
    if (period != 0)
      os << "  sampling with the period " << period << " keeps its verdict\n";
    else if (facts.sampling.losslessPeriod != 0)
      os << "  sampling may change its verdict\n";
  }
  auto list = [](ArrayRef<std::string> items) {
    return items.empty() ? "none" : llvm::join(items, ", ");
  };
  auto show = [](std::optional<int64_t> bound) {
    return bound ? std::to_string(*bound) : "-";
  };
  for (const Entry &entry : facts.entries) {
    std::vector<std::string> bounds;
    for (const auto &[clock, lower, upper, isExact] : entry.bounds)
      bounds.push_back(isExact ? clock + " exact"
                               : fmt::format("{} L={} U={}", clock, show(lower),
                                             show(upper)));
    os << entry.place << "\n  guards:    " << list(entry.guards)
       << "\n  LU bounds: " << list(bounds) << "\n  unreduced: "
       << (facts.isUnreducedFinite ? list(entry.unreduced) : "infinite")
       << '\n';
  }
}

static void write(llvm::json::OStream &json, const Facts &facts) {
  for (auto [name, count] : facts.sizes)
    json.attribute(name, count);
  json.attribute("classes", facts.classes);
  json.attribute("sure_to_end", facts.decidability.isSureToEnd);
  json.attribute("reason", facts.decidability.reason);
  facts.sampling.write(json);
  json.attributeArray("checks", [&] {
    for (const auto &[name, decidability, period] : facts.checks) {
      llvm::json::Object fields{{"name", name},
                                {"sure_to_end", decidability.isSureToEnd},
                                {"reason", decidability.reason},
                                {"closed", period != 0}};
      if (period != 0)
        fields["lossless_period"] = period;
      json.value(std::move(fields));
    }
  });
  if (facts.entries.empty())
    return;
  using llvm::json::Value;
  auto orNull = [](std::optional<int64_t> bound) {
    return bound ? Value(*bound) : Value(nullptr);
  };
  json.attributeArray("guard_map", [&] {
    for (const Entry &entry : facts.entries) {
      llvm::json::Object bounds;
      for (const auto &[clock, lower, upper, isExact] : entry.bounds)
        bounds[clock] = llvm::json::Object{{"lower", orNull(lower)},
                                           {"upper", orNull(upper)},
                                           {"exact", isExact}};
      json.value(llvm::json::Object{{"location", entry.place},
                                    {"guards", entry.guards},
                                    {"bounds", std::move(bounds)},
                                    {"unreduced", facts.isUnreducedFinite
                                                      ? Value(entry.unreduced)
                                                      : Value(nullptr)}});
    }
  });
}

ExitCode gtac::runAnalyze(Session &session) {
  const Request &request = session.request;
  std::optional<Module> whole = session.loadDespiteOwnChecks();
  std::optional<Module> module =
      whole ? std::optional(keepOnly(*whole, nullptr)) : std::nullopt;
  std::optional<Module> lowered =
      module ? lowerForChecks(*module, {}, request.check, session.diags)
             : std::nullopt;
  if (!lowered)
    return ExitCode::Error;
  ClockEffects effects(*lowered);
  GuardMap map = GuardMap::compute(effects, {});
  Facts facts{.sizes = getSizes(*module),
              .decidability = Decidability::compute(effects, map, {})};
  facts.classes = getClasses(*module, facts.decidability);
  facts.sampling = SamplingFacts::compute(session, *module, effects);
  for (const Check &check : whole->checks)
    if (std::optional<CheckFacts> own = analyzeCheck(*whole, check, session))
      facts.checks.push_back(std::move(*own));
  if (session.diags.hasErrors())
    return ExitCode::Error;
  warnIfEndless(effects, map, facts.decidability, session.diags);
  session.diags.flush();
  if (request.showsGuardMap)
    addGuardMap(effects, map, facts);
  if (request.wantsJson)
    writeJson(session.out,
              [&](llvm::json::OStream &json) { write(json, facts); });
  else
    print(session.out, facts);
  return ExitCode::Holds;
}
