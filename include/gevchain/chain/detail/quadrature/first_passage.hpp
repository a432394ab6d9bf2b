// The chance that a chain passes a level within some number of blocks, and what follows from it for
// daily values: the extremal index at a finite level, and the level of a return period.
// `exceedance_probability`, `period_index` and a fitted model call these.
//
// The hazard of a block is its chance to pass the level, given that none before it has. The log of
// the chance that no block passes is the sum of log(1 - hazard), and summing it so keeps the digits
// of a small chance of passing.
#pragma once

#include <gevchain/chain/detail/quadrature/forecaster.hpp>
#include <gevchain/detail/root.hpp>
#include <gevchain/detail/whole_number.hpp>

namespace gevchain::detail {

/// The chance that at least one of the k blocks after the series y exceeds a level.
template <class Chain, class View>
double passing_chance(const Chain& chain, const View& y, double level, whole_number k,
                      gap_rule rule) {
  const char* const function = "exceedance_probability";
  const std::ptrdiff_t steps = k.at_least(1, function, "k");
  check_number(function, "level", level);
  const auto below_level = [&](std::ptrdiff_t step) {
    return gumbel_block::below(chain.margin(y.size() + to_size(step)).gumbel_of(level));
  };
  std::vector<gumbel_block> coming;
  for (std::ptrdiff_t step = 0; step < steps; ++step) {
    const gumbel_block block = below_level(step);
    if (coming.empty() || block != coming.back()) coming.push_back(block);
  }
  auto future = forecaster_after(function, chain, y, y.size(), rule, std::move(coming));
  double log_survival = 0;
  for (std::ptrdiff_t step = 0; step < steps; ++step) {
    const gumbel_block block = below_level(step);
    log_survival += std::log1p(-future.hazard(block.upper));
    if (step + 1 < steps) future.move_to(block);
    const bool may_survive = log_survival > -inf;
    if (!may_survive) break;
  }
  return 0 - std::expm1(log_survival);  // A plain minus sign would give a chance of -0.
}

/// The theta for which F^(days theta) is the exact chance that no day passes the level l of the
/// Gumbel scale. A fraction of a day counts for that fraction of its log chance.
template <class Dependence>
double index_at_level(const char* function, const Dependence& d, double days, double l) {
  if (effective_order(d) > 1) raise_invalid(function, "it is not offered for a chain of order 2");
  const gumbel_block below = gumbel_block::below(l);
  forecaster<Dependence> future(function, d, discrete_law(), {below});
  double log_survival = 0;
  double previous_term = 0;
  for (double days_left = days; days_left > 0; --days_left) {
    const double term = std::log1p(-future.hazard(l));
    // Once the chain has forgotten its start, the days that are left all have the same hazard.
    const bool has_converged = std::abs(term - previous_term) <= -term * full_tolerance / 10;
    log_survival += term * (has_converged ? days_left : std::min(days_left, 1.0));
    if (has_converged || log_survival == -inf) break;
    previous_term = term;
    future.move_to(below);
  }
  return -log_survival * std::exp(l) / days;
}

/// The level of the Gumbel scale that some day of a year passes with the chance 1 / period. It lies
/// the log of the index away from the level of independent days. `log_index(l)` must be the log of
/// `index_at_level`.
template <std::invocable<double> LogIndex>
double period_level(LogIndex log_index, double days, double period) {
  const double independent = std::log(days) - std::log(-std::log1p(-1 / period));
  if (!is_finite(independent)) return independent;
  const auto shift = [&](double l) {
    return log_index(std::clamp(l, lowest_level, highest_level));
  };
  const auto excess = [&](double l) { return l - independent - shift(l); };
  // The index changes slowly with the level, so one round of substitution comes near the root.
  const double guess = independent + shift(independent);
  constexpr double first_step = 0.25;
  constexpr double tolerance = 1e-14;
  return find_increasing_root(excess, guess, first_step, tolerance);
}

}  // namespace gevchain::detail
