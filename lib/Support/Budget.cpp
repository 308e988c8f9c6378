//===- Budget.cpp ---------------------------------------------------------===//
#include "gtac/Support/Budget.h"

#include <fstream>
#include <unistd.h>

using namespace gtac;
using namespace std::chrono_literals;

static uint64_t getResidentBytes() {
  uint64_t totalPages = 0;
  uint64_t residentPages = 0;
  std::ifstream("/proc/self/statm") >> totalPages >> residentPages;
  return residentPages * sysconf(_SC_PAGESIZE);
}

/// Nine tenths of the machine's memory, or of the container's if that is less:
/// an `unknown` with counts is more use than being killed.
static uint64_t getDefaultMebibytes() {
  uint64_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  if (uint64_t cap = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> cap)
    bytes = std::min(bytes, cap);
  return (bytes >> 20) / 10 * 9;
}

Budget::Budget(Options options)
    : options(std::move(options)), watchdog([this] { watch(); }) {}

Budget::~Budget() {
  if (!watchdog.joinable())
    return;
  withoutProgress([&] { finished = true; });
  wake.notify_one();
  watchdog.join();
}

void Budget::withoutProgress(function_ref<void()> action) {
  std::lock_guard lock(mutex);
  if (std::exchange(isProgressShown, false))
    options.onProgress(nullptr);
  action();
}

double Budget::getSeconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

bool Budget::waitOutPause() const {
  cause.wait(Stop::Paused);
  Stop why = cause;
  return why != Stop::None && why != Stop::Paused;
}

void Budget::setPaused(bool isPaused) {
  Stop expected = isPaused ? Stop::None : Stop::Paused;
  cause.compare_exchange_strong(expected, isPaused ? Stop::Paused : Stop::None);
  cause.notify_all();
}

void Budget::cancel(Stop why) {
  Stop paused = Stop::Paused;
  cause.compare_exchange_strong(paused, why);
  stop(why);
  cause.notify_all();
}

void Budget::watch() {
  std::unique_lock lock(mutex);
  for (unsigned tick = 1; !wake.wait_for(lock, 10ms, [&] { return finished; });
       ++tick) {
    if (options.mebibytes == 0)
      options.mebibytes = getDefaultMebibytes();
    Progress progress{getSeconds(), visited, stored, discrete,
                      getResidentBytes()};
    isMemoryLow = progress.residentBytes >> 20 >= options.mebibytes / 5 * 4;
    if (options.seconds > 0 && progress.seconds >= options.seconds)
      stop(Stop::Time);
    if (progress.residentBytes >> 20 >= options.mebibytes)
      stop(Stop::Memory);
    if (options.onProgress && progress.visited != 0 && tick % 25 == 0) {
      options.onProgress(&progress);
      isProgressShown = true;
    }
  }
}

std::string Budget::getReason() const {
  switch (cause.load()) {
  case Stop::Time:
    return fmt::format("the time limit of {} s was reached", options.seconds);
  case Stop::Memory:
    return fmt::format("the memory limit of {} MiB was reached",
                       options.mebibytes);
  case Stop::Interrupt:
    return "interrupted";
  case Stop::Overtaken:
    return "another engine took over";
  case Stop::Paused:
  case Stop::None:
    break;
  }
  return {};
}
