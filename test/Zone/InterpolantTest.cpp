//===- InterpolantTest.cpp ------------------------------------------------===//
#include "gtac/Zone/Interpolant.h"
#include "RandomZones.h"

#include <map>

namespace gtac::test {
static bool meets(PlainZone zone, ArrayRef<Constraint> constraints) {
  return llvm::all_of(constraints, [&](Constraint c) {
    return zone.constrain(c.x, c.y, c.bound);
  });
}

static std::vector<Constraint> getConstraints(const PlainZone &zone) {
  std::vector<Constraint> all;
  for (ClockId x = 0; x < zone.dim; ++x)
    for (ClockId y = 0; y < zone.dim; ++y)
      if (x != y && !Wide::isInfinite(zone.at(x, y)))
        all.push_back({x, y, zone.at(x, y)});
  return all;
}

/// Whether `count` of the constraints leave nothing of the zone.
static bool canSeparate(const PlainZone &zone, ArrayRef<Constraint> from,
                        size_t count) {
  for (; count != 0 && !from.empty(); from = from.drop_front())
    if (PlainZone rest = zone;
        !rest.constrain(from[0].x, from[0].y, from[0].bound) ||
        canSeparate(rest, from.drop_front(), count - 1))
      return true;
  return false;
}

/// Random zones that are disjoint nearly always differ in one constraint, so
/// these two also get the alternate edges of a cycle whose weight is about 0.
static std::pair<PlainZone, PlainZone> pickPair() {
  int half = pick(1, 3);
  std::array zones = {pickUniverse(2 * half + 1, false),
                      pickUniverse(2 * half + 1, false)};
  int total = pick(-3, 1);
  for (int i = 1; i <= 2 * half; ++i) {
    int weight = i == 2 * half ? total : pick(-3, 3);
    total -= weight;
    zones[i % 2].constrain(i, i % (2 * half) + 1, 2 * weight + pick(0, 1));
  }
  return {pickSubset(zones[0], pick(0, 3), 9, false),
          pickSubset(zones[1], pick(0, 3), 9, false)};
}

TEST(Interpolant, SeparatesWithFewestConstraints) {
  std::map<size_t, unsigned> sizes;
  auto property = [&] {
    for (int round = 0; round < 10; ++round) {
      auto [inside, outside] = pickPair();
      const Kernels<int32_t> &kernels = getKernels<int32_t>();
      std::optional<std::vector<Constraint>> found = findInterpolant(
          toZone(inside, kernels).view(), toZone(outside, kernels).view());
      RC_ASSERT(found.has_value() != meets(outside, getConstraints(inside)));
      if (!found)
        continue;
      ++sizes[found->size()];
      for (Constraint c : *found)
        RC_ASSERT(inside.at(c.x, c.y) <= c.bound);
      RC_ASSERT(!meets(outside, *found));
      RC_ASSERT(
          !canSeparate(outside, getConstraints(inside), found->size() - 1));
      for (Constraint &c : *found) {
        ++c.bound;
        RC_ASSERT(c.bound - 1 == inside.at(c.x, c.y) || meets(outside, *found));
        --c.bound;
      }
    }
  };
  EXPECT_TRUE(rc::check(property));
  for (size_t size : {1, 2, 3})
    EXPECT_GT(sizes[size], 10U) << size;
}
} // namespace gtac::test
