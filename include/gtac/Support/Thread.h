//===- Thread.h - Threads with room to recurse ------------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_THREAD_H
#define GTAC_SUPPORT_THREAD_H

#include <functional>
#include <pthread.h>

namespace gtac {
/// Passes recurse over expressions, whose height is limited to fit this
/// thread's stack. Its destructor waits for it.
class RoomyThread {
public:
  /// Throws std::bad_alloc if the system has no room for a thread.
  explicit RoomyThread(std::function<void()> toRun) : job(std::move(toRun)) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, size_t{128} << 20);
    auto start = [](void *self) -> void * {
      static_cast<RoomyThread *>(self)->job();
      return nullptr;
    };
    int failure = pthread_create(&handle, &attributes, start, this);
    pthread_attr_destroy(&attributes);
    if (failure)
      throw std::bad_alloc();
  }
  RoomyThread(const RoomyThread &) = delete;
  ~RoomyThread() { pthread_join(handle, nullptr); }

  /// Waits for the job, and passes on what it throws.
  static void run(const std::function<void()> &job) {
    std::exception_ptr thrown;
    {
      RoomyThread thread([&] {
        try {
          job();
        } catch (...) {
          thrown = std::current_exception();
        }
      });
    }
    if (thrown)
      std::rethrow_exception(thrown);
  }

private:
  std::function<void()> job;
  pthread_t handle{};
};
} // namespace gtac

#endif // GTAC_SUPPORT_THREAD_H
