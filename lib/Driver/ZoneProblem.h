//===- ZoneProblem.h - One run of the zone engine ---------------*- C++ -*-===//
#ifndef GTAC_LIB_DRIVER_ZONEPROBLEM_H
#define GTAC_LIB_DRIVER_ZONEPROBLEM_H

#include "gtac/Driver/Checker.h"

namespace gtac {
/// A lowered module with the analyses that searching it needs.
class ZoneProblem {
public:
  ZoneProblem(Module lowered, const CheckOptions &options, Budget &budget,
              DiagnosticEngine &diags);

  const Module &getModule() const { return *module; }
  const ClockEffects &getEffects() const { return effects; }
  Budget &getBudget() const { return budget; }

  /// Searches for the conditions of the module's checks, which `goals` index in
  /// order. `extraConditions` only refine the simulation.
  SearchResult search(ArrayRef<Goal> goals,
                      ArrayRef<const Expr *> extraConditions = {});

  /// Gives a run its times and replays it, which also checks the engine.
  llvm::Expected<Witness> makeWitness(const SymbolicRun &run,
                                      const Check *check) const;

  /// Reports the error in the model that ended a search, if one did.
  std::optional<ModelError> reportFault(const SearchResult &result,
                                        ArrayRef<const Check *> originals);

private:
  std::shared_ptr<const Module> module;
  ClockEffects effects;
  const CheckOptions &options;
  Budget &budget;
  DiagnosticEngine &diags;
};

} // namespace gtac

#endif // GTAC_LIB_DRIVER_ZONEPROBLEM_H
