// A normal approximation to a density, and the whitening map that makes it standard. The sampler
// and bridge sampling both work in its whitened coordinates u, and call the density's own ones x.
#pragma once

#include <gevchain/detail/dense.hpp>

namespace gevchain::detail {

/// A multivariate normal distribution that resembles a density.
struct normal_approximation {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;

  /// Returns the mean and the covariance of some draws, which have a row each.
  static normal_approximation of(const Eigen::MatrixXd& draws) {
    normal_approximation fit{column_means(draws), Eigen::MatrixXd(draws.cols(), draws.cols())};
    for (Eigen::Index j = 0; j < draws.cols(); ++j) {
      for (Eigen::Index k = 0; k <= j; ++k) {
        double sum = 0;
        for (Eigen::Index i = 0; i < draws.rows(); ++i)
          sum += (draws(i, j) - fit.mean[j]) * (draws(i, k) - fit.mean[k]);
        fit.covariance(j, k) = sum / static_cast<double>(draws.rows());
        fit.covariance(k, j) = fit.covariance(j, k);
      }
    }
    return fit;
  }

  /// Moves the mean and the covariance this share of the way towards those of `other`.
  void move_towards(const normal_approximation& other, double share) {
    for (Eigen::Index i = 0; i < mean.size(); ++i) mean[i] += share * (other.mean[i] - mean[i]);
    for (Eigen::Index i = 0; i < covariance.size(); ++i)
      covariance(i) += share * (other.covariance(i) - covariance(i));
  }
};

/// The map x = mean + L u, where L L' is the covariance of a normal approximation.
struct whitening_map {
  Eigen::VectorXd mean;
  cholesky factor;  // holds L

  /// Returns log |dx / du|.
  double log_volume() const {
    double sum = 0;
    for (Eigen::Index j = 0; j < mean.size(); ++j) sum += std::log(factor.lower()(j, j));
    return sum;
  }

  /// Sets x to the point whose whitened coordinates are u.
  void unwhiten(const Eigen::VectorXd& u, Eigen::VectorXd& x) const {
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      double sum = 0;
      for (Eigen::Index j = 0; j <= i; ++j) sum += factor.lower()(i, j) * u[j];
      x[i] = mean[i] + sum;
    }
  }

  /// Sets u to the whitened coordinates of x.
  void whiten(const Eigen::VectorXd& x, Eigen::VectorXd& u) const {
    for (Eigen::Index j = 0; j < u.size(); ++j) u[j] = x[j] - mean[j];
    factor.whiten(u);
  }

  /// Sets u to the whitened coordinates of one row of `draws`.
  void whiten_row(const Eigen::MatrixXd& draws, Eigen::Index row, Eigen::VectorXd& u) const {
    for (Eigen::Index j = 0; j < u.size(); ++j) u[j] = draws(row, j) - mean[j];
    factor.whiten(u);
  }
};

}  // namespace gevchain::detail
