// Whether a chain fits a series, block by block.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/forecast.hpp>

namespace gevchain {

namespace detail {

/// A place in (0, 1) for block t, by a scramble of t that no series can follow.
inline double scattered(std::uint64_t t) {
  for (int round = 0; round < 3; ++round) {
    t = (t + 1) * 0x9e3779b97f4a7c15;
    t ^= t >> 32U;
  }
  return (static_cast<double>(t >> 12U) + 0.5) * 0x1p-52;
}

/// A distribution's cdf at block t. A censored block is put at a scattered place between its
/// bounds, which keeps the result uniform.
template <class Distribution>
double residual_of(const Distribution& law, const censored_block& block, std::size_t t) {
  const double lower = cdf(law, block.lower());
  return block.is_exact() ? lower : lower + scattered(t) * (cdf(law, block.upper()) - lower);
}

/// Sets the residuals of the blocks that follow a hidden one, in one pass along each run. Those of
/// a run that is too unlikely for that stay NaN.
template <class Chain>
void filter_residuals(const Chain& chain, const std::vector<censored_block>& y, gap_rule rule,
                      std::vector<double>& u) {
  if (effective_order(chain.dependence()) != 1) return;
  hidden_runs runs(y, rule, 0, y.size());
  runs.place(chain, y);
  runs.drop_impossible();
  if (runs.count() == 0) return;
  const auto& d = first_copula(chain.dependence());
  chain_filter filter;
  if (!filter.prepare(mesh_plan(d, path_range::of(runs), full_tolerance), runs.blocks)) return;
  for (std::size_t r = 0; r < runs.count(); ++r) {
    const std::size_t first = runs.times[runs.starts[r]];
    const auto visit = [&](std::size_t k, double /*total*/) {
      const std::size_t t = first + k;
      if (k == 0 || y[t].is_missing() || y[t - 1].is_exact()) return;
      const auto law = forecast_from(chain, t, filter.law);
      u[t] = std::min(residual_of(law, y[t], t), 1.0);
    };
    if (!is_finite(pass_run(filter, d, runs[r], false, visit)))
      std::fill_n(&u[first] + 1, runs[r].size() - 1, not_a_number);
  }
}

}  // namespace detail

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
  for (std::size_t t = 0; t < y.size(); ++t) {
    if (y[t].is_missing() || !detail::is_nan(u[t])) continue;
    if (y[t].is_censored()) detail::require_first_order("residuals", chain.dependence());
    const bool follows_hidden =
        t > 0 && (rule == gap_rule::exact ? !y[t - 1].is_exact() : y[t - 1].is_censored());
    u[t] = follows_hidden
               ? detail::residual_of(detail::forecast_after(chain, y, t, 1, rule), y[t], t)
               : detail::residual_of(detail::conditional_at<double>(chain, exact, t), y[t], t);
  }
  return u;
}

}  // namespace gevchain
