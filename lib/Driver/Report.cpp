//===- Report.cpp ---------------------------------------------------------===//
#include "Report.h"
#include "gtac/Support/OutputFile.h"
#include "gtac/Witness/TraceFile.h"

using namespace gtac;

void gtac::writeJson(raw_ostream &os,
                     function_ref<void(llvm::json::OStream &)> members) {
  {
    llvm::json::OStream json(os);
    json.object([&] {
      json.attribute("schema", 1);
      members(json);
    });
  }
  os << '\n';
}

void gtac::writeStatistics(llvm::json::OStream &json,
                           const SearchStatistics &statistics, double seconds) {
  json.attribute("visited", statistics.visited);
  json.attribute("stored", statistics.stored);
  json.attribute("bytes", statistics.bytes);
  json.attribute("bytes_per_state",
                 statistics.bytes / std::max<uint64_t>(statistics.stored, 1));
  json.attribute("bound_bits", statistics.boundBits);
  json.attribute("threads", statistics.threads);
  json.attribute("reductions", llvm::json::Array(statistics.reductions));
  if (statistics.ranks != 0) {
    json.attribute("ranks", statistics.ranks);
    json.attribute("bytes_sent", statistics.bytesSent);
    json.attribute("most_stored_by_a_rank", statistics.mostStored);
  }
  json.attributeBegin("seconds");
  json.rawValue(fmt::format("{:.3f}", seconds));
  json.attributeEnd();
}

std::string gtac::describe(const SearchStatistics &statistics, double seconds) {
  // In a small search the fixed costs would be most of the figure.
  constexpr uint64_t many = 10000;
  std::string text = fmt::format("{} visited, {} stored", statistics.visited,
                                 statistics.stored);
  if (statistics.stored >= many)
    text +=
        fmt::format(" at {} bytes each", statistics.bytes / statistics.stored);
  if (statistics.refinements != 0)
    text += ", " + countOf(statistics.refinements, "refinement") + ", " +
            countOf(statistics.predicates, "predicate");
  if (statistics.ranks != 0)
    text += ", " + countOf(statistics.ranks, "rank");
  for (StringRef reduction : statistics.reductions)
    text += ", " + reduction.str();
  return fmt::format("{}, {:.2f} s", text, seconds);
}

std::string gtac::describePeriod(Session &session, const CheckResult &result) {
  const CheckOptions &options = session.request.check;
  Rational period =
      result.witness ? result.witness->trace.period : options.period;
  return period != 0 ? period.toString() : options.findsPeriod ? "any" : "";
}

std::string gtac::describeScope(Session &session, const CheckResult &result) {
  std::string text;
  if (std::optional<int64_t> bound = session.request.check.clockBound)
    text = fmt::format(" on runs with clocks bounded by {}", *bound);
  if (std::string period = describePeriod(session, result); !period.empty())
    text +=
        period == "any" ? " for every period" : " with the period " + period;
  return text;
}

std::string gtac::describeWord(const WordReport &report) {
  ArrayRef word = llvm::makeArrayRef(report.word).take_back(maxShownSteps);
  std::string text = word.empty()                       ? " (empty)"
                     : word.size() < report.word.size() ? " ..."
                                                        : "";
  for (const auto &[letter, time] : word)
    text += fmt::format(" ({}, {})", letter, time.toString());
  return text.substr(1);
}

void gtac::saveTraces(
    Session &session,
    ArrayRef<std::pair<const Check *, const Witness *>> runs) {
  const Request &request = session.request;
  if (request.tracePath.empty())
    return;
  if (runs.empty()) {
    session.errors << "gtac: note: there is no run to show, so '"
                   << request.tracePath << "' was not written\n";
    return;
  }
  TraceFile file{{request.load.defines, request.check.clockBound},
                 request.check.allowsZeno,
                 {}};
  for (auto [check, witness] : runs)
    file.runs.push_back(
        {check ? std::optional(NamedCheck{check->name, check->source})
               : std::nullopt,
         encodeTrace(*witness->module, witness->trace)});
  session.succeeds(
      writeFile(request.tracePath, [&](raw_ostream &os) { file.write(os); }));
}

std::optional<Module> gtac::rebuildModule(Session &session,
                                          const Provenance &file,
                                          ArrayRef<NamedCheck> named,
                                          CheckOptions lowering) {
  LoadOptions options{file.defines, {}, false};
  for (const NamedCheck &check : named)
    options.checks.push_back(check.source);
  std::optional<Module> module = session.load(options);
  if (!module)
    return std::nullopt;
  if (module->checks.size() != named.size()) {
    session.diags.error({},
                        "each entry of the file must name exactly one check");
    return std::nullopt;
  }
  lowering.clockBound = file.clockBound;
  std::vector<const Check *> checks;
  for (const Check &check : module->checks)
    checks.push_back(&check);
  for (const Check *check :
       checks.empty() ? std::vector<const Check *>(1) : checks) {
    if (std::optional<Refusal> refusal =
            findRefusal(*module, check, lowering)) {
      session.diags.error(refusal->range, "{}", refusal->getMessage());
      return std::nullopt;
    }
  }
  return lowerForChecks(*module, checks, lowering, session.diags);
}

void gtac::reportModelError(Session &session, const ModelError &error) {
  session.diags.flush();
  const Module *module = error.witness.module.get();
  const Trace &trace = error.witness.trace;
  session.errors << "This run leads to the error:\n";
  printTrace(session.errors, *module, trace, maxShownSteps);
  saveTraces(session, {{error.check, &error.witness}});
  if (session.request.wantsJson && trace.fault)
    writeJson(session.out, [&](llvm::json::OStream &json) {
      json.attribute("error", trace.fault->message);
      json.attribute("place", session.sources.describe(trace.fault->range));
      json.attribute("trace", encodeTrace(*module, trace));
    });
}
