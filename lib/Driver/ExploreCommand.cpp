//===- ExploreCommand.cpp -------------------------------------------------===//
#include "Report.h"

using namespace gtac;

namespace {
/// A location never reached, or an edge never taken.
struct Unused {
  std::string name;
  std::string place;
};
} // namespace

static void printUnused(raw_ostream &os, StringRef title,
                        ArrayRef<Unused> items) {
  os << title << ": " << (items.empty() ? "none" : std::to_string(items.size()))
     << '\n';
  for (const Unused &item : items)
    os << "  " << item.place << ": " << item.name << '\n';
}

static void writeUnused(llvm::json::OStream &json, StringRef key,
                        ArrayRef<Unused> items) {
  json.attributeArray(key, [&] {
    for (const Unused &item : items)
      json.value(
          llvm::json::Object{{"name", item.name}, {"place", item.place}});
  });
}

static void findUnused(Session &session, const Module &module,
                       const SearchResult &search,
                       std::vector<Unused> &locations,
                       std::vector<Unused> &edges) {
  for (uint32_t index = 0; index < module.processes.size(); ++index) {
    const Process &process = module.processes[index];
    for (auto [location, isReached] :
         llvm::zip(process.locations, search.reachedLocations[index]))
      if (!isReached)
        locations.push_back({process.name + "." + location.name,
                             session.sources.describe(location.range)});
    // An edge with a selection counts as taken if any of its copies is.
    std::set<SourceRange> accounted;
    for (auto [edge, isTaken] :
         llvm::zip(process.edges, search.takenEdges[index]))
      if (isTaken)
        accounted.insert(edge.range);
    for (uint32_t i = 0; i < process.edges.size(); ++i)
      if (accounted.insert(process.edges[i].range).second)
        edges.push_back({describe(module, {index, i}),
                         session.sources.describe(process.edges[i].range)});
  }
}

ExitCode gtac::runExplore(Session &session) {
  const Request &request = session.request;
  std::optional<Module> module =
      session.load({request.load.defines, {}, false});
  if (!module)
    return ExitCode::Error;
  Exploration result =
      explore(*module, request.check, session.budget, session.diags);
  session.budget.endProgress();
  if (result.error)
    reportModelError(session, *result.error);
  else if (!request.dotPath.empty() && !session.diags.hasErrors() &&
           result.search.stopReason.empty())
    drawZoneGraph(session, *module);
  if (session.diags.hasErrors())
    return ExitCode::Error;
  session.diags.flush();

  const SearchStatistics &statistics = result.search.statistics;
  const std::string &reason = result.search.stopReason;
  std::vector<Unused> locations;
  std::vector<Unused> edges;
  if (reason.empty())
    findUnused(session, *module, result.search, locations, edges);
  if (request.wantsJson) {
    writeJson(session.out, [&](llvm::json::OStream &json) {
      json.attribute("complete", reason.empty());
      json.attribute(reason.empty() ? "discrete_states"
                                    : "discrete_states_so_far",
                     statistics.discreteStates);
      writeStatistics(json, statistics, result.seconds);
      if (request.check.clockBound)
        json.attribute("clock_bound", *request.check.clockBound);
      if (!reason.empty()) {
        json.attribute("verdict", "unknown");
        return json.attribute("reason", reason);
      }
      writeUnused(json, "unreached_locations", locations);
      writeUnused(json, "dead_edges", edges);
    });
    return reason.empty() ? ExitCode::Holds : ExitCode::Unknown;
  }
  if (!reason.empty())
    session.out << "unknown: " << reason << "; the counts are those so far\n";
  if (request.check.period != 0)
    session.out << "time is sampled with the period "
                << request.check.period.toString() << '\n';
  if (request.check.clockBound)
    session.out << "only runs with clocks bounded by "
                << *request.check.clockBound << " count\n";
  session.out << fmt::format(
      "{} ({})\n", countOf(statistics.discreteStates, "discrete state"),
      describe(statistics, result.seconds));
  if (!reason.empty())
    return ExitCode::Unknown;
  printUnused(session.out, "locations never reached", locations);
  printUnused(session.out, "edges never taken", edges);
  return ExitCode::Holds;
}
