// The log posterior for any sampler.
#pragma once

#include <gevchain/bayes/priors.hpp>
#include <gevchain/bayes/detail/ridge_coordinates.hpp>

namespace gevchain {

/// A model's log posterior, Jacobian included, on an unconstrained vector that straightens the
/// ridge of strong dependence. The call operators do not allocate. Give each thread its own copy.
class log_posterior {
 public:
  /// Throws std::invalid_argument if the prior names a parameter that the model lacks.
  log_posterior(const gev_model& model, const prior& p)
      : likelihood_(model),
        prior_(model, p),
        coordinates_(likelihood_, prior_.mean_shape_bounds(model.spec())),
        described_(prior_.shift.size()),
        parameters_(prior_.shift.size()) {}

  /// The number of coordinates, one for each free parameter.
  Eigen::Index size() const { return likelihood_.size(); }

  /// The log posterior up to a constant, or minus infinity.
  double operator()(const Eigen::VectorXd& z) {
    const double rest = log_prior(z);
    return detail::is_finite(rest) ? rest + likelihood_(coordinates_.working()) : -detail::inf;
  }

  /// The same with its gradient, which must have `size()` elements.
  double operator()(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    const double rest = gradient.size() == size() ? log_prior(z) : -detail::inf;
    if (!detail::is_finite(rest)) return -detail::inf;
    const double value = rest + likelihood_(coordinates_.working(), gradient);
    add_prior_gradient(gradient);
    coordinates_.pull_back(z, gradient);
    return value;
  }

  /// The log prior with the Jacobian: the log posterior less the log-likelihood.
  double log_prior(const Eigen::VectorXd& z) {
    double sum = z.size() == size() ? coordinates_.move_to(z) : -detail::inf;
    if (!detail::is_finite(sum)) return -detail::inf;
    const Eigen::VectorXd& w = coordinates_.working();
    for (Eigen::Index i = 0; i < described_.size(); ++i) {
      double value = prior_.shift[i];
      for (Eigen::Index j = 0; j < w.size(); ++j) value += prior_.basis(i, j) * w[j];
      described_[i] = value;
      sum += prior_.marginal_at(i, value);
    }
    return sum + joint_prior();
  }

  /// The parameters at z, in the order of the model's names.
  const Eigen::VectorXd& parameters(const Eigen::VectorXd& z) {
    if (z.size() != size()) detail::raise_invalid("log_posterior", "z has the wrong size");
    coordinates_.move_to(z);
    return latest_parameters();
  }

  /// The parameters at the point last evaluated.
  const Eigen::VectorXd& latest_parameters() {
    detail::to_parameters(likelihood_.model(), coordinates_.working(), parameters_);
    return parameters_;
  }

  /// A point where the log posterior is finite; throws std::invalid_argument if none is found.
  Eigen::VectorXd start() {
    // The origin is a rough fit. If that is ruled out, look around it on an even, widening lattice.
    Eigen::VectorXd z(size());
    for (int k = 0; k < 20000; ++k) {
      for (Eigen::Index j = 0; j < size(); ++j) {
        const double turn = std::fmod(0.5 + k * std::log(2.5 + static_cast<double>(j)), 1.0);
        z[j] = (2 * turn - 1) * std::exp2(k % (2 + std::min(k / 200, 8)) - 1);
      }
      if (detail::is_finite((*this)(z))) return z;
    }
    detail::raise_invalid("log_posterior",
                          "no parameters were found that both the prior and the data allow");
  }

 private:
  /// A central difference, or 0 where one side is out of bounds.
  template <class F>
  static double slope_of(F f, double x, double step) {
    const double slope = (f(x + step) - f(x - step)) / (2 * step);
    return detail::is_finite(slope) ? slope : 0;
  }

  double joint_prior() { return prior_.joint ? prior_.joint(latest_parameters()) : 0; }

  void add_prior_gradient(Eigen::VectorXd& gradient) {
    Eigen::VectorXd& w = coordinates_.working();
    for (Eigen::Index i = 0, j = 0; i < described_.size(); ++i) {
      if (!likelihood_.model().spec().is_free(i)) continue;
      const double step = 1e-5 * (j < likelihood_.form().margin_size ? 1 : coordinates_.slope(j));
      gradient += prior_.basis.row(i) * slope_of([&](double x) { return prior_.marginal_at(i, x); },
                                                 described_[i], step * prior_.basis(i, j));
      const double here = w[j];
      const auto joint_at = [&](double x) {
        w[j] = x;
        return joint_prior();
      };
      gradient[j] += slope_of(joint_at, here, step);
      w[j++] = here;
    }
  }

  detail::working_likelihood likelihood_;
  detail::arranged_prior prior_;
  detail::ridge_coordinates coordinates_;
  Eigen::VectorXd described_;  // what the marginal priors describe, at the latest point
  Eigen::VectorXd parameters_;
};

}  // namespace gevchain
