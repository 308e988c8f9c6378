//===- Regions.h - Questions about fractions --------------------*- C++ -*-===//
#ifndef GTAC_ENGINE_SAMPLED_REGIONS_H
#define GTAC_ENGINE_SAMPLED_REGIONS_H

// These take a network with plain clocks only, no diagonals and no stopwatches,
// and its unreduced, finite guard map with the negation of each constraint.

#include "gtac/Analysis/RunGoal.h"
#include "gtac/Semantics/Network.h"
#include "gtac/Support/Budget.h"

namespace gtac {
/// Whether some sampling period admits a run that meets the goal, whose
/// conditions are the network's. Its `always` tests no clock.
llvm::Expected<bool> admitsSomePeriod(const Network &network,
                                      const GuardMap &map, const RunGoal &goal,
                                      Budget &budget);

/// One clock difference relation: clock values on entering one location, and
/// those, primed, that a run can then have on entering another.
struct RelationCase {
  std::vector<std::string> before;
  std::vector<std::string> after;
  std::vector<std::string> links;
  auto operator<=>(const RelationCase &) const = default;
};

/// The two locations are given by process and number.
llvm::Expected<std::vector<RelationCase>>
getReachabilityRelation(const Network &network, const GuardMap &map,
                        std::pair<uint32_t, uint32_t> from,
                        std::pair<uint32_t, uint32_t> to, Budget &budget);
} // namespace gtac

#endif // GTAC_ENGINE_SAMPLED_REGIONS_H
