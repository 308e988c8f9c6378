//===- Executor.h - The steps of a network, on a zone -----------*- C++ -*-===//
#ifndef GTAC_LIB_CERTIFY_EXECUTOR_H
#define GTAC_LIB_CERTIFY_EXECUTOR_H

#include "Path.h"
#include "gtac/IR/Interpreter.h"

#include <map>

namespace gtac::certify {
/// Runs the IR directly, once for each way through its alternatives. The
/// callbacks see the end of a way: `getPath` for the clocks and `getState` for
/// the rest. An error of the model on a way that the zone can take is a
/// rejection.
class Executor final : Interpreter {
public:
  using Discrete = std::vector<int64_t>;
  /// Gets the tests of the target's invariants, on its clocks.
  using OnTarget = function_ref<void(const Atoms &)>;

  explicit Executor(const Module &module);

  /// Whether these are locations and values that the module can hold.
  bool isValid(const Discrete &state) const;
  /// All three must outlive their use.
  void setSource(const Discrete &state, const Guards &guards,
                 const Matrix &zone, bool isTwoWay);
  void forEachInitial(OnTarget onTarget);
  void forEachStep(OnTarget onTarget);
  /// Visits the ways in which the source meets a condition and has kept its
  /// predictions, with what they need `deadlock` to be.
  void forEachWay(const Expr &condition,
                  function_ref<void(std::optional<bool>)> visit);

  Path &getPath() { return *path; }
  Discrete getState() const;
  bool allowsDelay();

  std::vector<Domain> domains{1};

private:
  struct Part {
    uint32_t process;
    const Edge *edge;
  };
  struct Move {
    SmallVector<Part, 4> parts;
    /// The edges that would have had to join, had their guards held.
    SmallVector<const Edge *, 4> refused;
    Place channel;
  };
  using Priority = std::pair<int64_t, int64_t>;

  // Conditions.
  bool isAt(const Expr &test) override {
    return locations[test.getProcess()] == test.getLocation();
  }
  bool decide(const Expr &condition, bool isRequired) override;
  bool setClock(Place x, Place y, Time offset) override;
  bool release(Place x) override;
  uint32_t getNumber(Place clock) const {
    return clock.variable ? firstClocks.at(clock.variable) + clock.offset : 0;
  }
  const Expr &normalize(const Expr &condition, bool wanted);
  bool mayHold(const Expr &normalized);
  bool assume(const Expr &normalized);
  bool assume(Atom atom);
  bool assumeOneOf(const std::vector<Atoms> &ways, bool isOverRows);
  bool assumeInvariants();

  // Ways.
  size_t choose(size_t count);
  void forEachChoice(function_ref<void()> way);
  void load(const Discrete &state);
  void enter(OnTarget onTarget);

  // Steps.
  const Location &getLocation(uint32_t process) const {
    return module.processes[process].locations[locations[process]];
  }
  SmallVector<const Edge *> findEdges(uint32_t process,
                                      function_ref<bool(const Edge &)> filter);
  SmallVector<const Edge *> findReceivers(uint32_t process, Place channel);
  bool join(Move &move, uint32_t process, ArrayRef<const Edge *> edges,
            bool isWeak);
  bool pickSync(const Sync &sync, Move &move);
  bool pickPartners(Move &move);
  bool pickObservers(const Move &move, SmallVectorImpl<Part> &early,
                     SmallVectorImpl<Part> &late);
  Priority getPriority(const Move &move) const;
  bool yieldToBlockers(Priority priority);
  void runMove(const Move &move, bool isWhole, OnTarget onTarget);
  void forEachMove(function_ref<void(const Move &)> visit);

  const Module &module;
  bool hasPriorities = module.hasPriorities();
  std::map<const Variable *, uint32_t> firstClocks;
  std::vector<const Variable *> clockVariables{nullptr};
  std::vector<std::pair<int64_t *, Interval>> integers;
  /// By process and source.
  std::vector<std::vector<std::vector<const Edge *>>> outgoing;
  std::set<std::pair<uint32_t, uint32_t>> synchronised;
  std::map<std::pair<const Expr *, bool>, const Expr *> normalForms;

  const Discrete *source = nullptr;
  const Guards *guards = nullptr;
  const Matrix *zone = nullptr;
  bool isTwoWay = false;
  /// The tests under which a step of some priority can be completed.
  std::vector<std::pair<Priority, Atoms>> blockers;

  // The present way.
  std::vector<std::pair<size_t, size_t>> choices;
  size_t numChosen = 0;
  std::vector<int64_t> locations;
  std::optional<Path> path;
  bool isDead = false;
  Atoms assumed;
  std::optional<bool> deadlock;
  /// The error of a step that matches two letters of an observer.
  std::optional<Fault> clash;
};
} // namespace gtac::certify

#endif // GTAC_LIB_CERTIFY_EXECUTOR_H
