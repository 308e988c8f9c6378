//===- Budget.h - Limits on a run, and cancellation -------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_BUDGET_H
#define GTAC_SUPPORT_BUDGET_H

#include "gtac/Support/LLVM.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <thread>

namespace gtac {
constexpr const char *outOfMemoryReason = "there is no more memory";

/// Tells long computations when to give up. A watchdog thread reads the clock
/// and the memory in use, so that a hot loop only tests one flag.
class Budget {
public:
  enum class Stop : uint8_t {
    None,
    Time,
    Memory,
    Interrupt,
    Overtaken,
    Paused
  };

  struct Progress {
    double seconds;
    uint64_t visited;
    uint64_t stored;
    uint64_t discrete;
    uint64_t residentBytes;
  };

  struct Options {
    double seconds = 0;     ///< 0 for no limit.
    uint64_t mebibytes = 0; ///< 0 for what the machine has available.
    /// Called a few times a second, and with null to erase what it showed.
    std::function<void(const Progress *)> onProgress;
  };

  /// A budget that only `stop` ends.
  Budget() = default;
  explicit Budget(Options options);
  ~Budget();

  /// Waits for as long as the budget is paused.
  bool isExhausted() const {
    return cause.load(std::memory_order_relaxed) != Stop::None &&
           waitOutPause();
  }
  /// Of a budget that no signal handler stops.
  void setPaused(bool isPaused);
  void cancel(Stop why);
  bool isShortOfMemory() const { return isMemoryLow; }
  Progress getProgress() const {
    return {getSeconds(), visited, stored, discrete, 0};
  }
  /// Safe to call from a signal handler. The first cause stays.
  void stop(Stop why) {
    Stop none = Stop::None;
    cause.compare_exchange_strong(none, why);
  }
  std::string getReason() const;
  double getSeconds() const;

  void setProgress(uint64_t numVisited, uint64_t numStored,
                   uint64_t numDiscrete = 0) {
    discrete.store(numDiscrete, std::memory_order_relaxed);
    visited.store(numVisited, std::memory_order_relaxed);
    stored.store(numStored, std::memory_order_relaxed);
  }
  /// Runs `action` with the progress erased and the watchdog held back.
  void withoutProgress(function_ref<void()> action);
  void endProgress() {
    withoutProgress([&] { options.onProgress = nullptr; });
  }

private:
  void watch();
  bool waitOutPause() const;

  Options options;
  std::chrono::steady_clock::time_point start =
      std::chrono::steady_clock::now();
  std::atomic<Stop> cause = Stop::None;
  /// Hot loops read the cause, so what they write is on another line of the
  /// cache.
  alignas(64) std::atomic<uint64_t> visited = 0;
  std::atomic<uint64_t> stored = 0;
  std::atomic<uint64_t> discrete = 0;
  std::atomic<bool> isMemoryLow = false;
  std::mutex mutex;
  std::condition_variable wake;
  bool finished = false;
  bool isProgressShown = false;
  std::thread watchdog;
};
} // namespace gtac

#endif // GTAC_SUPPORT_BUDGET_H
