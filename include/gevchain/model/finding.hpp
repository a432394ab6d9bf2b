// A reason not to trust a result.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace gevchain {

/// Every code that a finding may have. A new one will come last, so a code's place may be stored.
inline constexpr std::array<std::string_view, 10> finding_codes{
    "sorted",      "ties", "trend", "change", "memory",
    "persistence", "sign", "short", "prior",  "shape"};

/// One result of `findings()`, which a fit, a posterior and an average all have.
struct finding {
  /// What is wrong: one of `finding_codes`. No code comes twice.
  std::string code;
  /// One sentence, without its full stop, on what is wrong, what it spoils, and what to do.
  std::string message;
};

/// What `findings` should know of how a result will be reported.
struct finding_options {
  /// The levels and forecasts that will be stated, on the data's own scale, for the finding "sign".
  /// If there are none, it checks the 100-block level, which for a posterior is the predictive one.
  std::vector<double> levels{};
  /// Names the block with an index, from 0. By default a message gives its time.
  std::function<std::string(std::ptrdiff_t)> block_name{};
};

}  // namespace gevchain
