//===- SamplingFacts.h - What 'analyze' says of sampled time ----*- C++ -*-===//
#ifndef GTAC_LIB_DRIVER_SAMPLINGFACTS_H
#define GTAC_LIB_DRIVER_SAMPLINGFACTS_H

#include "Report.h"
#include "gtac/Engine/Sampled/Regions.h"

namespace gtac {
struct SamplingFacts {
  /// Of a closed model, the period at which sampling loses nothing; else 0.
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
