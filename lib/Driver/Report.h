//===- Report.h - Pieces that several reports share -------------*- C++ -*-===//
#ifndef GTAC_LIB_DRIVER_REPORT_H
#define GTAC_LIB_DRIVER_REPORT_H

#include "gtac/Driver/Commands.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/raw_ostream.h"

namespace gtac {
/// A longer trace is shown in part; `--trace` and `replay` have all of it.
constexpr size_t maxShownSteps = 200;

/// Writes one object with the schema's version, on one line.
void writeJson(raw_ostream &os,
               function_ref<void(llvm::json::OStream &)> members);
std::string describe(const SearchStatistics &statistics, double seconds);
void writeStatistics(llvm::json::OStream &json,
                     const SearchStatistics &statistics, double seconds);

/// Writes the requested trace file, if there is a request and a run for it.
void saveTraces(Session &session,
                ArrayRef<std::pair<const Check *, const Witness *>> runs);

/// The period of a result, or "any"; empty in dense time.
std::string describePeriod(Session &session, const CheckResult &result);
/// The runs that a verdict is about, unless it is about all; to follow the
/// verdict.
std::string describeScope(Session &session, const CheckResult &result);
std::string describeWord(const WordReport &report);

/// Writes the page that `--report` asks for, if it does.
void savePage(Session &session, const CheckOutcome &outcome);
void saveCertificate(Session &session, CheckOutcome &outcome);
/// The lowered module as it was when a trace or a certificate was written.
std::optional<Module> rebuildModule(Session &session, const Provenance &file,
                                    ArrayRef<NamedCheck> named,
                                    CheckOptions lowering);

/// Shows the run to an error in the model, after its diagnostic, and saves it.
void reportModelError(Session &session, const ModelError &error);
/// Writes the file that `explore --dot` asks for.
void drawZoneGraph(Session &session, const Module &module);
} // namespace gtac

#endif // GTAC_LIB_DRIVER_REPORT_H
