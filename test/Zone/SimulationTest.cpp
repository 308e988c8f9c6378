//===- SimulationTest.cpp - The tests against their definition ------------===//
#include "Zone/RandomZones.h"

namespace gtac::test {
template <typename T> struct SimulationTest : testing::Test {};
TYPED_TEST_SUITE(SimulationTest, Widths);

namespace {
/// Two zones and the constraints that matter.
struct Problem {
  PlainZone small;
  PlainZone large;
  std::vector<Constraint> guards;
};

/// Values are counted in parts of a time unit, enough for each region of three
/// clocks to hold a point.
constexpr int64_t parts = 4;
constexpr int64_t infinity = 1 << 20;
constexpr int largestGuard = 2;
using Point = std::vector<int64_t>;
} // namespace

static bool satisfies(const Point &point, const Constraint &c) {
  if (c.bound == Wide::any)
    return true;
  if (point[c.x] == infinity || point[c.y] == -infinity)
    return false;
  if (point[c.x] == -infinity || point[c.y] == infinity ||
      c.bound == Wide::finite)
    return true;
  return c.bound != Wide::minusInf &&
         2 * (point[c.x] - point[c.y]) <
             2 * parts * Wide::getConstant(c.bound) + (c.bound & 1);
}

/// Whether `zone`, which is in parts, has a valuation that satisfies each guard
/// that the point does, after any delay.
static bool isSimulated(const Point &point, PlainZone zone,
                        ArrayRef<Constraint> guards) {
  for (Constraint guard : guards) {
    Constraint need = guard;
    int64_t value = guard.isDiagonal() ? 0 : point[guard.x + guard.y];
    if (!Wide::isInfinite(guard.bound))
      need.bound =
          2 * parts * Wide::getConstant(guard.bound) + (guard.bound & 1);
    if (guard.isDiagonal() || Wide::isInfinite(guard.bound) ||
        std::abs(value) == infinity) {
      // No delay changes the answer. From -inf, only -inf stays below a bound.
      if (!satisfies(point, guard))
        continue;
      if (!guard.isDiagonal() && guard.x != 0 && value == -infinity)
        need.bound = Wide::minusInf;
    } else if (guard.x != 0) {
      // The other must not leave the guard before the point does.
      if (!satisfies(point, guard))
        continue;
      need.bound = Wide::atMost(value);
    } else if (!satisfies(point, guard)) {
      need.bound = Wide::atMost(-value); // Nor enter it later.
    }
    if (!zone.constrain(need.x, need.y, need.bound))
      return false;
  }
  return true;
}

static bool simulatesByDefinition(const Problem &problem) {
  PlainZone large = problem.large;
  for (Bound &bound : large.entries)
    if (!Wide::isInfinite(bound))
      bound = 2 * parts * Wide::getConstant(bound) + (bound & 1);
  const PlainZone &small = problem.small;
  Point point(small.dim);
  auto forAll = [&](ClockId x, auto &self) -> bool {
    if (x == small.dim)
      return isSimulated(point, large, problem.guards);
    constexpr int64_t reach = parts * (3 * largestGuard + 4);
    for (int64_t magnitude = 0; magnitude <= reach; ++magnitude) {
      point[x] = (magnitude == reach ? infinity : magnitude) *
                 (small.isFuture[x] ? -1 : 1);
      bool isInside = true;
      for (ClockId y = 0; y < x; ++y)
        isInside &= satisfies(point, {x, y, small.at(x, y)}) &&
                    satisfies(point, {y, x, small.at(y, x)});
      if (isInside && !self(x + 1, self))
        return false;
    }
    return true;
  };
  return forAll(1, forAll);
}

static Problem pickProblem(bool isExtended, bool hasDiagonals) {
  unsigned dim = pick(0, 2) ? 3 : 4;
  PlainZone universe = pickUniverse(dim, isExtended);
  // A history clock is defined in all of a reachable zone, or in none of it.
  auto settle = [&](PlainZone zone) {
    for (ClockId x = 1; isExtended && x < dim; ++x)
      if (!zone.isFuture[x])
        pick(0, 3) ? zone.constrain(x, 0, Wide::finite)
                   : zone.constrain(0, x, Wide::minusInf);
    return pickSubset(zone, pick(0, 6), largestGuard, isExtended);
  };
  Problem problem{settle(universe), settle(universe), {}};
  for (ClockId x = 1; x < dim; ++x) {
    bool isFuture = universe.isFuture[x];
    if (isFuture || pick(0, 2))
      problem.guards.push_back(
          {x, 0, isFuture ? Wide::zero : pick(1, 2 * largestGuard + 1)});
    if (pick(0, 2))
      problem.guards.push_back(
          {0, x,
           isFuture ? pick(1, 2 * largestGuard) : pick(-2 * largestGuard, 0)});
    if (isExtended && pick(0, 3) == 0)
      problem.guards.push_back(isFuture     ? Constraint{0, x, Wide::finite}
                               : pick(0, 1) ? Constraint{x, 0, Wide::finite}
                                            : Constraint{0, x, Wide::minusInf});
  }
  for (int count = hasDiagonals ? pick(1, 4) : 0; count > 0; --count) {
    ClockId x = pick(1, static_cast<int>(dim) - 1);
    problem.guards.push_back(
        {x, 1 + (x + pick(0, static_cast<int>(dim) - 3)) % (dim - 1),
         pickBound(largestGuard, isExtended)});
  }
  llvm::sort(problem.guards);
  return problem;
}

template <typename T>
static bool simulatesByKernels(const Problem &problem, bool isExtended,
                               const Kernels<T> &kernels) {
  using B = Bounds<T>;
  auto dim = static_cast<uint16_t>(problem.small.dim);
  std::vector<T> upper(dim + kernelSlack, B::minusInf);
  std::vector<T> lower(dim, B::any);
  upper[0] = lower[0] = B::zero;
  std::vector<typename GuardSet<T>::Definedness> definedness;
  std::vector<typename GuardSet<T>::Diagonal> diagonals;
  for (const Constraint &guard : problem.guards) {
    auto x = static_cast<uint16_t>(guard.x);
    auto y = static_cast<uint16_t>(guard.y);
    if (guard.isDiagonal())
      diagonals.push_back({x, y, B::convert(guard.bound)});
    else if (Wide::isInfinite(guard.bound) && !problem.small.isFuture[x + y])
      definedness.push_back({static_cast<uint16_t>(x + y), x != 0, x == 0});
    else if (x != 0)
      upper[x] = B::convert(guard.bound);
    else
      lower[y] = std::min(lower[y], B::convert(guard.bound));
  }
  GuardSet<T> guards{upper.data(), lower.data(), dim, dim,         1,
                     dim,          false,        0,   definedness, diagonals};
  guards.finish(isExtended);
  Zone<T> small = toZone(problem.small, kernels);
  Zone<T> large = toZone(problem.large, kernels);
  Simulation<T> simulation(kernels);
  std::string stored(static_cast<const char *>(
                         simulation.computeSignature(large.view(), guards)),
                     guards.signatureBytes);
  Match match =
      simulation.scan(simulation.computeSignature(small.view(), guards),
                      stored.data(), 1, guards);
  return (match.order & Below) &&
         (diagonals.empty() || simulation.simulatesWithDiagonals(
                                   large.view(), small.view(), guards));
}

template <typename T>
static void compareWithDefinition(bool isExtended, bool hasDiagonals) {
  std::vector<std::pair<std::string, Kernels<T>>> all = getAllKernels<T>();
  std::array<int, 2> numAnswers{};
  // RapidCheck runs each property a hundred times.
  for (int round = 0; round < 3; ++round)
    EXPECT_TRUE(rc::check([&] {
      for (int skipped = 0; skipped < round; ++skipped)
        pick(0, 1);
      Problem problem = pickProblem(isExtended, hasDiagonals);
      bool expected = simulatesByDefinition(problem);
      ++numAnswers[expected];
      for (const auto &entry : all)
        RC_ASSERT(simulatesByKernels(problem, isExtended, entry.second) ==
                  expected);
    }));
  EXPECT_GT(std::min(numAnswers[0], numAnswers[1]), 15);
}

TYPED_TEST(SimulationTest, LU) {
  compareWithDefinition<TypeParam>(false, false);
}
TYPED_TEST(SimulationTest, Diagonals) {
  compareWithDefinition<TypeParam>(false, true);
}
TYPED_TEST(SimulationTest, UndefinedClocks) {
  compareWithDefinition<TypeParam>(true, false);
}
TYPED_TEST(SimulationTest, DiagonalsOfUndefinedClocks) {
  compareWithDefinition<TypeParam>(true, true);
}

/// The definition is too slow for many clocks, where rows span several vectors.
TYPED_TEST(SimulationTest, ThresholdsOfWideRowsMatchTheFormula) {
  using T = TypeParam;
  forAllKernels<T>([](const Kernels<T> &kernels) {
    int dim = pick(2, 70);
    PlainZone plain = pickSubset(pickUniverse(dim, false), 10, 9, false);
    int firstRow = pick(1, dim);
    int numColumns = pick(firstRow, dim);
    std::vector<T> upper(dim + kernelSlack, 1);
    std::vector<T> lower(dim, 1);
    std::generate_n(upper.begin() + 1, dim - 1, [] { return pick(1, 19); });
    std::generate_n(lower.begin() + 1, dim - 1, [] { return pick(-18, 0); });
    std::vector<T> actual(dim * dim + kernelSlack);
    Zone<T> zone = toZone(plain, kernels);
    kernels.thresholds(actual.data(), zone.view().entries, zone.view().stride,
                       dim, firstRow, numColumns, lower.data(), upper.data());
    const T *next = actual.data();
    for (int y = 0; y < dim; y = y ? y + 1 : firstRow) {
      for (int x = 0; x < numColumns; ++x) {
        // The least bound with which the smallest x, less L(y), is no negative
        // cycle.
        Bound least = -100;
        while (PlainZone::sum(least, lower[y]) < plain.at(0, x))
          ++least;
        bool matters = PlainZone::sum(plain.at(0, x), upper[x]) >= Wide::zero;
        RC_ASSERT(Wide::convert(*next++) ==
                  (matters ? std::min(least, plain.at(y, x)) : Wide::minusInf));
      }
    }
  });
}
} // namespace gtac::test
