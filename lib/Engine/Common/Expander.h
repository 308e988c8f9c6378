//===- Expander.h - The successors of a symbolic state ----------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_COMMON_EXPANDER_H
#define GTAC_LIB_ENGINE_COMMON_EXPANDER_H

#include "StateTable.h"
#include "gtac/Semantics/SymbolicRun.h"
#include "gtac/Semantics/ZoneStep.h"
#include "gtac/Support/Budget.h"

namespace gtac {
/// Joins the discrete and the timed half of each step. It does the discrete
/// halves of all steps first, so that the table's cache misses overlap.
template <typename T> class Expander {
public:
  /// Valid during the call that it is passed to.
  struct Successor {
    /// Counts the successors of one zone, always in the same order.
    uint32_t ordinal;
    ArrayRef<const CompiledEdge *> edges;
    ArrayRef<ClockOp> ops;
    /// Null if the step stops at `fault` before its invariants.
    DiscreteState *state;
    unsigned alternative; ///< Of the invariants.
    const Fault *fault;
    bool isTick;
  };

  Expander(const Network &network, const GuardMap &map, StateTable &table,
           Budget &budget)
      : network(network), table(table), budget(&budget), mover(network),
        inspector(network), frames(network, map), step(network),
        numWords(network.layout.getNumWords()) {}

  static const Frame<T> &getFrame(const DiscreteState &state) {
    return *static_cast<const Frame<T> *>(state.frame);
  }
  /// The zone of the successor being visited.
  const Zone<T> &getZone() const { return step.getTarget(); }
  bool hasOverflowed() const {
    return step.hasOverflowed() || frames.hasOverflowed();
  }

  bool hasBadRate() const { return frames.hasBadRate(); }
  const Frame<T> &getOrigin() const { return frames.getOrigin(); }

  /// Both call `visit` with each Successor while it returns true.
  template <typename Visit> void forEachInitial(Visit visit) {
    Zone<T> origin;
    step.setSource(frames.getOrigin(), origin.view());
    step.run(network.initialOps);
    Successor successor{0, {}, network.initialOps, nullptr, 0, nullptr};
    mover.forEachInitial([&](const uint64_t *key) {
      return enter(key, table.hash(key), successor, visit) && !isCancelled();
    });
  }
  template <typename Visit>
  void forEachSuccessor(const DiscreteState &state, const T *zone,
                        Visit visit) {
    const Frame<T> &frame = getFrame(state);
    step.setSource(frame, {zone, frame.getDim(), frame.getDim()});
    runDiscreteHalves(state);
    for (const Pending &next : pending)
      table.prefetchState(next.hash);
    Successor successor{};
    const uint64_t *key = keys.data();
    for (const Pending &next : pending) {
      const uint64_t *target = std::exchange(key, key + numWords);
      successor.ops = {ops.data() + next.firstOp, next.numOps};
      if (step.run(successor.ops) != next.numOps)
        continue;
      successor.edges = mover.getEdges(*next.move);
      if (next.fault) [[unlikely]] {
        if (!visit(Successor{successor.ordinal++, successor.edges,
                             successor.ops, nullptr, 0, next.fault}))
          return;
        continue;
      }
      if (!enter(target, next.hash, successor, visit))
        return;
    }
    if (!frame.allowsTick) [[likely]]
      return;
    successor = {
        .ordinal = successor.ordinal, .ops = frame.tick, .isTick = true};
    step.run(frame.tick);
    enter(state.getKey(), table.hash(state.getKey()), successor, visit);
  }

  /// After `forEachSuccessor`, visits a step of the same zone that moves no
  /// process.
  template <typename Visit>
  void stayAndApply(const DiscreteState &state, ArrayRef<ClockOp> extra,
                    Visit visit) {
    Successor successor{.ops = extra};
    if (step.run(extra) == extra.size())
      enter(state.getKey(), table.hash(state.getKey()), successor, visit);
  }

  /// Adds a successor to a run.
  void record(const Successor &successor, SymbolicRun &run);
  Arena &getArena() { return arena; }
  /// A spent budget may cut a list of successors short.
  void setBudget(const Budget *newBudget) { budget = newBudget; }

private:
  struct Pending {
    const Move *move;
    uint32_t firstOp;
    uint32_t numOps;
    uint64_t hash;
    const Fault *fault;
  };

  bool isCancelled() const { return budget && budget->isExhausted(); }
  void runDiscreteHalves(const DiscreteState &state);
  DiscreteState *createState(const uint64_t *key);

  template <typename Visit>
  bool enter(const uint64_t *key, uint64_t hash, Successor &successor,
             Visit &visit) {
    DiscreteState &state =
        table.intern(key, hash, [&] { return createState(key); });
    __builtin_prefetch(state.records);
    const Frame<T> &frame = getFrame(state);
    for (unsigned i = 0; i < frame.invariants.size(); ++i) {
      if (!step.enter(frame, frame.invariants[i]) || frames.hasOverflowed())
        continue;
      successor.state = &state;
      successor.alternative = i;
      successor.fault = frame.invariants[i].fault;
      if (!visit(successor))
        return false;
      ++successor.ordinal;
    }
    return true;
  }

  const Network &network;
  StateTable &table;
  const Budget *budget;
  Stepper mover;
  /// Looks at target states while `mover` holds the moves of the source.
  Stepper inspector;
  FrameCache<T> frames;
  ZoneStep<T> step;
  Arena arena;
  unsigned numWords;
  Branch branch;
  std::vector<Pending> pending;
  std::vector<ClockOp> ops;
  std::vector<uint64_t> keys;
  std::deque<Fault> faults;
};

extern template class Expander<int16_t>;
extern template class Expander<int32_t>;
extern template class Expander<int64_t>;
} // namespace gtac

#endif // GTAC_LIB_ENGINE_COMMON_EXPANDER_H
