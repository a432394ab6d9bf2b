// The parts of `residuals` that deal with hidden blocks. A residual is a block's cdf given the
// blocks before it, which is Rosenblatt's (1952) transform. That of a censored block is a
// randomised residual (Dunn and Smyth, 1996), with a hash of the time in place of the random draw.
#pragma once

#include <gevchain/chain/forecast.hpp>

#include <cstdint>

namespace gevchain::detail {

/// Hashes t to a number in (0, 1), with no pattern that a series could follow.
inline double scattered(std::uint64_t t) {
  constexpr std::uint64_t golden_multiplier = 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio
  for (int round = 0; round < 3; ++round) {
    t = (t + 1) * golden_multiplier;
    t ^= t >> 32U;
  }
  const std::uint64_t top_52_bits = t >> 12U;
  return (static_cast<double>(top_52_bits) + 0.5) * 0x1p-52;
}

/// A distribution's cdf at block t. A censored block is put at a scattered place between its
/// bounds, which keeps the result uniform.
template <class Distribution>
double residual_of(const Distribution& law, const censored_block& block, std::size_t t) {
  const double lower = cdf(law, block.lower());
  if (block.is_exact()) return lower;
  return lower + scattered(t) * (cdf(law, block.upper()) - lower);
}

/// Sets the residuals u of the blocks that follow a hidden one, in one pass along each run. Those
/// of a run that is too unlikely for that are left as NaN, for the caller to compute one by one.
template <class Chain>
void filter_residuals(const Chain& chain, const std::vector<censored_block>& y, gap_rule rule,
                      std::vector<double>& u) {
  if (effective_order(chain.dependence()) != 1) return;
  hidden_runs runs(y, rule, 0, y.size());
  runs.set_bounds(chain, y);
  runs.drop_impossible();
  if (runs.count() == 0) return;
  const auto& d = first_copula(chain.dependence());
  forward_filter filter;
  const mesh_plan plan(d, path_range::of(runs), full_tolerance);
  if (!filter.prepare(plan, runs.blocks)) return;
  for (std::size_t r = 0; r < runs.count(); ++r) {
    const std::size_t first = runs.first_time(r);
    const auto set_residual = [&](std::size_t k, double /*log_ratio*/) {
      const std::size_t t = first + k;
      if (k == 0 || y[t].is_missing() || y[t - 1].is_exact()) return;
      const auto law = forecast_from(chain, t, filter.law());
      u[t] = std::min(residual_of(law, y[t], t), 1.0);
    };
    const double log_ratio = filter_run(filter, d, runs[r], run_direction::forwards, set_residual);
    if (!is_finite(log_ratio)) std::fill_n(u.data() + first + 1, runs[r].size() - 1, not_a_number);
  }
}

}  // namespace gevchain::detail
