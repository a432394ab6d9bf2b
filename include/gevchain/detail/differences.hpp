// Derivatives by finite differences, for functions that offer no others. The intervals use them for
// a user's quantity, the samplers for priors and a user's density, and the likelihood for blocks
// without a density. Each function takes `here`, the value that the caller has already computed.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/scalar.hpp>

#include <Eigen/Core>

namespace gevchain::detail {

/// Returns the slope of f at 0, where its value is `here`, to second order in the step. The
/// difference is central if it can be, one-sided where f is not finite on the other side, and not
/// finite where both sides fail.
template <std::invocable<double> F>
double slope_by_differences(F f, double here, double step) {
  const double above = f(step);
  const double below = f(-step);
  if (is_finite(above - below)) return (above - below) / (2 * step);
  const double finite_step = is_finite(above) ? step : -step;
  const double one_step_away = finite_step > 0 ? above : below;
  const double two_steps_away = f(2 * finite_step);
  return (4 * (one_step_away - here) - (two_steps_away - here)) / (2 * finite_step);
}

/// Makes a slope fit for a sampler, whose Metropolis step corrects for any gradient as long as it
/// is finite.
inline double finite_or_zero(double slope) { return is_finite(slope) ? slope : 0; }

/// Returns the slope of f along coordinate i of x, which is moved for the purpose and put back.
template <std::invocable<const Eigen::VectorXd&> F>
double partial_by_differences(F&& f, Eigen::VectorXd& x, Eigen::Index i, double here, double step) {
  const double from = x[i];
  const auto moved = [&](double by) {
    x[i] = from + by;
    return f(x);
  };
  const double slope = slope_by_differences(moved, here, step);
  x[i] = from;
  return slope;
}

/// Returns the gradient of a function of well-scaled variables. The step shrinks where the function
/// curves sharply within it, as a very small chance does.
template <std::invocable<const Eigen::VectorXd&> F>
Eigen::VectorXd gradient_by_differences(F&& f, Eigen::VectorXd x, double here) {
  // A step is short enough once no second difference exceeds this share of the greatest first one.
  constexpr double allowed_share = 0.01;
  Eigen::VectorXd gradient(x.size());
  // The first step balances the error of the formula against rounding in f.
  for (const double step : {2e-5, 5e-7, 1e-8}) {
    double greatest_second_difference = 0;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      // The two values of a central difference give this too. A one-sided one leaves it not finite.
      double second_difference = 0;
      const auto recording_f = [&](const Eigen::VectorXd& moved) {
        const double value = f(moved);
        second_difference += value - here;
        return value;
      };
      gradient[i] = partial_by_differences(recording_f, x, i, here, step);
      if (!is_finite(second_difference)) continue;
      greatest_second_difference =
          std::max(greatest_second_difference, std::abs(second_difference));
    }
    const double allowed = allowed_share * step * greatest_size(gradient);
    const bool is_step_too_long = greatest_second_difference > allowed;
    if (!is_step_too_long) break;
  }
  return gradient;
}

}  // namespace gevchain::detail
