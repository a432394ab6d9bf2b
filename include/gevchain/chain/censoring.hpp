// From recorded values to what they say of each block, where a gauge has limits or rounds.
#pragma once

#include <gevchain/chain/censored_block.hpp>

#include <algorithm>
#include <cmath>

namespace gevchain {

/// What the recorded values cannot show. All three are on the data's own scale.
struct censoring {
  double below = -detail::inf;  ///< A value at or below this says only that it is so.
  double above = detail::inf;   ///< A value at or above this says only that it is so.
  double resolution = 0;        ///< If not 0, values were rounded to the nearest step of this size.
};

/// Applies limits and rounding to a series, as in `censor(low_flows, {.below = 0})`. With both, a
/// limit moves to the edge of the last step that it takes in, so that no value is left out.
/// @param values The series. Blocks that are missing or censored already stay as they are.
/// @param rule The limits and the resolution.
/// @return The blocks, for `log_likelihood` or `gev_model`.
/// @throws std::domain_error unless `below` is less than `above`, and the resolution is finite, not
///   negative, and large enough to change each value.
/// @throws std::invalid_argument if a value is infinite.
template <any_series S>
std::vector<censored_block> censor(const S& values, const censoring& rule) {
  const double step = rule.resolution;
  detail::check(rule.below < rule.above, "censor", "below", rule.below, "less than above");
  detail::check(step >= 0 && step < detail::inf, "censor", "resolution", step,
                "finite and not negative");
  // The edge of the greatest step that is at most `limit`, among those that pass through `value`.
  const auto edge = [step](double value, double limit) {
    return step == 0 ? limit : value + step * (std::floor((limit - value) / step + 1e-9) + 0.5);
  };
  std::vector<censored_block> blocks = detail::to_blocks("censor", values);
  censored_block low;
  censored_block high;
  for (censored_block& block : blocks) {
    const double y = block.value();
    if (y <= rule.below) {
      if (low.is_missing()) low = censored_block::below(edge(y, rule.below));
      block = low;
    } else if (y >= rule.above) {
      if (high.is_missing()) high = censored_block::above(-edge(-y, -rule.above));
      block = high;
    } else if (block.is_exact() && step > 0) {
      block = censored_block::between(y - step / 2, y + step / 2);
      detail::check(block.is_censored(), "censor", "resolution", step,
                    "more than the rounding error of the values");
    }
  }
  return blocks;
}

}  // namespace gevchain
