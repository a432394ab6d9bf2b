// Under growth, the location and the scale are those where its covariates are 0, which may be far
// from the data. So the working coordinates describe them at the covariates' means instead, which
// is their centre. `standard_form` holds one of these, to move parameters between the two places.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/specification.hpp>

namespace gevchain::detail {

/// The vectors that it moves hold all the parameters, with log sigma for sigma.
struct growth_centre {
  Eigen::Index sigma = 0;         // the location's parameters come before it
  Eigen::Index first = 0;         // of the growth's parameters
  signed_vector<double> means{};  // of their covariates; empty if the centre stays at 0

  /// Whether the centre may leave 0. A parameter that is fixed where the covariates are 0 would not
  /// be fixed at their means.
  static bool can_move(const specification& spec) {
    for (Eigen::Index i = 0; i < spec.sigma(); ++i) {
      if (!spec.is_free(i) && spec.fixed[i] != 0) return false;
    }
    return spec.is_free(spec.sigma());
  }

  /// The log of the growth from 0 to the centre, where `parameter(i)` is parameter i or its slope.
  template <class Parameter>
  double log_factor(const Parameter& parameter) const {
    double sum = 0;
    for (Eigen::Index j = 0; j < std::ssize(means); ++j) sum += means[j] * parameter(first + j);
    return sum;
  }

  /// Moves parameters to the centre, or with the direction -1 back from it.
  void move(Eigen::VectorXd& parameters, double direction) const {
    if (means.empty()) return;
    const double by = direction * log_factor(parameters);
    for (Eigen::Index i = 0; i < sigma; ++i) parameters[i] *= std::exp(by);
    parameters[sigma] += by;
  }

  /// Applies the chain rule for a move from the centre back to `parameters`. The Jacobian has a row
  /// for each parameter.
  void move_back(Eigen::MatrixXd& jacobian, const Eigen::VectorXd& parameters) const {
    if (means.empty()) return;
    const double factor = std::exp(-log_factor(parameters));
    for (Eigen::Index j = 0; j < jacobian.cols(); ++j) {
      const double slope = log_factor([&](Eigen::Index i) { return jacobian(i, j); });
      for (Eigen::Index i = 0; i < sigma; ++i)
        jacobian(i, j) = factor * jacobian(i, j) - parameters[i] * slope;
      jacobian(sigma, j) -= slope;
    }
  }
};

}  // namespace gevchain::detail
