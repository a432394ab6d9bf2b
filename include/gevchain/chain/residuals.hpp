// Whether a chain fits a series, block by block.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/detail/quadrature/run_residuals.hpp>
#include <gevchain/chain/forecast.hpp>

namespace gevchain {

/// Computes each block's cdf given the blocks before it. Under the model these are independent and
/// uniform. Where the chain restarts after gaps, that holds within each unbroken run. A censored
/// block's residual is known only to lie in a range, and is put at a fixed but patternless place
/// in it.
/// @param chain The margins and the dependence.
/// @param values The series: numbers, in which NaN marks a missing block, or `censored_block`s.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return A probability for each block, and NaN for a missing one.
/// @throws std::invalid_argument if the series holds an infinity or a range of margins is too
///   short, or if `forecast` cannot pass an exact gap or a censored block.
template <detail::double_chain Chain, any_series S>
std::vector<double> residuals(const Chain& chain, const S& values,
                              gap_rule rule = gap_rule::restart) {
  const auto y = detail::to_blocks("residuals", values);
  const auto exact = detail::exact_values(y);
  std::vector<double> u(y.size(), detail::not_a_number);
  detail::filter_residuals(chain, y, rule, u);
  // The blocks that the filter has left are computed one by one.
  for (std::size_t t = 0; t < y.size(); ++t) {
    if (y[t].is_missing() || !detail::is_nan(u[t])) continue;
    if (y[t].is_censored()) detail::require_first_order("residuals", chain.dependence());
    const bool follows_hidden =
        t > 0 && (rule == gap_rule::exact ? !y[t - 1].is_exact() : y[t - 1].is_censored());
    if (follows_hidden) {
      u[t] = detail::residual_of(detail::forecast_after(chain, y, t, 1, rule), y[t], t);
    } else {
      u[t] = detail::residual_of(detail::conditional_at<double>(chain, exact, t), y[t], t);
    }
  }
  return u;
}

}  // namespace gevchain
