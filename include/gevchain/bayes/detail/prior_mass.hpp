// The normalising constants of a model's priors, which `log_evidence` needs, since a prior is given
// only up to a constant.
//
// Each prior is integrated over an unbounded coordinate z, by adaptive Simpson's rule. Its scale is
// not known, so the line is cut into panels that double in width away from its highest point.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/detail/constrained.hpp>

namespace gevchain::detail {

/// The integral of one parameter's prior.
class marginal_integral {
 public:
  /// `inside` is a value at which the density is positive. The integral keeps a reference to the
  /// prior.
  marginal_integral(const marginal_prior& marginal, double inside) : marginal_(marginal) {
    // A coordinate that reached to a far bound would have no digits left for the prior's bulk.
    const double far = 1e6 * std::max(std::abs(inside), 1.0);
    if (marginal.lower > -far) lower_ = marginal.lower;
    if (marginal.upper < far) upper_ = marginal.upper;
    set_limits();
    centre_ = std::clamp(constrained::inverse(inside, lower_, upper_), least_z_, greatest_z_);
  }

  /// Returns the log of the integral, or NaN if the density does not die away.
  double log_value() {
    // The data may have pulled the given point far into the prior's tail.
    constexpr int most_recentrings = 8;
    constexpr double slight_rise = 0.1;
    for (int round = 0; round < most_recentrings; ++round) {
      if (recentre() < slight_rise) break;
    }
    double total = 0;
    for_each_panel([&](double a, double b) {
      total += simpson(a, b, {density(a), density((a + b) / 2), density(b)}, total, 0);
    });
    constexpr double tail_step = 5;
    if (!has_died_away(least_z_, total)) total += mass_beyond(least_z_, tail_step);
    if (!has_died_away(greatest_z_, total)) total += mass_beyond(greatest_z_, -tail_step);
    return log_peak_ + std::log(total);
  }

 private:
  /// The density at the ends and the middle of a panel.
  struct panel_values {
    double left;
    double middle;
    double right;
  };

  /// Sets the limits of z, beyond which the value would round to a bound or overflow.
  void set_limits() {
    constexpr double greatest_value = 1e150;
    constexpr double greatest_exponent = 700;
    constexpr double least_relative_gap = 1e-14;  // between the value and a bound
    if (lower_ == -inf) {
      least_z_ = -greatest_value;
      greatest_z_ = greatest_value;
    } else if (upper_ < inf) {
      const double size = std::max(std::abs(lower_), std::abs(upper_));
      greatest_z_ = std::log((upper_ - lower_) / (least_relative_gap * size));
      least_z_ = lower_ == 0 ? -greatest_exponent : -greatest_z_;
    } else {
      least_z_ = std::max(-greatest_exponent, std::log(least_relative_gap * std::abs(lower_)));
      greatest_z_ = greatest_exponent;
    }
  }

  /// Returns the log density of z, which includes the Jacobian.
  double log_density(double z) const {
    const constrained x(z, lower_, upper_);
    return marginal_(x.value) + std::log(x.slope);
  }

  /// Returns the density of z relative to that at the centre.
  double density(double z) const { return std::exp(log_density(z) - log_peak_); }

  /// Whether the density at a limit is too small to add to the `total` mass within the limits.
  bool has_died_away(double limit, double total) const {
    constexpr double negligible_share = 1e-4;
    return density(limit) * std::abs(limit - centre_) < negligible_share * total;
  }

  /// Extrapolates the mass beyond a limit, from three points that lie a step of `inward` apart. The
  /// tail must be a power of the value, as that of a gamma prior with a tiny shape is, so that it
  /// falls exponentially in z. Any other tail gives NaN.
  double mass_beyond(double limit, double inward) const {
    constexpr double least_fall = 1e-6;
    constexpr double tolerance = 1e-3;
    const double outer = log_density(limit + inward);
    const double middle = log_density(limit + 2 * inward);
    const double inner = log_density(limit + 3 * inward);
    const double fall = middle - outer;
    const bool is_exponential =
        fall > least_fall && std::abs(inner - middle - fall) < tolerance * fall;
    if (!is_exponential) return not_a_number;
    return std::exp(outer - fall - log_peak_) * std::abs(inward) / fall;
  }

  /// Calls `visit(a, b)` for each panel [a, b], from the centre outwards, on both sides in turn.
  template <class Visit>
  void for_each_panel(Visit visit) const {
    constexpr double first_relative_width = 1e-12;
    constexpr double least_size = 1e-30;  // stands in for a centre of 0
    const double centre = centre_;        // a copy, because `recentre` moves it during the visits
    const auto at = [&](double offset) {
      return std::clamp(centre + offset, least_z_, greatest_z_);
    };
    double inner = 0;
    double outer = first_relative_width * std::max(std::abs(centre), least_size);
    while (inner < greatest_z_ - least_z_) {
      if (at(-outer) < at(-inner)) visit(at(-outer), at(-inner));
      if (at(inner) < at(outer)) visit(at(inner), at(outer));
      inner = outer;
      outer *= 2;
    }
  }

  /// Moves the centre to the highest of the panels' midpoints, if that is higher. Returns the rise
  /// in the log density.
  double recentre() {
    const double before = log_density(centre_);
    log_peak_ = before;
    for_each_panel([&](double a, double b) {
      const double middle = (a + b) / 2;
      const double value = log_density(middle);
      if (value > log_peak_) {
        centre_ = middle;
        log_peak_ = value;
      }
    });
    return log_peak_ - before;
  }

  /// Integrates over [a, b] by adaptive Simpson's rule, which also copes with a kink or a jump. The
  /// tolerance is relative to the `total` so far, and `depth` counts the halvings.
  double simpson(double a, double b, const panel_values& f, double total, int depth) const {
    constexpr int greatest_depth = 30;
    constexpr double tolerance = 1e-8;
    const double middle = (a + b) / 2;
    const double first_quarter = density((a + middle) / 2);
    const double third_quarter = density((middle + b) / 2);
    const double coarse = (b - a) / 6 * (f.left + 4 * f.middle + f.right);
    const double fine =
        (b - a) / 12 * (f.left + 4 * first_quarter + 2 * f.middle + 4 * third_quarter + f.right);
    const bool disagree = std::abs(fine - coarse) > tolerance * (total + fine);
    if (depth == greatest_depth || !disagree) return fine;
    return simpson(a, middle, {f.left, first_quarter, f.middle}, total + fine / 2, depth + 1) +
           simpson(middle, b, {f.middle, third_quarter, f.right}, total + fine / 2, depth + 1);
  }

  const marginal_prior& marginal_;
  // These are the bounds on the value that the transform to z takes away.
  double lower_ = -inf;
  double upper_ = inf;
  // The panels cover z between these limits.
  double least_z_ = 0;
  double greatest_z_ = 0;
  double centre_ = 0;    // the z from which the panels spread
  double log_peak_ = 0;  // the log density there
};

/// The integrals that have been found, so that the parts of an average share that work.
class prior_masses {
 public:
  /// Returns the log of the integral of the named parameter's prior, which is positive at `inside`.
  double log_mass(const std::string& name, const marginal_prior& marginal, double inside) {
    for (const entry& each : known_) {
      if (each.name == name && each.matches(marginal, inside)) return each.log_mass;
    }
    const double found = marginal_integral(marginal, inside).log_value();
    known_.push_back({name, marginal, inside, found});
    return found;
  }

 private:
  struct entry {
    std::string name;
    marginal_prior marginal;
    double inside;
    double log_mass;

    /// Functions cannot be compared, so this compares their bounds, and their values at two draws.
    bool matches(const marginal_prior& other, double other_inside) const {
      return marginal.lower == other.lower && marginal.upper == other.upper &&
             marginal(inside) == other(inside) && marginal(other_inside) == other(other_inside);
    }
  };

  std::vector<entry> known_;
};

/// Returns the log of the integral of parameter i's prior, over the values that the parameter can
/// take. `inside` is a value that the prior allows, on the log scale for sigma.
inline double log_prior_mass(const specification& spec, const arranged_prior& p, Eigen::Index i,
                             double inside, prior_masses& masses) {
  marginal_prior marginal = p.marginals[i];
  if (i == spec.sigma()) {
    marginal.lower = std::max(marginal.lower, 0.0);
    return masses.log_mass(spec.names[i], marginal, std::exp(inside));
  }
  if (i >= spec.first_dependence) {
    marginal.lower = std::max(marginal.lower, spec.options.dependence.range().lower);
    marginal.upper = std::min(marginal.upper, spec.options.dependence.range().upper);
  }
  return masses.log_mass(spec.names[i], marginal, inside);
}

/// Returns what turns the log of the integral of `log_posterior` into a log marginal likelihood.
/// That is the log volume of the linear coordinates, less the log mass of each prior. `w` is a
/// point in those coordinates that the prior allows.
/// Throws std::invalid_argument if a prior has no finite mass, or one that cannot be found.
inline double log_normalizer(const char* function, const gev_model& model, const arranged_prior& p,
                             const Eigen::VectorXd& w, prior_masses& masses) {
  if (p.joint) {
    raise_invalid(function,
                  "the constant of a joint prior is not known: state it as one prior for each "
                  "parameter");
  }
  const specification& spec = spec_of(model);
  const Eigen::VectorXd values = p.described_at_linear(w);
  double sum = 0;
  Eigen::Index coordinate = 0;
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    if (!spec.is_free(i)) {
      sum -= p.marginal_at(i, values[i]);  // which takes off the Jacobian of a fixed sigma
      continue;
    }
    const double log_mass = log_prior_mass(spec, p, i, values[i], masses);
    if (!is_finite(log_mass)) {
      raise_invalid(function, "the prior on " + spec.names[i] +
                                  " has no finite integral: give it a proper prior, or bounds");
    }
    // The basis is triangular in the free parameters, so its diagonal gives the volume.
    sum += std::log(std::abs(form_of(model).basis(i, coordinate))) - log_mass;
    ++coordinate;
  }
  return sum;
}

}  // namespace gevchain::detail
