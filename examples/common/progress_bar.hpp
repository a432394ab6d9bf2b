// Progress on standard error.
#pragma once

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

namespace common {

/// On a terminal, a line that appears once the work has proved long and is wiped at its end. It
/// shows a bar if it is told the share that is done, and otherwise the seconds so far. One that is
/// made during the life of another takes its place. Elsewhere it is silent, or with `log` prints a
/// line at each tenth.
class progress_bar {
 public:
  explicit progress_bar(std::string label, bool log = false) : label_(std::move(label)), log_(log) {
    if (isatty(STDERR_FILENO) == 0) return;
    const std::lock_guard lock(terminal);
    if (innermost != nullptr && innermost->hides_others_) return;
    outer_ = std::exchange(innermost, this);
    painter_ = std::thread([this] { paint(); });
  }
  progress_bar(const progress_bar&) = delete;
  progress_bar(progress_bar&&) = delete;
  progress_bar& operator=(const progress_bar&) = delete;
  progress_bar& operator=(progress_bar&&) = delete;
  ~progress_bar() {
    if (!painter_.joinable()) return;
    {
      const std::lock_guard lock(terminal);
      innermost = outer_;
      is_over_ = true;
      if (std::exchange(is_shown, false)) std::cerr << "\r\033[K" << std::flush;
    }
    ended_.notify_one();
    painter_.join();
  }

  /// Keeps any that are made during its life from showing, as they may be on other threads.
  void hide_others() {
    const std::lock_guard lock(terminal);
    hides_others_ = true;
  }

  /// Has the form of the library's progress callback, and never cancels.
  bool operator()(double share) {
    const int percent = static_cast<int>(100 * share);
    const int before = std::max(percent_.exchange(percent), 0);
    if (log_ && !painter_.joinable() && percent / 10 > before / 10)
      std::cerr << label_ << ": " << percent << "%\n";
    return true;
  }

 private:
  void paint() {
    const auto start = std::chrono::steady_clock::now();
    std::unique_lock lock(terminal);
    while (!ended_.wait_for(lock, std::chrono::milliseconds(300), [this] { return is_over_; })) {
      if (innermost != this) continue;
      is_shown = true;
      std::cerr << '\r' << label_;
      if (const int percent = percent_; percent >= 0 && percent < 100) {
        std::cerr << " [" << std::string(percent / 4, '#') << std::string(25 - percent / 4, ' ')
                  << "] " << percent << '%';
      } else {
        std::cerr << ": " << (std::chrono::steady_clock::now() - start) / std::chrono::seconds(1)
                  << " s";
      }
      std::cerr << "\033[K" << std::flush;
    }
  }

  // There is one terminal, and its mutex guards these two, `is_over_` and `hides_others_`.
  static inline std::mutex terminal;
  static inline progress_bar* innermost = nullptr;
  static inline bool is_shown = false;

  std::string label_;
  bool log_;
  std::atomic<int> percent_ = -1;
  progress_bar* outer_ = nullptr;
  bool is_over_ = false;
  bool hides_others_ = false;
  std::condition_variable ended_;
  std::thread painter_;
};

}  // namespace common
