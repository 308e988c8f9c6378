//===- LivenessTest.cpp - Whole runs and sampled time ---------------------===//
#include "Reference/RandomModel.h"
#include "Reference/Seeds.h"
#include "Reference/StateGraph.h"
#include "gtac/Engine/Sampled/Regions.h"
#include "gtac/Transforms/Passes.h"

#include <gtest/gtest.h>

namespace gtac::reference {
static constexpr int64_t largestBound = 5;
static const std::vector<std::string> queriesOnRuns = {
    "recurrent P0.l1",
    "recurrent P1.l0, P0.l2 || v == 1",
    "recurrent P0.l0 && x0 > 1",
    "eventually P0.l3 || P1.l2",
    "eventually x0 > 2 && x1 < 2 || x0 == 3",
    "persistent x0 < 2 || x1 >= 1 && !P1.l3",
    "P0.l1 leads_to P0.l0",
    "P1.l1 && x1 == 1 leads_to x0 >= 3"};

static void expectRun(const Module &module, const CheckOptions &options,
                      bool exists) {
  Check::Kind kind = module.checks[0].kind;
  bool wantsRun = kind == Check::Recurrent || kind == Check::Persistent ||
                  kind == Check::Reachable;
  EXPECT_EQ(decide(module, options),
            std::vector<std::string>{exists == wantsRun ? "holds" : "fails"});
}

static void compareRuns(unsigned numSeeds,
                        function_ref<Rational(unsigned)> getPeriod) {
  std::array<unsigned, 2> counts{};
  for (unsigned seed = 0;
       seed < scaleSeeds(numSeeds) && !testing::Test::HasFailure(); ++seed) {
    std::string text = makeRandomModel(
        seed,
        {.channels = seed % 2 == 0, .logic = seed % 3 == 0, .isSmall = true});
    CheckOptions options{.allowsZeno = seed % 5 < 2, .period = getPeriod(seed)};
    for (const std::string &query : queriesOnRuns) {
      SCOPED_TRACE(fmt::format("{}{} zeno {} period {}", text, query,
                               options.allowsZeno, options.period.toString()));
      Module module =
          parse(text + (options.period == 0 ? "clock progress;" : ""), query);
      RunGoal goal(*module.context, module.checks[0], options.allowsZeno);
      bool exists =
          StateGraph(module, largestBound, options.period, goal).hasRun();
      ++counts[exists];
      expectRun(module, options, exists);
    }
  }
  EXPECT_GT(std::min(counts[0], counts[1]), numSeeds);
}

TEST(Liveness, AgreesWithRegions) {
  compareRuns(30, [](unsigned) { return Rational(0); });
}

static Rational pickPeriod(unsigned seed) {
  return std::array{Rational(1), Rational(1, 2), Rational(2, 3),
                    Rational(2)}[seed % 4];
}

TEST(Sampled, RunsAgreeWithEnumeration) { compareRuns(40, pickPeriod); }

TEST(Sampled, StatesAgreeWithEnumeration) {
  for (unsigned seed = 0; seed < scaleSeeds(100) && !HasFailure(); ++seed) {
    bool hasStopwatch = seed % 3 == 0;
    std::string text = makeRandomModel(seed, {.channels = true,
                                              .logic = true,
                                              .priorities = seed % 5 == 0,
                                              .isSmall = true,
                                              .stopwatches = hasStopwatch});
    CheckOptions options{.period = pickPeriod(seed)};
    for (const char *query :
         {"reachable P0.l3 && x0 > 1 && x1 < 3",
          "reachable P1.l2 && !(x0 <= 1 || x0 >= 2)",
          hasStopwatch ? "recurrent P0.l1" : "reachable P0.l1 && deadlock"}) {
      SCOPED_TRACE(text + query + " period " + options.period.toString());
      Module module = parse(text, std::string(query));
      const Check &check = module.checks[0];
      StateGraph graph(module, largestBound, options.period,
                       check.isLiveness()
                           ? RunGoal(*module.context, check, false)
                           : RunGoal());
      expectRun(module, options,
                check.isLiveness() ? graph.hasRun()
                                   : graph.reaches(*check.condition));
    }
  }
}

/// What sampling reaches, dense time does; and each run that is reported
/// replays.
TEST(Stopwatches, DenseTimeFindsWhatSamplingDoes) {
  unsigned numDecided = 0;
  for (unsigned seed = 0; seed < scaleSeeds(40) && !HasFailure(); ++seed) {
    std::string text =
        makeRandomModel(seed, {.isSmall = true, .stopwatches = true});
    SCOPED_TRACE(text);
    Module module = parse(text, {"reachable P0.l3 && x0 > 1 && x1 < 2"});
    std::optional<std::vector<std::string>> answer = decide(module);
    numDecided += answer.has_value();
    if (StateGraph(module, largestBound, Rational(1, 2))
            .reaches(*module.checks[0].condition)) {
      EXPECT_EQ(answer, std::vector<std::string>{"holds"});
    }
  }
  EXPECT_GT(numDecided, 30U);
}

/// Two or three clocks that are reset in turn, under strict guards, often
/// converge.
static std::string makeTightCycle(unsigned seed) {
  Random random(seed);
  std::string text = "var v: 0..1;\nclock x0, x1, x2;\nprocess P { initial "
                     "location l0; location l1, l2;\n";
  int length = random.between(2, 3);
  for (int edge = 0; edge < length + 1; ++edge) {
    int source = edge < length ? edge : random.between(0, length - 1);
    int own = edge < length ? edge : random.between(0, length - 1);
    const char *test = random.among(
        {"== 1", "== 1", "< 1", "< 1", "<= 1", "> 1", "== 2", "< 2"});
    text += fmt::format("l{} -> l{} {{ when x{} {} && x{} > 0; reset x{}; }}\n",
                        source, (source + 1) % length, own, test,
                        random.between(0, length - 1), own);
  }
  return text + "}\nsystem P;\n";
}

TEST(Sampled, SomePeriodAgreesWithManyPeriods) {
  unsigned numOnlyDense = 0;
  unsigned numSampled = 0;
  for (unsigned seed = 0; seed < scaleSeeds(300) && !HasFailure(); ++seed) {
    std::string text = makeTightCycle(seed);
    SCOPED_TRACE(text);
    Module module = parse(text, {"recurrent P.l1"});
    RunGoal goal(*module.context, module.checks[0], /*zeno=*/false);
    bool exists =
        llvm::any_of(std::array{1, 2, 3, 4, 5, 6, 7, 8, 12}, [&](int parts) {
          return decide(module, {.period = Rational(1, parts)}).value()[0] ==
                 "holds";
        });
    expectRun(module, {.findsPeriod = true}, exists);
    ClockEffects effects(module);
    Budget budget;
    GuardMap map = GuardMap::compute(
        effects, {{}, /*isReduced=*/false, /*preservesDeadlock=*/true});
    EXPECT_EQ(llvm::cantFail(admitsSomePeriod(Network(effects, goal.recurrent),
                                              map, goal, budget)),
              exists);
    numSampled += exists;
    numOnlyDense += !exists && decide(module).value()[0] == "holds";
  }
  EXPECT_GT(numOnlyDense, 3U);
  EXPECT_GT(numSampled, 30U);
}

/// The passes for translation are judged on their own, and lead to plain
/// clocks.
TEST(Liveness, AgreesAfterRemovingDiagonalsAndTimers) {
  unsigned numCompared = 0;
  for (unsigned seed = 0; seed < scaleSeeds(120) && !HasFailure(); ++seed) {
    std::string text = makeRandomModel(seed, {.diagonals = true,
                                              .timers = seed % 2 == 0,
                                              .settings = true,
                                              .isSmall = true});
    const std::string &query = queriesOnRuns[seed / 2 % queriesOnRuns.size()];
    SCOPED_TRACE(text + query);
    Module module = parse(text, query);
    Module plain = module;
    DiagnosticEngine diags;
    if (!runPasses(plain, {"timers-to-clocks", "remove-diagonals"}, diags))
      continue;

    CheckOptions options{.allowsZeno = seed % 3 == 0};
    if (std::optional<std::vector<std::string>> answer =
            decide(module, options)) {
      EXPECT_EQ(answer, decide(plain, options));
      ++numCompared;
    }
  }
  EXPECT_GT(numCompared, 60U);
}
} // namespace gtac::reference
