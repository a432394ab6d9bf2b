// The normal approximation from which `adaptive_sampler` starts. It is Laplace's: the mean is the
// density's mode, and the covariance is the inverse of the log density's curvature there. A density
// without a proper mode gets a typical point and the scales there instead.
#pragma once

#include <gevchain/detail/maximize.hpp>
#include <gevchain/mcmc/detail/normal_approximation.hpp>
#include <gevchain/mcmc/detail/target.hpp>

namespace gevchain::detail {

/// Maximises the log density over v, where x = origin + scales * v element by element.
inline maximum maximize_scaled_target(sampler_target& target, const Eigen::VectorXd& origin,
                                      const Eigen::VectorXd& scales) {
  const Eigen::Index size = origin.size();
  Eigen::VectorXd x(size);
  const smooth_function scaled = [&](const Eigen::VectorXd& v, Eigen::VectorXd& gradient) {
    for (Eigen::Index i = 0; i < size; ++i) x[i] = origin[i] + scales[i] * v[i];
    const double value = target.log_density(x, gradient);
    for (Eigen::Index i = 0; i < size; ++i) gradient[i] *= scales[i];
    return value;
  };
  return maximize(scaled, Eigen::VectorXd::Zero(size), box::unbounded(size),
                  {.difference_step = 1e-3});
}

/// Whether the standard deviations that a mode's curvature implies are not far above the scales
/// that were measured there. At a flat top the curvature says nothing of the spread.
inline bool agrees_with_scales(const Eigen::MatrixXd& covariance, const Eigen::VectorXd& scales) {
  constexpr double greatest_ratio = 100;
  for (Eigen::Index i = 0; i < scales.size(); ++i) {
    if (!(std::sqrt(covariance(i, i)) < greatest_ratio * scales[i])) return false;
  }
  return true;
}

/// Approximates a density whose `highest` point is in a corner or a funnel, where the scales are
/// far too small. It measures them on the way from the start to that point, where the log density
/// first reaches the level that typical draws have.
inline normal_approximation approximation_without_mode(sampler_target& target,
                                                       const Eigen::VectorXd& start,
                                                       const Eigen::VectorXd& highest) {
  constexpr int most_halvings = 60;
  const double typical_level = target.log_density(highest) - static_cast<double>(start.size());
  Eigen::VectorXd point = start;
  for (int k = 0; k < most_halvings; ++k) {
    if (target.log_density(point) >= typical_level) break;
    for (Eigen::Index i = 0; i < point.size(); ++i) point[i] = (point[i] + highest[i]) / 2;
  }
  if (!is_finite(target.log_density(point))) point = highest;
  const Eigen::VectorXd& scales = target.measure_scales(point);
  Eigen::VectorXd variances(scales.size());
  for (Eigen::Index i = 0; i < scales.size(); ++i) variances[i] = scales[i] * scales[i];
  return {point, diagonal_matrix(variances)};
}

/// Returns Laplace's approximation at the mode uphill of `start`, or its substitute.
inline normal_approximation laplace_approximation(sampler_target& target,
                                                  const Eigen::VectorXd& start) {
  // The scales at a distant start may be far from those at the mode, so the search is repeated.
  constexpr int most_searches = 3;
  Eigen::VectorXd x = start;
  for (int search = 0; search < most_searches; ++search) {
    const Eigen::VectorXd scales = target.measure_scales(x);
    const maximum mode = maximize_scaled_target(target, x, scales);
    for (Eigen::Index i = 0; i < x.size(); ++i) x[i] += scales[i] * mode.x[i];
    if (!mode.converged) continue;
    const Eigen::MatrixXd covariance = sandwich(diagonal_matrix(scales), covariance_at(mode));
    const Eigen::VectorXd& scales_at_mode = target.measure_scales(x);
    if (agrees_with_scales(covariance, scales_at_mode)) return {x, covariance};
  }
  return approximation_without_mode(target, start, x);
}

}  // namespace gevchain::detail
