// The integral of a prior that is given only up to a constant. Its scale is not known, so the line
// is cut into panels that double in width away from a point where the prior has mass.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/detail/constrained.hpp>

namespace gevchain::detail {

class marginal_integral {
 public:
  /// `inside` is a value at which the density is positive.
  marginal_integral(const marginal_prior& marginal, double inside) : marginal_(marginal) {
    // A coordinate that reached to a far bound would have no digits left for the prior's bulk.
    const double far = 1e6 * std::max(std::abs(inside), 1.0);
    if (marginal.lower > -far) lower_ = marginal.lower;
    if (marginal.upper < far) upper_ = marginal.upper;
    centre_ = constrained::inverse(inside, lower_, upper_);
    // Beyond these limits of the unbounded coordinate, the value would round to a bound or
    // overflow.
    if (lower_ == -inf) {
      limits_ = {-1e150, 1e150};
    } else if (upper_ < inf) {
      const double size = std::max(std::abs(lower_), std::abs(upper_));
      const double reach = std::log((upper_ - lower_) / (1e-14 * size));
      limits_ = {lower_ == 0 ? -700 : -reach, reach};
    } else {
      limits_ = {std::max(-700.0, std::log(1e-14 * std::abs(lower_))), 700};
    }
    centre_ = std::clamp(centre_, limits_[0], limits_[1]);
  }

  /// The log of the integral; NaN if the density does not die away.
  double log_value() {
    // The data may have pulled the given point far into the prior's tail.
    for (int round = 0; round < 8; ++round) recentre();
    double total = 0;
    for_each_panel([&](double a, double b) {
      total += simpson(a, b, {density(a), density((a + b) / 2), density(b)}, total, 0);
    });
    for (const unsigned side : {0U, 1U}) {
      if (!(density(limits_[side]) * std::abs(limits_[side] - centre_) < 1e-4 * total))
        total += mass_beyond(limits_[side], side == 0 ? 5 : -5);
    }
    return top_ + std::log(total);
  }

 private:
  double log_density(double z) const {
    const constrained x(z, lower_, upper_);
    return marginal_(x.value) + std::log(x.slope);
  }

  double density(double z) const { return std::exp(log_density(z) - top_); }

  /// A power of the value falls exponentially in the coordinate, as the gamma prior with a tiny
  /// shape does. Any other tail gives NaN.
  double mass_beyond(double limit, double inward) const {
    const auto at = [&](int steps) { return log_density(limit + steps * inward); };
    const double fall = at(2) - at(1);
    if (!(fall > 1e-6 && std::abs(at(3) - at(2) - fall) < 1e-3 * fall)) return not_a_number;
    return std::exp(at(1) - fall - top_) * std::abs(inward) / fall;
  }

  /// Visits the panels from the centre outwards, on both sides in turn.
  template <class Visit>
  void for_each_panel(Visit visit) const {
    const double centre = centre_;
    const auto at = [&](double offset) {
      return std::clamp(centre + offset, limits_[0], limits_[1]);
    };
    double inner = 0;
    for (double outer = 1e-12 * std::max(std::abs(centre), 1e-30); inner < limits_[1] - limits_[0];
         inner = std::exchange(outer, 2 * outer)) {
      if (at(-outer) < at(-inner)) visit(at(-outer), at(-inner));
      if (at(inner) < at(outer)) visit(at(inner), at(outer));
    }
  }

  void recentre() {
    top_ = log_density(centre_);
    for_each_panel([&](double a, double b) {
      const double middle = (a + b) / 2;
      if (const double value = log_density(middle); value > top_)
        std::tie(centre_, top_) = std::pair{middle, value};
    });
  }

  /// Adaptive Simpson's rule, which also copes with a kink or a jump.
  double simpson(double a, double b, const std::array<double, 3>& f, double total,
                 int depth) const {
    const double middle = (a + b) / 2;
    const double left = density((a + middle) / 2);
    const double right = density((middle + b) / 2);
    const double coarse = (b - a) / 6 * (f[0] + 4 * f[1] + f[2]);
    const double fine = (b - a) / 12 * (f[0] + 4 * left + 2 * f[1] + 4 * right + f[2]);
    if (depth == 30 || !(std::abs(fine - coarse) > 1e-8 * (total + fine))) return fine;
    return simpson(a, middle, {f[0], left, f[1]}, total + fine / 2, depth + 1) +
           simpson(middle, b, {f[1], right, f[2]}, total + fine / 2, depth + 1);
  }

  const marginal_prior& marginal_;
  double lower_ = -inf;  // of the coordinate
  double upper_ = inf;
  double centre_ = 0;
  double top_ = 0;  // the log density at the centre
  std::array<double, 2> limits_{};
};

/// What turns the log of the integral of `log_posterior` into a log marginal likelihood: the volume
/// of the linear coordinates, less the mass of each prior. `w` is a point that the prior allows.
/// Throws std::invalid_argument if a prior has no finite mass, or one that cannot be found.
inline double log_normalizer(const char* function, const gev_model& model, const arranged_prior& p,
                             const Eigen::VectorXd& w) {
  if (p.joint) {
    raise_invalid(function,
                  "the constant of a joint prior is not known: state it as one prior for each "
                  "parameter");
  }
  const specification& spec = spec_of(model);
  Eigen::VectorXd values = times(p.basis, w);
  for (Eigen::Index i = 0; i < values.size(); ++i) values[i] += p.shift[i];
  p.complete(values);
  double sum = 0;
  for (Eigen::Index i = 0, j = 0; i < values.size(); ++i) {
    if (!spec.is_free(i)) {
      sum -= p.marginal_at(i, values[i]);  // a fixed sigma has no Jacobian
      continue;
    }
    marginal_prior marginal = p.marginals[i];
    double inside = values[i];
    if (i == spec.sigma()) {
      marginal.lower = std::max(marginal.lower, 0.0);
      inside = std::exp(inside);
    } else if (i >= spec.first_dependence) {
      marginal.lower = std::max(marginal.lower, spec.options.dependence.range().lower);
      marginal.upper = std::min(marginal.upper, spec.options.dependence.range().upper);
    }
    const double log_mass = marginal_integral(marginal, inside).log_value();
    if (!is_finite(log_mass)) {
      raise_invalid(function, "the prior on " + spec.names[i] +
                                  " has no finite integral: give it a proper prior, or bounds");
    }
    // The basis is triangular in the free parameters.
    sum += std::log(std::abs(form_of(model).basis(i, j++))) - log_mass;
  }
  return sum;
}

}  // namespace gevchain::detail
