//===- Antichain.h - Zones of which none covers another ---------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_LIVENESS_ANTICHAIN_H
#define GTAC_LIB_ENGINE_LIVENESS_ANTICHAIN_H

#include "gtac/Zone/Simulation.h"

#include <cstring>

namespace gtac {
/// Refers to zones that outlive it, all of one discrete state.
template <typename T> class Antichain {
public:
  bool covers(Simulation<T> &simulation, const GuardSet<T> &guards,
              const void *signature, const T *zone) const {
    for (uint32_t remaining = zones.size(); remaining != 0;) {
      auto [index, order] =
          simulation.scan(signature, signatures.data(), remaining, guards);
      if (order == Incomparable)
        break;
      if ((order & Below) && simulates(simulation, guards, zones[index], zone))
        return true;
      remaining = index;
    }
    return false;
  }

  /// Adds a zone that is not covered, and calls `onRemoved` for each that it
  /// covers.
  template <typename OnRemoved>
  void add(Simulation<T> &simulation, const GuardSet<T> &guards,
           const void *signature, const T *zone, OnRemoved onRemoved) {
    size_t bytes = guards.signatureBytes;
    for (uint32_t remaining = zones.size(); remaining != 0;) {
      auto [index, order] =
          simulation.scan(signature, signatures.data(), remaining, guards);
      if (order == Incomparable)
        break;
      remaining = index;
      if (!(order & Above) ||
          !simulates(simulation, guards, zone, zones[index]))
        continue;
      onRemoved(zones[index]);
      zones[index] = zones.back();
      zones.pop_back();
      std::memmove(&signatures[index * bytes],
                   &signatures[zones.size() * bytes], bytes);
    }
    signatures.resize((zones.size() + 1) * bytes);
    std::memcpy(&signatures[zones.size() * bytes], signature, bytes);
    zones.push_back(zone);
  }

  /// Of two zones whose signatures are in that order.
  static bool simulates(Simulation<T> &simulation, const GuardSet<T> &guards,
                        const T *large, const T *small) {
    return guards.diagonals.empty() ||
           simulation.simulatesWithDiagonals({large, guards.dim, guards.dim},
                                             {small, guards.dim, guards.dim},
                                             guards);
  }

private:
  std::vector<char> signatures;
  std::vector<const T *> zones;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_LIVENESS_ANTICHAIN_H
