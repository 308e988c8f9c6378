//===- CheckCommand.cpp ---------------------------------------------------===//
#include "Report.h"
#include "gtac/Witness/TraceFile.h"

using namespace gtac;

static const Edge &getEdge(const Witness &witness, EdgeRef ref) {
  return witness.module->processes[ref.process].edges[ref.edge];
}

static void printExplanation(Session &session, const CheckResult &result) {
  raw_ostream &os = session.out;
  const Witness &witness = *result.witness;
  if (result.deadlock) {
    os << "  No step is possible from here.\n";
    if (!result.deadlock->timeLimit.empty())
      os << "    waiting ends, because " << result.deadlock->timeLimit << '\n';
    for (const BlockedEdge &blocked : result.deadlock->edges)
      os << "    " << describe(*witness.module, blocked.edge) << ": "
         << blocked.reason << '\n';
  }
  if (!result.word)
    return;
  os << "  word:  " << describeWord(*result.word) << '\n';
  if (!result.word->decisive)
    return;
  auto [position, ref] = *result.word->decisive;
  SourceRange range = getEdge(witness, ref).range;
  os << fmt::format("  violated {} letter {}, by {}\n    {}\n",
                    result.check->kind == Check::Response ? "after" : "at",
                    position + 1, session.sources.describe(range),
                    session.sources.locate(range).lineText.trim());
}

static void writeExplanation(Session &session, llvm::json::OStream &json,
                             const CheckResult &result) {
  const Witness &witness = *result.witness;
  auto getPlace = [&](EdgeRef ref) {
    return session.sources.describe(getEdge(witness, ref).range);
  };
  if (result.deadlock)
    json.attributeArray("blocked_edges", [&] {
      for (const auto &[edge, reason] : result.deadlock->edges)
        json.value(llvm::json::Object{{"name", describe(*witness.module, edge)},
                                      {"place", getPlace(edge)},
                                      {"reason", reason}});
    });
  if (!result.word)
    return;
  json.attributeArray("word", [&] {
    for (const auto &[letter, time] : result.word->word)
      json.value(
          llvm::json::Object{{"letter", letter}, {"time", time.toString()}});
  });
  if (result.word->decisive)
    json.attribute("violated_edge", getPlace(result.word->decisive->second));
}

static void printResult(Session &session, const CheckResult &result) {
  using Colors = raw_ostream::Colors;
  raw_ostream &os = session.out;
  os << result.check->name << ": ";
  os.changeColor(result.verdict == Verdict::Holds   ? Colors::GREEN
                 : result.verdict == Verdict::Fails ? Colors::RED
                                                    : Colors::YELLOW,
                 /*Bold=*/true);
  os << (result.value.empty() ? toString(result.verdict)
                              : StringRef(result.value));
  os.resetColor();
  os << (result.verdict == Verdict::Unknown ? ": " + result.reason
                                            : describeScope(session, result));
  if (!result.engine.empty())
    os << fmt::format(" ({} engine, {})", result.engine,
                      describe(result.statistics, result.seconds));
  os << '\n';
  if (!result.witness)
    return;
  printTrace(os, *result.witness->module, result.witness->trace, maxShownSteps);
  printExplanation(session, result);
}

static void writeResult(Session &session, llvm::json::OStream &json,
                        const CheckResult &result) {
  json.attribute("name", result.check->name);
  json.attribute("verdict", toString(result.verdict));
  if (result.verdict == Verdict::Unknown)
    json.attribute("reason", result.reason);
  if (!result.value.empty())
    json.attribute("value", result.value);
  if (std::optional<int64_t> bound = session.request.check.clockBound)
    json.attribute("clock_bound", *bound);
  if (std::string period = describePeriod(session, result); !period.empty())
    json.attribute("period", period);
  json.attribute("engine", result.engine.empty() ? "none" : result.engine);
  writeStatistics(json, result.statistics, result.seconds);
  if (result.engine == "lazy" || result.engine == "symbolic") {
    json.attribute("refinements", result.statistics.refinements);
    json.attribute("predicates", result.statistics.predicates);
  }
  if (!result.witness)
    return;
  json.attribute("trace",
                 encodeTrace(*result.witness->module, result.witness->trace));
  writeExplanation(session, json, result);
}

ExitCode gtac::runCheck(Session &session) {
  std::optional<Module> module = session.load(session.request.load);
  if (!module)
    return ExitCode::Error;
  if (module->checks.empty()) {
    session.diags.error({}, "there is nothing to check")
        .addHelp("give a check with --query or --labels, or use 'gtac explore' "
                 "to visit "
                 "every state");
    return ExitCode::Error;
  }
  CheckOptions options = session.request.check;
  if (!session.request.certificatePath.empty()) {
    if (options.reduces || options.engine != Engine::Zone)
      session.errors << "gtac: note: a certificate needs the zone engine with "
                        "no reductions\n";
    options.engine = Engine::Zone;
    options.reduces = false;
    options.wantsProofs = true;
  }
  CheckOutcome outcome =
      runChecks(*module, options, session.budget, session.diags);
  session.budget.endProgress();
  if (outcome.error) {
    reportModelError(session, *outcome.error);
    savePage(session, outcome);
  }
  if (session.diags.hasErrors())
    return ExitCode::Error;
  session.diags.flush();

  std::vector<std::pair<const Check *, const Witness *>> runs;
  ExitCode code = ExitCode::Holds;
  for (const CheckResult &result : outcome.results) {
    if (result.witness)
      runs.emplace_back(result.check, &*result.witness);
    if (result.verdict != Verdict::Holds && code != ExitCode::Fails)
      code = result.verdict == Verdict::Fails ? ExitCode::Fails
                                              : ExitCode::Unknown;
    if (!session.request.wantsJson)
      printResult(session, result);
  }
  if (session.request.wantsJson)
    writeJson(session.out, [&](llvm::json::OStream &json) {
      json.attributeArray("checks", [&] {
        for (const CheckResult &result : outcome.results)
          json.object([&] { writeResult(session, json, result); });
      });
    });
  saveTraces(session, runs);
  savePage(session, outcome);
  if (options.wantsProofs)
    saveCertificate(session, outcome);
  return code;
}
