// Progress on standard error.
#pragma once

#include <unistd.h>

#include <chrono>
#include <iostream>
#include <string>
#include <utility>

namespace common {

/// On a terminal, a bar that appears once the work has proved long and is wiped at its end.
/// Elsewhere it is silent, or with `log` prints a line at each tenth.
class progress_bar {
 public:
  explicit progress_bar(std::string label, bool log = false)
      : label_(std::move(label)), log_(log) {}
  progress_bar(const progress_bar&) = delete;
  progress_bar(progress_bar&&) = delete;
  progress_bar& operator=(const progress_bar&) = delete;
  progress_bar& operator=(progress_bar&&) = delete;
  ~progress_bar() {
    if (terminal_ && shown_ > 0) std::cerr << "\r\033[K" << std::flush;
  }

  /// Has the form of the library's progress callback, and never cancels.
  bool operator()(double share) {
    const int percent = static_cast<int>(100 * share);
    if (!terminal_) {
      if (log_ && percent / 10 > shown_ / 10)
        std::cerr << label_ << ": " << (shown_ = percent) << "%\n";
    } else if (percent > shown_ &&
               std::chrono::steady_clock::now() - start_ > std::chrono::milliseconds(300)) {
      shown_ = percent;
      std::cerr << '\r' << label_ << " [" << std::string(percent / 4, '#')
                << std::string(25 - percent / 4, ' ') << "] " << percent << '%' << std::flush;
    }
    return true;
  }

 private:
  std::string label_;
  bool log_;
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  int shown_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace common
