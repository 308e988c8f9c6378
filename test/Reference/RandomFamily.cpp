//===- RandomFamily.cpp - Seeded families of like processes ---------------===//
#include "RandomModel.h"

namespace gtac::reference {
namespace {
class FamilyWriter {
public:
  explicit FamilyWriter(unsigned seed)
      : random(seed), sharing(random.between(0, 2)), isSkewed(random.oneIn(3)) {
  }
  std::string write();

private:
  std::string pick(std::initializer_list<const char *> items) {
    return random.among(items);
  }
  std::string makeBound(StringRef clock);
  std::string makeLocations(StringRef clock);
  std::string makeMemberEdge(int source);
  std::string makeHubEdge(int source);
  std::string makeStrayEdge(int source);

  Random random;
  /// How much the processes have to do with one another, from 0 to 2.
  int sharing;
  /// Whether something may set one process apart.
  bool isSkewed;
};
} // namespace

std::string FamilyWriter::makeBound(StringRef clock) {
  std::string op = pick({"<", "<=", "==", ">=", ">=", ">"});
  return fmt::format("when {} {} {}; ", clock, op, random.between(1, 4));
}

std::string FamilyWriter::makeLocations(StringRef clock) {
  std::string text;
  for (int i = 0; i < 3; ++i) {
    std::string mark = i == 0            ? "initial "
                       : random.oneIn(6) ? pick({"urgent ", "committed "})
                                         : "";
    text += "  " + mark + "location l" + std::to_string(i);
    text += random.oneIn(3) ? fmt::format(" {{ invariant {} <= {}; }}\n", clock,
                                          random.between(2, 5))
                            : ";\n";
  }
  return text;
}

std::string FamilyWriter::makeMemberEdge(int source) {
  std::string text =
      fmt::format("  l{} -> l{} ", source,
                  random.oneIn(4) ? random.between(0, 2) : (source + 1) % 3);
  if (random.between(0, 3) <= sharing)
    text += pick({"on call[id]! ", "on call[id]? ", "on all? ", "on all! ",
                  "on meet ", "on any? ", "on any! "});
  text += "{ ";
  if (random.oneIn(2))
    text += makeBound(random.oneIn(8) && sharing ? "g" : "x");
  if (random.between(0, 4) < sharing)
    text +=
        pick({"when owner == id; ", "when owner == 0; ", "when owner != id; ",
              "when !flag[id]; ", "when forall j in Id: j == id || !flag[j]; ",
              "when partner == owner; ", "when holds(id); "});
  if (isSkewed && random.oneIn(3))
    text += pick({"when id < 3; ", "when id != 2; ", "when x > id; ",
                  "when flag[1] || owner == 0; ", "when id == 1 || x > 2; ",
                  "when rank[id] == 0; ", "owner = first(); ", "owner = 2; ",
                  "owner = (owner + 1) % 4; "});
  if (random.oneIn(4))
    text += pick({"when own == 1; ", "when own == 0; ", "own = 1; ",
                  "own = 0; ", "own = 1 - own; "});
  if (random.between(0, 3) < sharing)
    text += pick({"owner = id; ", "owner = id; ", "owner = 0; ",
                  "flag[id] = true; ", "flag[id] = false; ",
                  "partner = owner; ", "clear(); ", "reset g; "});
  if (random.oneIn(6))
    text +=
        random.oneIn(8) ? "count = count + 1; " : "count = (count + 1) % 3; ";
  return text + pick({"", "reset x; ", "reset x; ", "reset x; ", "x = 1; "}) +
         "}\n";
}

std::string FamilyWriter::makeHubEdge(int source) {
  std::string text = fmt::format("  l{} -> l{} ", source, random.between(0, 2));
  text +=
      pick({"{ ", "on all! { ", "on any? { ", "on meet { ",
            "for i in Id on call[i]? { last = i; ",
            "for i in Id on call[i]! { when last != i; ", "on call[last]! { "});
  return text + (random.oneIn(2) ? makeBound("y") : "") +
         pick({"", "reset y; "}) + "}\n";
}

std::string FamilyWriter::makeStrayEdge(int source) {
  std::string text = fmt::format("  l{} -> l{} {{ ", source, (source + 1) % 3) +
                     makeBound("z");
  return text +
         pick({"", "", "reset z; ", "reset z; ", "when owner == 0; ",
               "noise = 1 - noise; "}) +
         "}\n";
}

std::string FamilyWriter::write() {
  std::string text = R"(type Id = 1..3;
const rank[Id]: int = {0, 0, 1};
var owner: 0..3; var flag[Id]: bool; var count: 0..2; var noise: 0..1;
clock g; event meet; chan call[Id]; chan any; broadcast chan all;
fn holds(i: Id) -> bool { return owner == i || flag[i]; }
fn clear() { for i in Id { flag[i] = false; } }
fn first() -> 0..3 { for i in Id { if (!flag[i]) { return i; } } return 0; }
process P(id: Id) {
  clock x; var own: 0..1; var partner: 0..3;
)" + makeLocations("x");
  for (int i = random.between(3, 5); i-- != 0;)
    text += makeMemberEdge(i % 3);
  text += "}\nprocess Hub {\n  clock y; var last: Id;\n" + makeLocations("y");
  for (int i = random.between(2, 4); i-- != 0;)
    text += makeHubEdge(i % 3);
  text += "}\nprocess Stray {\n  clock z;\n" + makeLocations("z");
  for (int i = random.between(0, 3); i-- != 0;)
    text += makeStrayEdge(i);
  text += "}\nsystem P(i) for i in Id, Hub, Stray;\n";
  return text + pick({"sync Hub.meet, P(i).meet for i in Id;\n",
                      "sync Hub.meet, P(1).meet?, P(2).meet?, P(3).meet?;\n",
                      "sync P(1).meet, P(2).meet, P(3).meet;\n"});
}

std::string makeRandomFamily(unsigned seed) {
  return FamilyWriter(seed).write();
}
} // namespace gtac::reference
