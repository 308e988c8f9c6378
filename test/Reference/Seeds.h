//===- Seeds.h - How many random models a test tries ------------*- C++ -*-===//
#ifndef GTAC_TEST_REFERENCE_SEEDS_H
#define GTAC_TEST_REFERENCE_SEEDS_H

#include <cstdlib>

namespace gtac::reference {
/// GTAC_TEST_SCALE multiplies the count, for a longer hunt than CI has time
/// for.
inline unsigned scaleSeeds(unsigned count) {
  const char *scale = std::getenv("GTAC_TEST_SCALE");
  return count * (scale ? std::strtoul(scale, nullptr, 10) : 1);
}
} // namespace gtac::reference

#endif // GTAC_TEST_REFERENCE_SEEDS_H
