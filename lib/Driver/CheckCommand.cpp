//===- CheckCommand.cpp ---------------------------------------------------===//
#include "Report.h"
#include "gtac/Witness/TraceFile.h"

using namespace gtac;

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
  if (result.verdict == Verdict::Unknown)
    os << ": " << result.reason;
  else if (std::optional<int64_t> bound = session.request.check.clockBound)
    os << " on runs with clocks bounded by " << *bound;
  if (!result.engine.empty())
    os << fmt::format(" ({} engine, {} visited, {} stored, {:.2f} s)",
                      result.engine, result.statistics.visited,
                      result.statistics.stored, result.seconds);
  os << '\n';
  if (result.witness)
    printTrace(os, *result.witness->module, result.witness->trace,
               maxShownSteps);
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
  json.attribute("engine", result.engine.empty() ? "none" : result.engine);
  writeStatistics(json, result.statistics, result.seconds);
  if (result.witness)
    json.attribute("trace",
                   encodeTrace(*result.witness->module, result.witness->trace));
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
  CheckOutcome outcome =
      runChecks(*module, session.request.check, session.budget, session.diags);
  session.budget.endProgress();
  if (outcome.error)
    reportModelError(session, *outcome.error);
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
  return code;
}
