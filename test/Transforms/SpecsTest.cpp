//===- SpecsTest.cpp - Specs against their meaning on words ---------------===//
#include "Reference/RandomModel.h"
#include "Reference/Seeds.h"
#include "gtac/IR/Printer.h"
#include "gtac/Transforms/Passes.h"
#include "llvm/Support/raw_ostream.h"

#include <cmath>
#include <gtest/gtest.h>

namespace gtac::reference {
namespace {
/// Letters `a` and `b` at whole times; the constants of specs are even, so
/// these fall on them and between them.
using Word = std::vector<std::pair<char, int>>;

/// A guard as text, and as a function of a position in a word.
struct Guard {
  std::string text;
  std::function<bool(const Word &, size_t)> holds;
};

struct RandomSpec {
  struct Rule {
    int source;
    int target;
    char letter;
    Guard guard;
  };
  std::vector<Rule> rules;
  std::array<bool, 3> isAccepting;

  std::string getText() const;
  bool accepts(const Word &word) const;
};
} // namespace

/// `since` for direction -1 and `until` for 1.
static double getDistance(const Word &word, size_t position, char letter,
                          int direction) {
  for (size_t i = position + direction; i < word.size(); i += direction)
    if (word[i].first == letter)
      return std::abs(word[i].second - word[position].second);
  return INFINITY;
}

static Guard makeAtom(Random &random) {
  char letter = random.among({'a', 'b'});
  int direction = random.among({-1, 1});
  int otherDirection = random.among({-1, 0, 0, 1});
  char other = otherDirection == direction
                   ? static_cast<char>('a' + 'b' - letter)
                   : random.among({'a', 'b'});
  Op op = random.among({Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Eq});
  int bound = 2 * random.between(otherDirection == direction ? -1 : 0, 2);
  auto name = [](char l, int d) {
    return fmt::format("{}({})", d < 0 ? "since" : "until", l);
  };
  std::string text = name(letter, direction);
  if (otherDirection != 0)
    text += (otherDirection == direction ? " - " : " + ") +
            name(other, otherDirection);
  return {fmt::format("{} {} {}", text, getSpelling(op), bound),
          [=](const Word &word, size_t at) {
            double value = getDistance(word, at, letter, direction);
            if (otherDirection != 0)
              value += getDistance(word, at, other, otherDirection) *
                       (otherDirection == direction ? -1 : 1);
            // The difference of two undefined clocks, which is NaN here, meets
            // no bound.
            return op == Op::Lt   ? value < bound
                   : op == Op::Le ? value <= bound
                   : op == Op::Gt ? value > bound
                   : op == Op::Ge ? value >= bound
                                  : value == bound;
          }};
}

static Guard makeGuard(Random &random, int depth) {
  if (depth == 0 || random.oneIn(3))
    return random.oneIn(4)
               ? Guard{"true", [](const Word &, size_t) { return true; }}
               : makeAtom(random);
  Guard left = makeGuard(random, depth - 1);
  if (random.oneIn(3))
    return {"!(" + left.text + ")", std::not_fn(left.holds)};
  Guard right = makeGuard(random, depth - 1);
  bool isAnd = random.oneIn(2);
  return {fmt::format("({} {} {})", left.text, isAnd ? "&&" : "||", right.text),
          [=](const Word &word, size_t at) {
            return isAnd ? left.holds(word, at) && right.holds(word, at)
                         : left.holds(word, at) || right.holds(word, at);
          }};
}

static RandomSpec makeSpec(Random &random) {
  RandomSpec spec{{}, {random.oneIn(2), true, random.oneIn(2)}};
  for (int count = random.between(6, 12); count > 0; --count)
    spec.rules.push_back({random.between(0, 2), random.between(0, 2),
                          random.among({'a', 'b'}), makeGuard(random, 2)});
  return spec;
}

std::string RandomSpec::getText() const {
  std::string text = "spec S {\n  observe a;\n  observe b;\n";
  for (int q = 0; q < 3; ++q)
    text += fmt::format("  {}{}location q{};\n", q ? "" : "initial ",
                        isAccepting[q] ? "accepting " : "", q);
  for (const Rule &rule : rules)
    text += fmt::format("  q{} -> q{} on {} {{ when {}; }}\n", rule.source,
                        rule.target, rule.letter, rule.guard.text);
  return text + "}\n";
}

bool RandomSpec::accepts(const Word &word) const {
  std::set<int> current = {0};
  for (size_t at = 0; at < word.size(); ++at) {
    std::set<int> next;
    for (const Rule &rule : rules)
      if (current.contains(rule.source) && rule.letter == word[at].first &&
          rule.guard.holds(word, at))
        next.insert(rule.target);
    current = next;
  }
  return llvm::any_of(current, [&](int q) { return isAccepting[q]; });
}

/// A system that performs one word, with a step that no spec sees before each
/// letter.
static std::string makePlayer(const Word &word) {
  std::string text =
      "event a, b, c;\nprocess P {\n  clock t;\n  initial location s0;\n";
  for (size_t i = 0; i < word.size(); ++i)
    text += fmt::format("  location r{0}, s{1};\n  s{0} -> r{0} on c;\n  r{0} "
                        "-> s{1} on {2} {{ when t == {3}; }}\n",
                        i, i + 1, word[i].first, word[i].second);
  return text + "}\nsystem P;\n";
}

/// Whether the check's spec accepts all of the word, by way of the printed IR.
static bool isAccepted(const std::string &text, const Word &word,
                       const std::string &query, ArrayRef<std::string> passes) {
  Module module = parse(text, query);
  DiagnosticEngine diags;
  EXPECT_TRUE(runPasses(module, passes, diags));
  Check &check = module.checks[0];
  check.condition = module.context->logicalAnd(
      check.condition, module.context->at(0, 2 * word.size()));
  std::string printed;
  llvm::raw_string_ostream os(printed);
  print(os, module);
  return decide(parse(printed)).value().front() == "fails";
}

TEST(Specs, AgreeWithDirectEvaluationOnRandomWords) {
  std::array<int, 2> numAnswers{};
  for (unsigned seed = 0; seed < scaleSeeds(120) && !HasFailure(); ++seed) {
    Random random(seed);
    RandomSpec spec = makeSpec(random);
    for (int turn = 0; turn < 4; ++turn) {
      Word word;
      for (int time = 0, length = random.between(0, 5); length > 0; --length)
        word.push_back(
            {random.among({'a', 'b'}), time += random.between(0, 3)});
      std::string text = makePlayer(word) + spec.getText();
      SCOPED_TRACE(text);
      bool expected = spec.accepts(word);
      ++numAnswers[expected];
      EXPECT_EQ(isAccepted(text, word, "never S", {"attach-specs"}), expected);
      EXPECT_EQ(isAccepted(text, word, "never S",
                           {"determinize-specs", "attach-specs",
                            "lower-event-clocks"}),
                expected);
      EXPECT_EQ(isAccepted(text, word, "satisfies S",
                           {"complement-specs", "attach-specs"}),
                !expected);
    }
  }
  EXPECT_GT(std::min(numAnswers[0], numAnswers[1]), 60);
}

/// A process that reads event clocks sees what a spec would.
TEST(Specs, ProcessesReadEventClocksAlike) {
  for (unsigned seed = 0; seed < scaleSeeds(200) && !HasFailure(); ++seed) {
    Random random(seed);
    Word word;
    for (int time = 0, length = random.between(1, 5); length > 0; --length)
      word.push_back({random.among({'a', 'b'}), time += random.between(0, 3)});
    size_t at = random.between(0, static_cast<int>(word.size()) - 1);
    Guard guard = makeGuard(random, 2);
    std::string text = makePlayer(word);
    text.insert(text.find("when ", text.find(fmt::format("r{} -> ", at))) + 5,
                guard.text + " && ");
    SCOPED_TRACE(text);
    EXPECT_EQ(decide(parse(text, fmt::format("reachable P.s{}", word.size())))
                  .value()
                  .front(),
              guard.holds(word, at) ? "holds" : "fails");
  }
}
} // namespace gtac::reference
