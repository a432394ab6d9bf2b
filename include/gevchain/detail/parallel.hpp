// Runs independent tasks on threads, and lets the caller follow and cancel them. The sampler's
// chains, the bootstrap's replicates and the fits of many series all run this way.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/detail/indexing.hpp>

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gevchain {

/// A progress callback is told the share of the work that is done, and returns false to cancel. It
/// may be called from any of the working threads, but from one at a time.
using progress_callback = std::function<bool(double)>;

namespace detail {

/// Hands numbered tasks to any threads that ask, and keeps the first exception that a task throws.
class task_queue {
 public:
  task_queue(std::size_t count, const std::function<void(std::size_t)>& task)
      : count_(count), task_(task) {}

  /// Runs tasks on this thread until none is left to start.
  void work() {
    try {
      while (true) {
        const std::size_t i = next_.fetch_add(1);
        if (i >= count_) return;
        task_(i);
      }
    } catch (...) {
      next_ = count_;  // so that no further task starts
      const std::lock_guard lock(failure_mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  /// Throws the kept exception, if there is one. Call it once every thread has finished.
  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::size_t count_;
  const std::function<void(std::size_t)>& task_;
  std::atomic<std::size_t> next_{0};  // the first task that no thread has taken
  std::exception_ptr failure_;
  std::mutex failure_mutex_;
};

/// The number of threads that an option allows, where 0 means one for each core.
inline std::size_t allowed_threads(int threads) {
  return threads > 0 ? to_size(threads) : std::thread::hardware_concurrency();
}

/// Runs task(0) to task(count - 1) on up to `threads` threads; 0 means one for each core. The
/// first exception stops new tasks from starting and is thrown again here.
inline void parallel_for(std::size_t count, int threads,
                         const std::function<void(std::size_t)>& task) {
  check_at_least("options", "threads", threads, 0);
  task_queue queue(count, task);
  const std::size_t wanted = std::min(allowed_threads(threads), count);
  std::vector<std::thread> others;  // the calling thread works too
  try {
    while (others.size() + 1 < wanted) others.emplace_back([&queue] { queue.work(); });
  } catch (const std::system_error&) {
    // The system has no more threads to give, so those that started share the tasks.
  }
  queue.work();
  for (std::thread& other : others) other.join();
  queue.rethrow_failure();
}

/// Adds up the work that threads have done, tells a progress callback, and remembers if that
/// cancels.
class progress_meter {
 public:
  /// The meter keeps a reference to the callback, which may be empty. `total` is all of the work.
  progress_meter(const progress_callback& callback, double total)
      : callback_(callback), total_(total) {}

  /// Counts some work as done. Returns whether to go on.
  bool advance(double amount) {
    if (!callback_) return true;
    const std::lock_guard lock(mutex_);
    done_ += amount;
    if (cancelled_) return false;
    const bool goes_on = callback_(std::min(1.0, done_ / total_));
    if (!goes_on) cancelled_ = true;
    return goes_on;
  }

  bool cancelled() const { return cancelled_; }

 private:
  const progress_callback& callback_;
  double total_;
  double done_ = 0;
  std::mutex mutex_;  // guards `done_`, and lets one thread at a time call the callback
  std::atomic<bool> cancelled_{false};  // atomic, so that it can be read without the lock
};

}  // namespace detail
}  // namespace gevchain
