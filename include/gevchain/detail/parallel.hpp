// Tasks on threads, with progress and cancelling.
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

/// Runs task(0) to task(count - 1) on up to `threads` threads; 0 means one for each core. The
/// first exception stops new tasks from starting and is thrown again here.
inline void parallel_for(std::size_t count, int threads,
                         const std::function<void(std::size_t)>& task) {
  check_at_least("options", "threads", threads, 0);
  std::atomic<std::size_t> next{0};
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto work = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) task(i);
    } catch (...) {
      next = count;
      const std::lock_guard lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  const std::size_t wanted = threads > 0 ? to_size(threads) : std::thread::hardware_concurrency();
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min(wanted, count)) helpers.emplace_back(work);
  } catch (const std::system_error&) {
    // The system has no more threads to give: those that started share the tasks.
  }
  work();
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

class progress_meter {
 public:
  progress_meter(const progress_callback& callback, double total)
      : callback_(callback), total_(total) {}

  /// Counts some work as done. Returns whether to go on.
  bool advance(double amount) {
    if (!callback_) return true;
    const std::lock_guard lock(mutex_);
    done_ += amount;
    if (!cancelled_ && !callback_(std::min(1.0, done_ / total_))) cancelled_ = true;
    return !cancelled_;
  }

  bool cancelled() const { return cancelled_; }

 private:
  const progress_callback& callback_;
  double total_;
  double done_ = 0;
  std::mutex mutex_;
  std::atomic<bool> cancelled_{false};
};

}  // namespace detail
}  // namespace gevchain
