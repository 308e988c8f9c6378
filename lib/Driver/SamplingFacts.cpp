//===- SamplingFacts.cpp --------------------------------------------------===//
#include "SamplingFacts.h"
#include "Decider.h"
#include "llvm/ADT/StringExtras.h"

using namespace gtac;

/// Lemma 5.3 of Krcal and Pelanek. A priority negates guards, which opens them.
int64_t gtac::getLosslessPeriod(const ClockEffects &effects,
                                const Expr *condition) {
  bool closed =
      !effects.module.hasStopwatches() && !effects.module.hasPriorities();
  auto visit = [&](const ClockEffect &effect) {
    for (const ClockAtom &atom : effect.atoms)
      closed &= Wide::isInfinite(atom.lo) || !Wide::isStrict(atom.lo);
  };
  effects.walk(visit);
  if (condition)
    visit(effects.getTest(condition));
  return closed ? effects.getTimeUnit(condition ? ArrayRef(condition)
                                                : ArrayRef<const Expr *>())
                : 0;
}

static std::pair<uint32_t, uint32_t> findLocation(const Module &module,
                                                  const std::string &name,
                                                  DiagnosticEngine &diags) {
  std::vector<std::string> names;
  for (uint32_t process = 0; process < module.processes.size(); ++process)
    for (uint32_t at = 0; at < module.processes[process].locations.size(); ++at)
      if (names.emplace_back(module.processes[process].name + "." +
                             module.processes[process].locations[at].name) ==
          name)
        return {process, at};
  diags.error({}, "there is no location '{}'", name)
      .addHelp("name two, as in --relation P.idle..P.busy")
      .suggest(name, names);
  return {};
}

static llvm::Expected<std::vector<RelationCase>>
findRelation(Session &session, const Module &source) {
  auto from = findLocation(source, session.request.relation[0], session.diags);
  auto to = findLocation(source, session.request.relation[1], session.diags);
  llvm::Expected<Module> module = prepareForRegions(source);
  if (!module)
    return module.takeError();
  ClockEffects effects(*module);
  GuardMap map = GuardMap::compute(
      effects, {.isReduced = false, .preservesDeadlock = true});
  if (!map.growths.empty())
    return makeError(
        "its clock updates leave no bound on the clocks that matter");
  if (session.diags.hasErrors())
    return std::vector<RelationCase>();
  return getReachabilityRelation(Network(effects, {}), map, from, to,
                                 session.budget);
}

SamplingFacts SamplingFacts::compute(Session &session, const Module &module,
                                     const ClockEffects &effects) {
  SamplingFacts facts{getLosslessPeriod(effects, nullptr), {}};
  if (session.request.relation.empty())
    return facts;
  if (llvm::Expected<std::vector<RelationCase>> relation =
          findRelation(session, module))
    facts.relation = std::move(*relation);
  else
    session.diags.error({}, "cannot compute the relation: {}",
                        toString(relation.takeError()));
  return facts;
}

void SamplingFacts::print(raw_ostream &os) const {
  if (losslessPeriod != 0)
    os << "the model is closed: sampling with the period " << losslessPeriod
       << " reaches all the locations and data that dense time does\n";
  if (!relation)
    return;
  os << "relation: " << countOf(relation->size(), "case") << '\n';
  auto list = [](ArrayRef<std::string> parts) {
    return parts.empty() ? "true" : llvm::join(parts, ", ");
  };
  for (const auto &[before, after, links] : *relation)
    os << "  from " << list(before) << " to " << list(after)
       << (links.empty() ? "" : " with " + list(links)) << '\n';
}

void SamplingFacts::write(llvm::json::OStream &json) const {
  json.attribute("closed", losslessPeriod != 0);
  if (losslessPeriod != 0)
    json.attribute("lossless_period", losslessPeriod);
  if (relation)
    json.attributeArray("relation", [&] {
      for (const auto &[before, after, links] : *relation)
        json.value(llvm::json::Object{
            {"from", before}, {"to", after}, {"with", links}});
    });
}
