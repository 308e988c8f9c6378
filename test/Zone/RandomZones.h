//===- RandomZones.h - Generators for the properties of zones ---*- C++ -*-===//
#ifndef GTAC_TEST_ZONE_RANDOMZONES_H
#define GTAC_TEST_ZONE_RANDOMZONES_H

#include "Reference/PlainZone.h"
#include "gtac/Zone/Simulation.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace gtac::test {
using reference::PlainZone;

/// Both ends are included, whatever size RapidCheck is at.
inline int pick(int least, int greatest) {
  return *rc::gen::resize(rc::kNominalSize,
                          rc::gen::inRange(least, greatest + 1));
}

inline Bound pickBound(int magnitude, bool allowsInfinite) {
  if (allowsInfinite && pick(0, 5) == 0)
    return pick(0, 1) ? Wide::finite : Wide::minusInf;
  return pick(-2 * magnitude, 2 * magnitude + 1);
}

/// With `isExtended`, clocks may be future clocks and may be undefined.
inline PlainZone pickUniverse(unsigned dim, bool isExtended) {
  std::vector<bool> isFuture(dim);
  for (unsigned x = 1; x < dim; ++x)
    isFuture[x] = isExtended && pick(0, 1);
  return {isFuture, std::vector<bool>(dim, isExtended)};
}

inline PlainZone pickSubset(PlainZone zone, int numCuts, int magnitude,
                            bool isExtended) {
  int last = static_cast<int>(zone.dim) - 1;
  for (int i = 0; i < numCuts; ++i) {
    PlainZone cut = zone;
    int x = pick(0, 2) ? pick(0, last) : 0;
    int y = pick(0, 2) ? pick(0, last) : 0;
    if (cut.constrain(x, y, pickBound(magnitude, isExtended)))
      zone = std::move(cut);
  }
  return zone;
}

template <typename T>
Zone<T> toZone(const PlainZone &plain, const Kernels<T> &kernels) {
  std::vector<T> entries(plain.entries.size() + kernelSlack, -77);
  std::transform(plain.entries.begin(), plain.entries.end(), entries.begin(),
                 Bounds<T>::template convert<Bound>);
  Zone<T> zone(kernels);
  zone.assign({entries.data(), plain.dim, plain.dim});
  return zone;
}

template <typename T> std::vector<Bound> getEntries(const Zone<T> &zone) {
  std::vector<T> packed(zone.getDim() * zone.getDim() + kernelSlack);
  zone.pack(packed.data());
  std::vector<Bound> entries(zone.getDim() * zone.getDim());
  std::transform(packed.begin(), packed.end() - kernelSlack, entries.begin(),
                 Wide::convert<T>);
  return entries;
}

/// Checks a property for each instruction set of this processor.
template <typename T, typename Property> void forAllKernels(Property property) {
  for (const auto &entry : getAllKernels<T>())
    EXPECT_TRUE(rc::check(entry.first, [&] { property(entry.second); }));
}

using Widths = testing::Types<int16_t, int32_t, int64_t>;
} // namespace gtac::test

#endif // GTAC_TEST_ZONE_RANDOMZONES_H
