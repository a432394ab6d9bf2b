// The multivariate t that stands in for a density, in the sampler and in bridge sampling.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/mcmc/detail/variates.hpp>

#include <numbers>

namespace gevchain::detail {

/// The map x = mean + root u, from coordinates in which a density is roughly standard.
struct whitening {
  Eigen::VectorXd mean;
  cholesky root;  // of the covariance

  void place(const Eigen::VectorXd& u, Eigen::VectorXd& x) const {
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      double sum = 0;
      for (Eigen::Index j = 0; j <= i; ++j) sum += root.lower()(i, j) * u[j];
      x[i] = mean[i] + sum;
    }
  }
};

/// The standard multivariate t.
struct student_proposal {
  static constexpr int degrees_of_freedom = 6;

  static void draw(Eigen::VectorXd& u, variates& random) {
    double half_chi_squared = 0;
    for (int k = 0; k < degrees_of_freedom / 2; ++k) half_chi_squared += random.exponential();
    const double sd = std::sqrt(0.5 * degrees_of_freedom / half_chi_squared);
    for (Eigen::Index i = 0; i < u.size(); ++i) u[i] = sd * random.normal();
  }

  /// The log density less `log_constant`.
  static double log_kernel(const Eigen::VectorXd& u) {
    return -0.5 * static_cast<double>(degrees_of_freedom + u.size()) *
           std::log(degrees_of_freedom + u.dot(u));
  }

  static double log_constant(Eigen::Index size) {
    constexpr double half = 0.5 * degrees_of_freedom;
    const double half_size = 0.5 * static_cast<double>(size);
    // std::lgamma would write to a global, which threads must not share.
    return std::log(std::tgamma(half + half_size) / std::tgamma(half)) + half * std::log(2 * half) -
           half_size * std::log(std::numbers::pi);
  }
};

}  // namespace gevchain::detail
