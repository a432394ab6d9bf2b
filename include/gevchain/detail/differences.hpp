// Derivatives by differences, for functions that offer no others.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/scalar.hpp>

#include <Eigen/Core>

namespace gevchain::detail {

/// The slope of f at 0, where its value is `here`, to second order in the step. The difference is
/// one-sided where f is not finite on the other side, and not finite where both sides fail.
template <std::invocable<double> F>
double slope_by_differences(F f, double here, double step) {
  const double above = f(step);
  const double below = f(-step);
  if (is_finite(above - below)) return (above - below) / (2 * step);
  const double side = is_finite(above) ? step : -step;
  return (4 * ((side > 0 ? above : below) - here) - (f(2 * side) - here)) / (2 * side);
}

/// For a sampler, whose Metropolis step corrects for any gradient as long as it is finite.
inline double finite_or_zero(double slope) { return is_finite(slope) ? slope : 0; }

/// The slope of f along coordinate i of x, which is moved for the purpose and put back.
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

/// The gradient of a function of well-scaled variables. The step shrinks where the function bends
/// sharply within it, as a very small chance does.
template <std::invocable<const Eigen::VectorXd&> F>
Eigen::VectorXd gradient_by_differences(F&& f, Eigen::VectorXd x, double here) {
  Eigen::VectorXd gradient(x.size());
  // The first step balances the error of the formula against rounding in f.
  for (const double step : {2e-5, 5e-7, 1e-8}) {
    double greatest_bend = 0;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      double bend = 0;  // the second difference; not finite where the slope is one-sided
      const auto watched = [&](const Eigen::VectorXd& moved) {
        const double value = f(moved);
        bend += value - here;
        return value;
      };
      gradient[i] = partial_by_differences(watched, x, i, here, step);
      if (is_finite(bend)) greatest_bend = std::max(greatest_bend, std::abs(bend));
    }
    if (!(greatest_bend > 0.01 * step * greatest_size(gradient))) break;
  }
  return gradient;
}

}  // namespace gevchain::detail
