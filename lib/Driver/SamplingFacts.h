//===- SamplingFacts.h - What 'analyze' says of sampled time ----*- C++ -*-===//
#ifndef GTAC_LIB_DRIVER_SAMPLINGFACTS_H
#define GTAC_LIB_DRIVER_SAMPLINGFACTS_H

#include "Report.h"
#include "gtac/Engine/Sampled/Regions.h"

namespace gtac {
/// The period at which sampling reaches all that dense time does, or 0 if the
/// model or the condition, which may be null, is not closed.
int64_t getLosslessPeriod(const ClockEffects &effects, const Expr *condition);

struct SamplingFacts {
  int64_t losslessPeriod = 0;
  std::optional<std::vector<RelationCase>> relation;

  /// `effects` are those of `module` after lowering.
  static SamplingFacts compute(Session &session, const Module &module,
                               const ClockEffects &effects);
  void print(raw_ostream &os) const;
  void write(llvm::json::OStream &json) const;
};
} // namespace gtac

#endif // GTAC_LIB_DRIVER_SAMPLINGFACTS_H
