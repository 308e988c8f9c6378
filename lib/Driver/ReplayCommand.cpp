//===- ReplayCommand.cpp --------------------------------------------------===//
#include "Report.h"
#include "gtac/Witness/TraceFile.h"

using namespace gtac;

static llvm::Expected<Trace> judge(const Module &module,
                                   const TraceFile::Run &run, bool allowsZeno) {
  llvm::Expected<Trace> trace = decodeTrace(module, run.content);
  if (!trace)
    return trace;
  if (llvm::Error failure = replay(
          module, run.check ? &module.checks[0] : nullptr, *trace, allowsZeno))
    return failure;
  if (llvm::Error failure = compareTrace(module, *trace, run.content))
    return failure;
  return trace;
}

/// The module as it was when the run was found.
static std::optional<Module> rebuild(Session &session, const TraceFile &file,
                                     const TraceFile::Run &run) {
  LoadOptions options{file.defines, {}, false};
  if (run.check)
    options.checks.push_back(*run.check);
  std::optional<Module> module = session.load(options);
  if (!module)
    return std::nullopt;
  if (run.check && module->checks.size() != 1) {
    session.diags.error({}, "a run must name exactly one check");
    return std::nullopt;
  }
  std::vector<const Check *> checks;
  if (run.check)
    checks.push_back(module->checks.data());
  CheckOptions lowering{.clockBound = file.clockBound,
                        .allowsZeno = file.allowsZeno,
                        .period = run.content.get("period") ? 1 : 0};
  if (auto refusal =
          findRefusal(*module, run.check ? checks[0] : nullptr, lowering)) {
    session.diags.error(refusal->range, "{}", refusal->getMessage());
    return std::nullopt;
  }
  return lowerForChecks(*module, checks, lowering, session.diags);
}

ExitCode gtac::runReplay(Session &session) {
  const Request &request = session.request;
  const SourceFile *text = session.read(request.tracePath);
  if (!text)
    return ExitCode::Error;
  llvm::Expected<TraceFile> file = TraceFile::parse(text->text);
  if (!file) {
    session.diags.error({}, "cannot replay '{}': {}", text->name,
                        toString(file.takeError()));
    return ExitCode::Error;
  }
  llvm::json::Array verdicts;
  ExitCode code = ExitCode::Holds;
  for (const TraceFile::Run &run : file->runs) {
    std::optional<Module> module = rebuild(session, *file, run);
    if (!module)
      return ExitCode::Error;
    std::string name = run.check ? run.checkName : "error";
    llvm::Expected<Trace> trace = judge(*module, run, file->allowsZeno);
    llvm::json::Object verdict{{"name", name},
                               {"valid", static_cast<bool>(trace)}};
    if (trace && !trace->isPeriodic)
      verdict["loop_checked"] = false;
    if (!trace) {
      std::string reason = toString(trace.takeError());
      session.errors << "gtac: the run for '" << name
                     << "' is rejected: " << reason << '\n';
      verdict["reason"] = reason;
      code = ExitCode::Fails;
    } else if (!request.wantsJson) {
      session.out
          << name << ": the run of " << countOf(trace->steps.size(), "step")
          << (trace->isPeriodic
                  ? " is valid\n"
                  : " is valid; that its loop can go on is not checked\n");
      if (run.check && run.check->text != name)
        session.out << "  check: " << run.check->text << '\n';
      printTrace(session.out, *module, *trace);
      if (trace->fault)
        session.out << "  error: " << trace->fault->message << '\n';
    }
    verdicts.push_back(std::move(verdict));
  }
  if (request.wantsJson)
    writeJson(session.out, [&](llvm::json::OStream &json) {
      json.attribute("runs", std::move(verdicts));
    });
  return code;
}
