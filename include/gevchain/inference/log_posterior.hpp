// The posterior in coordinates where it is nearly elliptical.
#pragma once

#include <gevchain/inference/priors.hpp>
#include <gevchain/inference/working_likelihood.hpp>

namespace gevchain {

namespace detail {

/// A bounded value as a function of an unbounded one. The cubic makes the logistic curve close to
/// the normal cdf, so that a density which does not vanish at a bound still gets normal tails.
inline constrained with_normal_tails(double z, double lower, double upper) {
  const double cubic = upper < inf ? 0.07 : 0;
  const double inner_slope = 1.6 + 3 * cubic * z * z;
  constrained c(z * (1.6 + cubic * z * z), lower, upper);
  c.slope *= inner_slope;
  c.log_slope_slope = c.log_slope_slope * inner_slope + 6 * cubic * z / inner_slope;
  return c;
}

/// How well a location coefficient is known under dependence, by analogy with an AR(1) process:
/// a smooth covariate is confounded with the chain's slow drift, and a rough one stands out.
struct location_information {
  double roughness = 0;  // the mean square change from block to block
  double ends = 0;       // the squares at the ends of each run of blocks, over n

  location_information(const Eigen::VectorXd& y, const Eigen::VectorXd& column, double n) {
    for (Eigen::Index t = 0; t + 1 < y.size(); ++t) {
      if (is_nan(y[t])) continue;
      if (t == 0 || is_nan(y[t - 1])) ends += column[t] * column[t] / n;
      if (is_nan(y[t + 1])) {
        ends += column[t] * column[t] / n;
      } else {
        roughness += (column[t + 1] - column[t]) * (column[t + 1] - column[t]) / n;
      }
    }
  }

  /// The coefficient's spread in units of sigma times the step scale.
  double spread(double step) const {
    const double rho = std::sqrt(std::max(0.0, 1 - step * step));
    const double pull = step * step / (1 + rho);  // 1 - rho
    return 1 / std::sqrt(pull * pull + rho * (roughness + pull * ends));
  }
};

}  // namespace detail

/// A model's log posterior on an unconstrained vector, Jacobian included, for any sampler. Under
/// strong dependence the posterior has a long ridge, along which sigma grows while the step from
/// block to block stays put, and the location spreads. The coordinates straighten it: they hold
/// the log of that step, and each location coefficient over its spread.
/// The call operators do not allocate. Give each thread its own copy.
class log_posterior {
 public:
  /// Throws std::invalid_argument if the prior names a parameter that the model lacks.
  log_posterior(const gev_model& model, const prior& p)
      : likelihood_(model),
        prior_(model, p),
        w_(size()),
        slopes_(size()),
        described_(prior_.shift.size()),
        parameters_(prior_.shift.size()) {
    const auto& [location, scale, shape] = model.form().predictors;
    if (scale.has_intercept) {
      log_scale_ = scale.first;
      locations_ = location.size();
      const Eigen::VectorXd& y = model.form().y;
      const auto n = static_cast<double>(model.observed());
      if (location.has_intercept) information_.emplace_back(y, Eigen::VectorXd::Ones(y.size()), n);
      for (const auto& column : location.columns.colwise()) information_.emplace_back(y, column, n);
    }
    const marginal_prior& xi = prior_.marginals[model.spec().xi()];
    if (shape.has_intercept && xi.lower > -detail::inf) bounded_.push_back({shape.first, xi.lower, xi.upper});
    for (Eigen::Index i = model.form().margin_size; i < size(); ++i) {
      bounded_.push_back({i, likelihood_.range().lower, likelihood_.range().upper});
    }
    has_ridge_ = scale.has_intercept && likelihood_.dependence_size() > 0 &&
                 model.spec().is_free(model.spec().first_dependence);
  }

  /// The number of coordinates, one for each free parameter.
  Eigen::Index size() const { return likelihood_.size(); }

  /// The log posterior up to a constant, or minus infinity.
  double operator()(const Eigen::VectorXd& z) {
    const double rest = log_prior(z);
    return detail::is_finite(rest) ? rest + likelihood_(w_) : -detail::inf;
  }

  /// The same with its gradient, which must have `size()` elements.
  double operator()(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    const double rest = gradient.size() == size() ? log_prior(z) : -detail::inf;
    if (!detail::is_finite(rest)) return -detail::inf;
    const double value = rest + likelihood_(w_, gradient);
    add_prior_gradient(gradient);
    if (log_scale_ >= 0) pull_back_ridge(gradient);
    for (const auto& [i, lower, upper] : bounded_) {
      const detail::constrained c = detail::with_normal_tails(z[i], lower, upper);
      gradient[i] = gradient[i] * c.slope + c.log_slope_slope;
    }
    return value;
  }

  /// The log prior with the Jacobian: the log posterior less the log-likelihood.
  double log_prior(const Eigen::VectorXd& z) {
    if (z.size() != size()) return -detail::inf;
    double sum = move_to(z);
    if (!detail::is_finite(sum)) return -detail::inf;
    for (Eigen::Index i = 0; i < described_.size(); ++i) {
      double value = prior_.shift[i];
      for (Eigen::Index j = 0; j < size(); ++j) value += prior_.basis(i, j) * w_[j];
      described_[i] = value;
      sum += marginal_at(i, value);
    }
    return sum + joint_at_w();
  }

  /// The parameters at z, in the order of the model's names.
  const Eigen::VectorXd& parameters(const Eigen::VectorXd& z) {
    if (z.size() != size()) detail::raise_invalid("log_posterior", "z has the wrong size");
    move_to(z);
    detail::to_parameters(likelihood_.model(), w_, parameters_);
    return parameters_;
  }

  /// A point where the log posterior is finite; throws std::invalid_argument if none is found.
  Eigen::VectorXd start() {
    Eigen::VectorXd z = coordinates(likelihood_.start(0));
    // The prior may rule that point out: look around it along an even, ever wider spiral.
    const Eigen::VectorXd centre = z;
    for (int k = 0; k < 20000; ++k) {
      if (detail::is_finite((*this)(z))) return z;
      for (Eigen::Index j = 0; j < size(); ++j) {
        const double turn = std::fmod(k * std::log(2.5 + static_cast<double>(j)), 1.0);
        z[j] = centre[j] + (2 * turn - 1) * std::exp2(k % 8 - 2);
      }
    }
    detail::raise_invalid("log_posterior", "no parameters were found that both the prior and the data allow");
  }

 private:
  struct bound {
    Eigen::Index index;
    double lower;
    double upper;
  };

  Eigen::Index first_dependence() const { return likelihood_.form().margin_size; }

  double step_at(double value) const {
    if (!has_ridge_) return 1;
    if (!likelihood_.range().contains(value)) return detail::not_a_number;
    return likelihood_.model().options().dependence.table()->step_scale(value);
  }

  double step() const { return has_ridge_ ? step_at(w_[first_dependence()]) : 1; }

  /// A central difference, or 0 where one side is out of bounds.
  template <class F>
  static double slope_of(F f, double x, double step) {
    const double slope = (f(x + step) - f(x - step)) / (2 * step);
    return detail::is_finite(slope) ? slope : 0;
  }

  /// The chain rule through the scale and the location coefficients of `move_to`.
  void pull_back_ridge(Eigen::VectorXd& gradient) const {
    const auto log_slope = [&](auto of_step) {
      if (!has_ridge_) return 0.0;
      return slope_of([&](double x) { return std::log(of_step(step_at(x))); }, w_[first_dependence()],
                      1e-5 * slopes_[first_dependence()]);
    };
    double by_dependence = -gradient[log_scale_] * log_slope(std::identity());
    for (Eigen::Index j = 0; j < locations_; ++j) {
      const double by_log_spread = gradient[j] * w_[j] + 1;
      gradient[log_scale_] += by_log_spread;
      by_dependence += by_log_spread * log_slope([&](double s) { return information_[j].spread(s); });
      gradient[j] *= slopes_[j];
    }
    if (has_ridge_) gradient[first_dependence()] += by_dependence;
  }

  /// Sets the working coordinates, and returns log |dw / dz|.
  double move_to(const Eigen::VectorXd& z) {
    w_ = z;
    double slope = 1;
    for (const auto& [i, lower, upper] : bounded_) {
      const detail::constrained c = detail::with_normal_tails(z[i], lower, upper);
      w_[i] = c.value;
      slope *= slopes_[i] = c.slope;
    }
    if (log_scale_ < 0) return std::log(slope);
    const double step_scale = step();
    const double step_size = std::exp(z[log_scale_]);
    if (has_ridge_) w_[log_scale_] -= std::log(step_scale);
    for (Eigen::Index j = 0; j < locations_; ++j) {
      slope *= slopes_[j] = step_size * information_[j].spread(step_scale);
      w_[j] *= slopes_[j];
    }
    return std::log(slope);
  }

  /// The inverse of `move_to`, but for the bounded coordinates, which start in mid-range.
  Eigen::VectorXd coordinates(Eigen::VectorXd w) const {
    const double step_scale = has_ridge_ ? step_at(w[first_dependence()]) : 1;
    if (has_ridge_) w[log_scale_] += std::log(step_scale);
    for (Eigen::Index j = 0; j < locations_; ++j) {
      w[j] /= std::exp(w[log_scale_]) * information_[j].spread(step_scale);
    }
    for (const bound& b : bounded_) w[b.index] = 0;
    return w;
  }

  /// Sigma's prior is on sigma, but it is described by its log.
  double marginal_at(Eigen::Index i, double value) const {
    const bool is_sigma = i == likelihood_.model().spec().sigma();
    return is_sigma ? prior_.marginals[i](std::exp(value)) + value : prior_.marginals[i](value);
  }

  double joint_at_w() {
    if (!prior_.joint) return 0;
    detail::to_parameters(likelihood_.model(), w_, parameters_);
    return prior_.joint(parameters_);
  }

  void add_prior_gradient(Eigen::VectorXd& gradient) {
    for (Eigen::Index i = 0, j = 0; i < described_.size(); ++i) {
      if (!likelihood_.model().spec().is_free(i)) continue;
      const double step = 1e-5 * (j >= first_dependence() ? slopes_[j] : std::abs(prior_.basis(i, j)));
      gradient += prior_.basis.row(i) * slope_of([&](double x) { return marginal_at(i, x); }, described_[i], step);
      ++j;
    }
    for (Eigen::Index j = 0; prior_.joint && j < size(); ++j) {
      const double here = w_[j];
      const auto moved = [&](double x) {
        w_[j] = x;
        return joint_at_w();
      };
      gradient[j] += slope_of(moved, here, 1e-6);
      w_[j] = here;
    }
  }

  detail::working_likelihood likelihood_;
  detail::arranged_prior prior_;
  std::vector<bound> bounded_;
  std::vector<detail::location_information> information_;
  Eigen::Index log_scale_ = -1;  // the coordinate of log sigma, if it is free
  Eigen::Index locations_ = 0;   // the leading coordinates that are divided by their spread
  bool has_ridge_ = false;
  // The latest point.
  Eigen::VectorXd w_;
  Eigen::VectorXd slopes_;
  Eigen::VectorXd described_;
  Eigen::VectorXd parameters_;
  
};

}  // namespace gevchain
