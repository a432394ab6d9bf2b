// The mesh on which `forecaster` follows a chain of order 2. Such a chain has a mass for each pair
// of nodes and a density for each triple, so it settles for fewer digits than one of order 1. The
// plan starts as that of the first copula, and is then made finer for the second.
#pragma once

#include <gevchain/chain/detail/quadrature/discrete_law.hpp>
#include <gevchain/chain/detail/quadrature/plan.hpp>

namespace gevchain::detail {

/// This is a fifth of the accuracy that is stated for order 2.
inline constexpr double second_order_tolerance = 2e-6;

/// Widens a range to hold the chain's median path for a few steps, because the last two blocks can
/// carry the chain beyond both.
template <class D>
void include_median_path(const D& d, history<double> path, path_range& paths) {
  constexpr int steps = 5;
  constexpr double log_half = -std::numbers::ln2;
  for (int k = 0; k < steps; ++k) {
    paths.include(path.known > 1 ? path.before : path.last);
    path.push(step_quantile(d, path, log_half));
  }
}

/// Replans on normal scores for two Gaussian copulas. The scores are then an autoregression with
/// the correlation rho at lag 1 and the partial correlation rho2 at lag 2.
inline void replan_for_autoregression(double rho, double rho2, const history<double>& start,
                                      mesh_plan& plan) {
  const double step_deviation = std::sqrt(1 - rho * rho);
  const double last = start.known > 0 ? plan.position_of(start.last) : 0;
  const double residual_before =
      start.known > 1 ? (plan.position_of(start.before) - rho * last) / step_deviation : 0;
  // By the Cauchy-Schwarz inequality, this bounds the mean of every later block.
  const double furthest_mean = std::hypot(last, residual_before);
  const double deviation_given_all =
      step_deviation * std::sqrt(1 - rho2 * rho2) / std::hypot(1.0, rho * (1 - rho2), rho2);
  plan.try_scores(furthest_mean, deviation_given_all);
  if (!plan.on_scores) {
    // No mesh can be laid in a strip without width, so the forecast will be refused.
    plan.low_strip = 0;
    plan.high_strip = 0;
  }
}

/// Refines a plan on the Gumbel scale. The second copula narrows each step again, by as much as it
/// would narrow the margin.
template <class Copula>
void refine_for_second_copula(const Copula& second, mesh_plan& plan) {
  const mesh_plan alone(second, {.highest_upper_bound = 0}, second_order_tolerance,
                        score_positions::forbidden);
  const double narrowing = alone.narrowest_strip() / mesh_plan::margin_strip;
  plan.low_strip *= narrowing;
  plan.high_strip *= narrowing;
  plan.upper = std::max(plan.upper, plan.margin_reach());
}

/// Plans a mesh for the paths of a chain of order 2 that starts from a law.
template <class D>
mesh_plan second_order_plan(const D& d, const discrete_law& law, path_range paths) {
  const history<double> start = law.empty() ? history<double>() : law.past_at(0);
  if (start.known > 0) include_median_path(d, start, paths);
  const auto scores =
      is_gaussian(second_copula(d)) ? score_positions::allowed : score_positions::forbidden;
  mesh_plan plan(first_copula(d), paths, second_order_tolerance, scores);
  if (plan.on_scores) {
    replan_for_autoregression(first_copula(d).value(), second_copula(d).value(), start, plan);
  } else {
    refine_for_second_copula(second_copula(d), plan);
  }
  plan.max_nodes = 600;  // A step then takes about half a second.
  return plan;
}

}  // namespace gevchain::detail
