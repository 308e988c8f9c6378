//===- Interpolant.h - Few constraints that part two zones ------*- C++ -*-===//
#ifndef GTAC_ZONE_INTERPOLANT_H
#define GTAC_ZONE_INTERPOLANT_H

#include "gtac/Zone/Zone.h"

namespace gtac {
/// Returns as few constraints as possible that `inside` satisfies and that
/// together miss `outside`, each as weak as the others allow; or nothing if the
/// zones meet. Their clocks are always defined. This is Algorithm 1 of
/// Roussanaly, Sankur and Markey, "Abstraction refinement algorithms for timed
/// automata", 2019.
template <typename T>
std::optional<std::vector<Constraint>> findInterpolant(ZoneView<T> inside,
                                                       ZoneView<T> outside);
} // namespace gtac

#endif // GTAC_ZONE_INTERPOLANT_H
