// Whether a chain fits a series, block by block.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/forecast.hpp>

namespace gevchain {

/// Computes each block's cdf given the blocks before it. Under the model these are independent and
/// uniform. Where the chain restarts after gaps, that holds within each unbroken run.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return A probability for each block, and NaN for a missing one.
/// @throws std::invalid_argument if the series holds an infinity or a range of margins is too
///   short, or if `forecast` cannot bridge an exact gap.
template <detail::double_chain Chain, series_like S>
std::vector<double> residuals(const Chain& chain, const S& values,
                              gap_rule rule = gap_rule::restart) {
  const auto y = detail::to_vector("residuals", values);
  std::vector<double> u(y.size(), detail::not_a_number);
  for (std::size_t t = 0; t < y.size(); ++t) {
    if (detail::is_nan(y[t])) continue;
    const bool bridged = rule == gap_rule::exact && t > 0 && detail::is_nan(y[t - 1]);
    u[t] = bridged ? cdf(detail::forecast_after(chain, y, t, 1, rule), y[t])
                   : cdf(detail::conditional_at<double>(chain, y, t), y[t]);
  }
  return u;
}

}  // namespace gevchain
