//===- Search.h - One search, and the threads that do it --------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_REACH_SEARCH_H
#define GTAC_LIB_ENGINE_REACH_SEARCH_H

#include "Common/Expander.h"
#include "WorkQueues.h"
#include "gtac/Engine/Reach/Reach.h"

namespace gtac {
/// Where a run to a goal, or to an error in the model, ends.
struct Sighting {
  static constexpr uint32_t noGoal = UINT32_MAX;

  uint32_t parent = Node::none;
  uint32_t ordinal = 0;
  /// The goal that was met or made the error.
  uint32_t goal = noGoal;
  bool isFault = false;
};

/// What a thread has counted.
struct Tally {
  SearchStatistics statistics;
  /// By edge, and then by location for the initial states.
  std::vector<uint8_t> isUsed;
  /// For each goal to optimise, as in GoalResult.
  std::vector<std::optional<int64_t>> best;

  void improve(const Goal &goal, size_t index, int64_t value);
  void merge(const Tally &other, ArrayRef<Goal> goals);
};

/// The end of a run, computed again from its ordinals.
struct Path {
  SymbolicRun run;
  std::optional<Fault> fault;
  /// Under a reduction, the discrete states of a real run instead.
  std::set<std::vector<uint64_t>> states;
};

/// Letting a zone overtake the descendants of one that it covers spares most
/// wasted visits in some models, and in others causes them, since zones get
/// less time to grow. So it rests while many visits are wasted all the same.
class alignas(cacheLine) Overtaking {
public:
  /// Counts stored zones, and those that covered an expanded one. Returns
  /// whether such zones may overtake.
  bool update(uint64_t newZones, uint64_t newlyWasted);

private:
  static constexpr uint64_t firstPeriod = 1 << 12;
  SpinLock lock;
  uint64_t period = firstPeriod;
  uint64_t numZones = 0;
  uint64_t numWasted = 0;
  bool isAllowed = true;
};

/// The part of a search that one thread does, for one width of bounds.
class Worker {
public:
  virtual ~Worker() = default;

  virtual void addInitial() = 0;
  /// Expands some of `batch.taken`.
  virtual void expand() = 0;
  /// Adds the zones that the worker of another part put in its outbox.
  virtual void receive(ArrayRef<uint64_t> message, unsigned from) = 0;
  /// The ordinals are those of the sighting and its ancestors, the last step
  /// first. Unless runs need confirming, this ends the worker's search.
  virtual Path rebuild(ArrayRef<uint32_t> ordinals,
                       const Sighting &sighting) = 0;
  virtual void visitStored() = 0;
  virtual bool hasOverflowed() const = 0;
  virtual bool hasBadRate() const = 0;
  /// Brings the tally's statistics up to date.
  virtual void count() = 0;

  Batch batch;
  Tally tally;
  /// By part of the state space.
  std::vector<std::vector<uint64_t>> outboxes;
};

struct Problem {
  const Network &network;
  const GuardMap &map;
  ArrayRef<Goal> goals;
  const SearchOptions &options;
  Budget &budget;
};

/// Holds what the workers share.
class Search : public Problem {
public:
  /// Of `numParts` searches that together do one, this is number `part`.
  Search(const Problem &problem, Reduction reduction, unsigned boundBits,
         unsigned part = 0, unsigned numParts = 1);

  /// Goes on until about this many zones have been visited in all.
  void run(uint64_t untilVisited);
  /// Does a batch on the calling thread. Returns false if there was no work.
  bool step();
  bool isOver() const {
    return isStopped || (hasBegun && queues.isEmpty()) || budget.isExhausted();
  }
  void stop(StringRef reason = "");
  bool hasOverflowed() const;
  Tally getTally();
  uint64_t getNumVisited() const { return numVisited; }

  void report(const Sighting &sighting);
  /// Stops the search if that was the last goal.
  void closeGoal(unsigned goal);
  /// Appends the ordinals from a node back. Returns the Remote node that comes
  /// next, or null at the start.
  const Node *traceBack(uint32_t number, std::vector<uint32_t> &ordinals);
  /// `getOrdinals` gives those of a sighting, as `Worker::rebuild` takes them.
  /// Returns nothing if a reduction led to a run that is not real.
  std::optional<SearchResult>
  conclude(const Tally &tally,
           function_ref<std::vector<uint32_t>(const Sighting &)> getOrdinals);
  std::optional<SearchResult> conclude();

  const Reduction reduction;
  const unsigned boundBits;
  const unsigned part;
  const unsigned numParts;
  StateTable table;
  FrameTable frames;
  Nodes nodes;
  WorkQueues queues;
  Overtaking overtaking;
  std::vector<std::unique_ptr<Worker>> workers;
  /// By goal, and last for an error.
  std::vector<std::optional<Sighting>> sightings;
  std::vector<std::atomic<bool>> isClosed;
  std::string stopReason;
  alignas(cacheLine) std::atomic<bool> isStopped = false;

private:
  void runThreads(uint64_t untilVisited);
  void work(Worker &worker, unsigned queue, uint64_t untilVisited);
  void expand(Worker &worker, unsigned queue);
  std::vector<uint32_t> getOrdinals(const Sighting &sighting);
  bool confirm(const Sighting &sighting);

  bool hasBegun = false;
  size_t numThreads = 1;
  /// For sightings and the reason.
  std::recursive_mutex mutex;
  std::vector<bool> isInDoubt;
  unsigned numRefuted = 0;
  alignas(cacheLine) std::atomic<uint64_t> numVisited = 0;
  std::atomic<uint64_t> numStored = 0;
  std::atomic<uint64_t> numDiscrete = 0;
};

std::unique_ptr<Worker> makeWorker(Search &search);

/// Runs one part of a search with the other ranks of the options' cluster. Sets
/// `hasOverflowed` if any rank has.
std::optional<SearchResult> runOnCluster(Search &search, bool &hasOverflowed);
} // namespace gtac

#endif // GTAC_LIB_ENGINE_REACH_SEARCH_H
