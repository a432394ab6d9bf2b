// The multivariate Student t distribution that stands in for a density in whitened coordinates. The
// sampler proposes independent points from it, and bridge sampling compares the density with it.
#pragma once

#include <gevchain/mcmc/detail/variates.hpp>

#include <Eigen/Core>
#include <numbers>

namespace gevchain::detail {

/// The multivariate t whose centre is 0 and whose scale matrix is the identity.
struct student_proposal {
  static constexpr int degrees_of_freedom = 6;  // `draw` needs an even number

  /// Sets u to a normal vector over the root of a mean chi-squared variate. Half a chi-squared
  /// variate is a sum of exponential ones, one for every two degrees of freedom.
  static void draw(Eigen::VectorXd& u, variates& random) {
    double half_chi_squared = 0;
    for (int k = 0; k < degrees_of_freedom / 2; ++k) half_chi_squared += random.exponential();
    const double sd = std::sqrt(0.5 * degrees_of_freedom / half_chi_squared);
    for (Eigen::Index i = 0; i < u.size(); ++i) u[i] = sd * random.normal();
  }

  /// Returns the log density at u, less `log_constant`.
  static double log_kernel(const Eigen::VectorXd& u) {
    return -0.5 * static_cast<double>(degrees_of_freedom + u.size()) *
           std::log(degrees_of_freedom + u.dot(u));
  }

  /// Returns the log of the normalising constant in this many variables.
  static double log_constant(Eigen::Index size) {
    constexpr double half = 0.5 * degrees_of_freedom;
    const double half_size = 0.5 * static_cast<double>(size);
    // std::lgamma would write to a global, which threads must not share.
    return std::log(std::tgamma(half + half_size) / std::tgamma(half)) + half * std::log(2 * half) -
           half_size * std::log(std::numbers::pi);
  }
};

}  // namespace gevchain::detail
