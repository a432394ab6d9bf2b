// The numbers behind the plots that show whether a posterior or an average fits.
#pragma once

#include <gevchain/bayes/detail/over_draws.hpp>
#include <gevchain/bayes/draw_source.hpp>
#include <gevchain/model/detail/findings.hpp>

namespace gevchain {

/// Returns the posterior mean of each block's residual, from 64 of the draws of a `posterior` or a
/// `dependence_average`. These are the residuals that `findings()` tests.
template <draw_source P>
std::vector<double> residuals(const P& source) {
  return detail::mean_residuals(detail::some_draws(source, detail::checked_draws));
}

/// Returns the posterior mean of `gumbel_residuals`, from the same draws.
template <draw_source P>
std::vector<double> gumbel_residuals(const P& source) {
  return detail::means_over(detail::some_draws(source, detail::checked_draws),
                            [](const fitted_model& m) { return gumbel_residuals(m); });
}

/// Returns `residual_points` for those mean residuals.
template <draw_source P>
std::vector<plot_point> residual_points(const P& source) {
  return detail::ordered_residuals(residuals(source));
}

/// Returns `quantile_points` at the block with index `t`, from the same draws. Each `observed` is a
/// posterior mean, and each `expected` a posterior median.
template <draw_source P>
std::vector<plot_point> quantile_points(const P& source, whole_number t) {
  const detail::fitted_models fits = detail::some_draws(source, detail::checked_draws);
  const std::vector<double> moved = detail::means_over(fits, [&](const fitted_model& m) {
    std::vector<double> y = gumbel_residuals(m);
    for (double& value : y) value = detail::is_nan(value) ? value : m.margin(t).value_of(value);
    return y;
  });
  const gev_model& model = source.model();
  std::vector<plot_point> points = detail::ordered_points(moved, std::identity());
  for (plot_point& point : points) {
    const auto expected = [&](const fitted_model& m) {
      return m.margin(t).value_of(point.expected);
    };
    point.expected = model.to_data_scale(detail::median_over(fits, expected));
    point.observed = model.to_data_scale(point.observed);
  }
  return points;
}

/// Returns the posterior mean of `fitted_medians`, from 1,000 of the draws.
template <draw_source P>
std::vector<double> fitted_medians(const P& source) {
  return detail::means_over(detail::some_draws(source, 1000),
                            [](const fitted_model& m) { return fitted_medians(m); });
}

}  // namespace gevchain
