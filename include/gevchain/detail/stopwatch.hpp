// Measures wall time, for the results that report how long they took.
#pragma once

#include <chrono>

namespace gevchain::detail {

/// A clock that starts when it is made.
class stopwatch {
 public:
  /// Returns the time since the start.
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace gevchain::detail
