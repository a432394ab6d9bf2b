// The log posterior for any sampler.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/bayes/detail/ridge_coordinates.hpp>
#include <gevchain/detail/access.hpp>

namespace gevchain {

/// A model's log posterior, Jacobian included, on an unconstrained vector that straightens the
/// ridge of strong dependence. The call operators do not allocate. Give each thread its own copy.
class log_posterior {
 public:
  /// Prepares the log posterior, which includes a maximum likelihood fit.
  /// @param model The model and its series.
  /// @param p The prior.
  /// @throws std::invalid_argument if the prior names a parameter that the model lacks.
  log_posterior(const gev_model& model, const prior& p)
      : log_posterior(model, p, detail::full_tolerance) {}

  /// Returns the maximum likelihood fit, on which the coordinates are centred if it converged.
  const mle_fit& fit() const { return *fit_; }

  /// Returns the number of coordinates, which is one for each free parameter.
  Eigen::Index size() const { return likelihood_.size(); }

  /// Returns the log posterior at `z` up to a constant, or minus infinity where it is not defined.
  double operator()(const Eigen::VectorXd& z) {
    const double rest = log_prior(z);
    return detail::is_finite(rest) ? rest + likelihood_(coordinates_.working()) : -detail::inf;
  }

  /// Evaluates the log posterior and its gradient.
  /// @param z The point.
  /// @param gradient Receives the gradient. It must have `size()` elements.
  /// @return The log posterior up to a constant, or minus infinity.
  double operator()(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    const double rest = gradient.size() == size() ? log_prior(z) : -detail::inf;
    if (!detail::is_finite(rest)) return -detail::inf;
    const double value = rest + likelihood_(coordinates_.working(), gradient);
    add_prior_gradient(gradient);
    coordinates_.pull_back(z, gradient);
    return value;
  }

  /// Returns the log prior at `z` with the Jacobian, which is the log posterior less the
  /// log-likelihood.
  double log_prior(const Eigen::VectorXd& z) {
    double sum = z.size() == size() ? coordinates_.move_to(z) : -detail::inf;
    if (!detail::is_finite(sum)) return -detail::inf;
    const Eigen::VectorXd& w = coordinates_.working();
    const detail::standard_form& form = likelihood_.form();
    form.transform(prior_.shift, prior_.basis, w, described_);
    sum += prior_.complete(described_);
    for (Eigen::Index i = 0; i < described_.size(); ++i)
      sum += prior_.marginal_at(i, described_[i]);
    if (form.tail) sum += form.tail->log_jacobian(w.data());
    return sum + joint_prior();
  }

  /// Returns the parameters at `z`, in the order of the model's names. The next call overwrites
  /// them.
  /// @throws std::invalid_argument if `z` has the wrong size.
  const Eigen::VectorXd& parameters(const Eigen::VectorXd& z) {
    if (z.size() != size()) detail::raise_invalid("log_posterior", "z has the wrong size");
    coordinates_.move_to(z);
    return latest_parameters();
  }

  /// Returns the parameters at the point last evaluated.
  const Eigen::VectorXd& latest_parameters() {
    detail::to_parameters(likelihood_.model(), coordinates_.working(), parameters_);
    return parameters_;
  }

  /// Returns a point where the log posterior is finite.
  /// @throws std::invalid_argument if none is found.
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
  friend struct detail::access;

  /// Integrates blocks out to the given tolerance.
  log_posterior(const gev_model& model, const prior& p, double tolerance)
      : fit_(std::make_shared<const mle_fit>(fit_mle(model))),
        likelihood_(model, 2, tolerance),
        prior_(model, p),
        coordinates_(likelihood_, *fit_, prior_.mean_shape_bounds(detail::spec_of(model))),
        described_(std::ssize(model.names())),
        parameters_(std::ssize(model.names())),
        by_marginals_(likelihood_.size()) {}

  double joint_prior() { return prior_.joint ? prior_.joint(latest_parameters()) : 0; }

  void add_prior_gradient(Eigen::VectorXd& gradient) {
    Eigen::VectorXd& w = coordinates_.working();
    by_marginals_.setZero();
    double by_growth = -static_cast<double>(prior_.uncentred.size());  // in the log of its factor
    for (Eigen::Index i = 0, j = 0; i < described_.size(); ++i) {
      if (!detail::spec_of(likelihood_.model()).is_free(i)) continue;
      const double step = 1e-5 * (j < likelihood_.form().margin_size ? 1 : coordinates_.slope(j));
      const auto marginal = [&](double by) { return prior_.marginal_at(i, described_[i] + by); };
      const double factor = prior_.factor_of(i, described_);
      const double slope = detail::finite_or_zero(
          detail::slope_by_differences(marginal, marginal(0), step * factor * prior_.basis(i, j)));
      for (Eigen::Index k = 0; k < size(); ++k)
        by_marginals_[k] += slope * factor * prior_.basis(i, k);
      if (prior_.is_uncentred(i)) by_growth -= slope * described_[i];
      if (prior_.joint) {
        const auto joint = [this](const Eigen::VectorXd& /*w*/) { return joint_prior(); };
        gradient[j] += detail::finite_or_zero(
            detail::partial_by_differences(joint, w, j, joint_prior(), step));
      }
      ++j;
    }
    for (Eigen::Index k = 0; k < size() && !prior_.uncentred.empty(); ++k) {
      by_marginals_[k] +=
          by_growth * prior_.growth.log_factor([&](Eigen::Index i) { return prior_.basis(i, k); });
    }
    if (const auto& tail = likelihood_.form().tail) {
      tail->pull_back(w.data(), by_marginals_.data());
      ++by_marginals_[tail->places()[1]];
    }
    for (Eigen::Index k = 0; k < size(); ++k) gradient[k] += by_marginals_[k];
  }

  std::shared_ptr<const mle_fit> fit_;
  detail::working_likelihood likelihood_;
  detail::arranged_prior prior_;
  detail::ridge_coordinates coordinates_;
  Eigen::VectorXd described_;  // what the marginal priors describe, at the latest point
  Eigen::VectorXd parameters_;
  Eigen::VectorXd by_marginals_;  // their share of the gradient
};

}  // namespace gevchain
