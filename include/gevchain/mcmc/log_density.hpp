// The concepts that say which functions `sample` takes as a log density.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <type_traits>

namespace gevchain {

/// Gives the log density, up to a constant, and writes its gradient to the second argument.
template <class F>
concept differentiable_log_density = std::copy_constructible<F> &&
    std::is_invocable_r_v<double, F&, const Eigen::VectorXd&, Eigen::VectorXd&>;

/// Gives the log density at an Eigen::VectorXd, with or without its gradient. Minus infinity and
/// NaN mark points outside the support.
template <class F>
concept log_density_function = differentiable_log_density<F> ||
    (std::copy_constructible<F>&& std::is_invocable_r_v<double, F&, const Eigen::VectorXd&>);

}  // namespace gevchain
