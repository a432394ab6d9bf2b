// A model's log posterior, for `sample_posterior` or for any other sampler. `ridge_coordinates`
// turns the sampler's point z into working coordinates w. The likelihood takes w, and
// `arranged_prior` turns w into the values that the marginal priors describe.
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
      : log_posterior(std::make_shared<const mle_fit>(fit_mle(model)), p) {}

  /// Returns the maximum likelihood fit, on which the coordinates are centred if it converged.
  const mle_fit& fit() const { return *fit_; }

  /// Returns the number of coordinates, which is one for each free parameter.
  Eigen::Index size() const { return likelihood_.size(); }

  /// Returns the log posterior at `z` up to a constant, or minus infinity where it is not defined.
  double operator()(const Eigen::VectorXd& z) {
    const double prior_term = log_prior(z);
    if (!detail::is_finite(prior_term)) return -detail::inf;
    return prior_term + likelihood_(coordinates_.working());
  }

  /// Evaluates the log posterior and its gradient.
  /// @param z The point.
  /// @param gradient Receives the gradient. It must have `size()` elements.
  /// @return The log posterior up to a constant, or minus infinity.
  double operator()(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    if (gradient.size() != size()) return -detail::inf;
    const double prior_term = log_prior(z);
    if (!detail::is_finite(prior_term)) return -detail::inf;
    const double value = prior_term + likelihood_(coordinates_.working(), gradient);
    add_joint_prior_gradient(gradient);
    add_marginal_prior_gradient(gradient);
    coordinates_.pull_back(z, gradient);
    return value;
  }

  /// Returns the log prior at `z` with the Jacobian, which is the log posterior less the
  /// log-likelihood.
  double log_prior(const Eigen::VectorXd& z) {
    if (z.size() != size()) return -detail::inf;
    double sum = coordinates_.move_to(z);
    if (!detail::is_finite(sum)) return -detail::inf;
    const Eigen::VectorXd& w = coordinates_.working();
    const detail::standard_form& form = likelihood_.form();
    form.transform(prior_.shift, prior_.basis, w, described_);
    sum += prior_.uncentre(described_);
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
    constexpr int most_tries = 20000;
    for (int k = 0; k < most_tries; ++k) {
      Eigen::VectorXd z = lattice_point(k);
      if (detail::is_finite((*this)(z))) return z;
    }
    detail::raise_invalid("log_posterior",
                          "no parameters were found that both the prior and the data allow");
  }

 private:
  friend struct detail::access;

  static constexpr int highest_order = 2;  // of any chain, so that the model keeps its own order

  log_posterior(const std::shared_ptr<const mle_fit>& fit, const prior& p)
      : log_posterior(fit->model(), p, detail::search_of(*fit).found, detail::full_tolerance) {
    fit_ = fit;
  }

  /// Centres the coordinates on an estimate, and integrates blocks out to the given tolerance. The
  /// library's own samplers call this, and have no use for `fit()`.
  log_posterior(const gev_model& model, const prior& p, const detail::candidate& estimate,
                double tolerance)
      : likelihood_(model, highest_order, tolerance),
        prior_(model, p),
        coordinates_(likelihood_, estimate, prior_.mean_shape_bounds(detail::spec_of(model)),
                     prior_.cauchy_slope(model)),
        described_(std::ssize(model.names())),
        parameters_(std::ssize(model.names())),
        marginal_gradient_(likelihood_.size()) {}

  /// Returns point k of a Kronecker sequence, which starts at the origin and fills a cube evenly.
  /// The cube's half-width cycles through powers of 2 from 1/2, and the cycle lengthens with k.
  Eigen::VectorXd lattice_point(int k) const {
    constexpr int points_per_doubling = 200;
    constexpr int most_doublings = 8;
    const int cycle = 2 + std::min(k / points_per_doubling, most_doublings);
    const double half_width = std::exp2(k % cycle - 1);
    Eigen::VectorXd z(size());
    for (Eigen::Index j = 0; j < size(); ++j) {
      const double irrational_step = std::log(2.5 + static_cast<double>(j));
      const double fraction = std::fmod(0.5 + k * irrational_step, 1.0);
      z[j] = (2 * fraction - 1) * half_width;
    }
    return z;
  }

  /// Returns the joint part of the log prior at the latest point.
  double joint_prior() { return prior_.joint ? prior_.joint(latest_parameters()) : 0; }

  /// Returns the step in w[j] by which priors are differenced. That of a dependence parameter
  /// shrinks towards its bounds.
  double difference_step(Eigen::Index j) const {
    constexpr double step = 1e-5;
    return j < likelihood_.form().margin_size ? step : step * coordinates_.derivative(j);
  }

  /// Adds the joint prior's gradient in w at the latest point.
  void add_joint_prior_gradient(Eigen::VectorXd& gradient) {
    if (!prior_.joint) return;
    // The differences move the latest point itself, which is what `joint_prior` reads.
    Eigen::VectorXd& w = coordinates_.working();
    const auto joint = [this](const Eigen::VectorXd& /*w*/) { return joint_prior(); };
    const double here = joint_prior();
    for (Eigen::Index j = 0; j < size(); ++j) {
      const double slope = detail::partial_by_differences(joint, w, j, here, difference_step(j));
      gradient[j] += detail::finite_or_zero(slope);
    }
  }

  /// Adds the gradient in w of the marginal priors and their Jacobians, at the latest point.
  void add_marginal_prior_gradient(Eigen::VectorXd& gradient) {
    find_linear_marginal_gradient();
    if (const auto& tail = likelihood_.form().tail) {
      tail->pull_back(coordinates_.working().data(), marginal_gradient_.data());
      const Eigen::Index log_scale = tail->places()[1];
      marginal_gradient_[log_scale] += 1;  // the tail's log Jacobian is this coordinate itself
    }
    for (Eigen::Index k = 0; k < size(); ++k) gradient[k] += marginal_gradient_[k];
  }

  /// Sets `marginal_gradient_` in the linear coordinates, which are w unless there is a threshold.
  void find_linear_marginal_gradient() {
    marginal_gradient_.setZero();
    // This is the derivative in the log of the growth that divides the uncentred parameters. It
    // starts as that of their Jacobian.
    double by_log_growth = -static_cast<double>(prior_.uncentred.size());
    Eigen::Index coordinate = 0;
    for (Eigen::Index i = 0; i < described_.size(); ++i) {
      if (!detail::spec_of(likelihood_.model()).is_free(i)) continue;
      const double factor = prior_.uncentring_factor(i, described_);
      const double step = difference_step(coordinate) * factor * prior_.basis(i, coordinate);
      const double slope = marginal_slope(i, step);
      for (Eigen::Index k = 0; k < size(); ++k)
        marginal_gradient_[k] += slope * factor * prior_.basis(i, k);
      if (prior_.is_uncentred(i)) by_log_growth -= slope * described_[i];
      ++coordinate;
    }
    if (prior_.uncentred.empty()) return;
    for (Eigen::Index k = 0; k < size(); ++k) {
      const auto by_coordinate = [&](Eigen::Index i) { return prior_.basis(i, k); };
      marginal_gradient_[k] += by_log_growth * prior_.growth.log_factor(by_coordinate);
    }
  }

  /// Returns the slope of parameter i's log prior in its described value, by differences.
  double marginal_slope(Eigen::Index i, double step) const {
    const auto marginal = [&](double by) { return prior_.marginal_at(i, described_[i] + by); };
    return detail::finite_or_zero(detail::slope_by_differences(marginal, marginal(0), step));
  }

  std::shared_ptr<const mle_fit> fit_;  // shared, as each chain copies the log posterior
  detail::working_likelihood likelihood_;
  detail::arranged_prior prior_;
  detail::ridge_coordinates coordinates_;  // holds the latest point
  // These are scratch space, so that the call operators do not allocate.
  Eigen::VectorXd described_;          // what the marginal priors describe, at the latest point
  Eigen::VectorXd parameters_;         // what `latest_parameters` returns
  Eigen::VectorXd marginal_gradient_;  // the marginal priors' share of the gradient
};

}  // namespace gevchain
