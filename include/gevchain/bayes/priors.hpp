// Prior distributions: the paper's, a default that follows the data's units, and your own.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

#include <functional>
#include <tuple>

namespace gevchain {

/// The prior of one parameter, on that parameter's own scale.
struct marginal_prior {
  std::function<double(double)> log_density{};  ///< Up to a constant; flat if empty.
  double lower = -detail::inf;                  ///< The density is 0 below this.
  double upper = detail::inf;                   ///< The density is 0 above this.
  /// For mu0, sigma or xi: whether the prior describes the margin at the mean time and covariates,
  /// and not the parameter itself, which is the margin where they are all 0. Under growth, the same
  /// choice holds for the location's slopes.
  bool at_means = false;

  /// Returns the log density at x, which is minus infinity outside the bounds.
  double operator()(double x) const {
    if (!(x >= lower && x <= upper)) return -detail::inf;
    return log_density ? log_density(x) : 0;
  }
};

/// Returns a normal prior, which is truncated if bounds are given.
/// @param mean The mean before truncation.
/// @param sd The standard deviation before truncation.
/// @param lower The lower bound.
/// @param upper The upper bound.
/// @throws std::domain_error unless `mean` is finite, `sd` is positive and `upper` is above
/// `lower`.
inline marginal_prior normal_prior(double mean, double sd, double lower = -detail::inf,
                                   double upper = detail::inf) {
  detail::check_finite("normal_prior", "mean", mean);
  detail::check_positive("normal_prior", "sd", sd);
  detail::check(upper > lower, "normal_prior", "upper", upper, "above lower");
  const auto log_density = [mean, precision = 1 / sd](double x) {
    const double z = (x - mean) * precision;
    return -0.5 * z * z;
  };
  return {log_density, lower, upper};
}

/// Returns a prior under which the parameter's log is normal, as suits sigma.
/// @param log_mean The mean of the log.
/// @param log_sd The standard deviation of the log.
/// @throws std::domain_error unless `log_mean` is finite and `log_sd` is positive.
inline marginal_prior lognormal_prior(double log_mean, double log_sd) {
  detail::check_finite("lognormal_prior", "log_mean", log_mean);
  detail::check_positive("lognormal_prior", "log_sd", log_sd);
  const auto log_density = [log_mean, precision = 1 / log_sd](double x) {
    const double log_x = std::log(x);
    const double z = (log_x - log_mean) * precision;
    return -0.5 * z * z - log_x;
  };
  return {log_density, 0, detail::inf};
}

namespace detail {

/// The density of `cauchy_prior`, under a name by which the sampler's coordinates can know it.
struct cauchy_density {
  double median;
  double scale;

  double operator()(double x) const {
    const double z = (x - median) / scale;
    return -std::log(1 + z * z);
  }
};

}  // namespace detail

/// Returns a Cauchy prior, whose long tails let the data overrule it.
/// @param median The median.
/// @param scale Half the distance between the quartiles.
/// @throws std::domain_error unless `median` is finite and `scale` is positive.
inline marginal_prior cauchy_prior(double median, double scale) {
  detail::check_finite("cauchy_prior", "median", median);
  detail::check_positive("cauchy_prior", "scale", scale);
  return {detail::cauchy_density{median, scale}};
}

/// Returns `marginal` as a prior of the margin at the mean time and covariates. This applies to
/// mu0, sigma and xi.
inline marginal_prior at_means(marginal_prior marginal) {
  marginal.at_means = true;
  return marginal;
}

namespace detail {

/// The density that `default_prior` gives mu0, under a name by which `prior` can know it.
struct default_location {
  std::function<double(double)> log_density;

  double operator()(double x) const { return log_density(x); }
};

}  // namespace detail

/// Priors by parameter name. A parameter without one has a flat prior. A prior that you give a name
/// describes that very parameter, unless you wrap it in `at_means`.
struct prior {
  /// One for each parameter; those of fixed parameters are ignored.
  std::map<std::string, marginal_prior, std::less<>> marginals{};
  /// Optional: a further log density of all the parameters, in the order of the model's names.
  std::function<double(const Eigen::VectorXd&)> joint{};
  /// Whether the prior of mu0 applies at the mean time and covariates, even without `at_means`.
  bool centered_location = false;

  /// Returns the prior of the parameter called `name`, to read or to replace. The centring that
  /// `default_prior` chose for mu0 then moves from `centered_location` into that marginal, so that
  /// a replacement does not inherit it.
  marginal_prior& operator[](const std::string& name) {
    marginal_prior& marginal = marginals[name];
    if (name == "mu0" && !marginal.at_means &&
        marginal.log_density.target<detail::default_location>() != nullptr) {
      marginal.at_means = centered_location;
      centered_location = false;
    }
    return marginal;
  }
  /// @private This refuses a literal 0, which would pass for a null pointer.
  void operator[](std::nullptr_t) = delete;
};

namespace detail {

/// The paper's priors on xi and the dependence, and `other(part, i)` for every other parameter.
template <class Other>
prior prior_with(const gev_model& model, Other other) {
  const specification& spec = spec_of(model);
  prior p;
  for (const auto part : {of_location, of_scale, of_growth}) {
    const design& d = spec.designs[part];
    for (Eigen::Index i = d.has_intercept ? d.first : d.slope(0); i <= d.first + d.slopes(); ++i)
      p[spec.names[i]] = other(part, i);
  }
  p["sigma"].at_means = true;
  p["xi"] = at_means(normal_prior(0, 0.15, -0.5, 0.5));
  for (Eigen::Index i = spec.xi() + 1; i < spec.designs[of_growth].slope(0); ++i) {
    const double spread = form_of(model).covariate_spread[i];
    p[spec.names[i]] = normal_prior(0, 0.15 / (spread > 0 ? spread : 1));
  }
  const any_dependence& d = spec.options.dependence;
  for (int k = 0; k < d.order(); ++k)
    p[d.name(k)] = {table_of(d)->log_prior, d.range().lower, d.range().upper};
  return p;
}

/// The mean and the standard deviation of a model's series.
inline std::pair<double, double> moments_of(const gev_model& model) {
  std::vector<double> y = without_missing(spec_of(model).series.with_stand_ins());
  const double mean = mean_of(y.data(), std::ssize(y));
  for (double& value : y) value -= mean;
  return {mean, root_mean_square(y.data(), std::ssize(y), static_cast<double>(y.size() - 1))};
}

}  // namespace detail

/// Returns Russell and Huang's priors for `model`, which suit degrees Celsius. They are N(0, 100^2)
/// for mu0, N(0, 15^2) for slopes and log sigma, N(0, 0.15^2) within (-0.5, 0.5) for xi, and
/// Beta(1.5, 1) for alpha.
inline prior paper_prior(const gev_model& model) {
  return detail::prior_with(model, [&](detail::predictor_index /*part*/, Eigen::Index i) {
    return i == detail::spec_of(model).sigma()
               ? lognormal_prior(0, 15)
               : normal_prior(0, i == detail::spec_of(model).mu0() ? 100 : 15);
  });
}

/// Returns the default priors for `model`. That of xi is N(0, 0.3^2) within (-1, 1), which allows
/// the tails of floods and rain, and that of alpha is the paper's. The others are weak priors on
/// the standardised data, so that results follow a change of units.
inline prior default_prior(const gev_model& model) {
  double mean = 0;
  double sd = 0;
  std::tie(mean, sd) = detail::moments_of(model);
  if (model.options().threshold) {
    // At xi = -0.5, sigma is the excesses' scale over the root of their rate.
    mean = detail::spec_of(model).series.threshold;
    sd = detail::form_of(model).unit *
         std::sqrt(static_cast<double>(model.observed()) / detail::form_of(model).observed);
  }
  prior p = detail::prior_with(model, [&](detail::predictor_index part, Eigen::Index i) {
    if (i == detail::spec_of(model).mu0())
      return marginal_prior{detail::default_location{normal_prior(mean, 20 * sd).log_density}};
    if (i == detail::spec_of(model).sigma()) return lognormal_prior(std::log(sd), 5);
    const double spread = detail::form_of(model).covariate_spread[i];
    return normal_prior(0, (part == detail::of_location ? 10 * sd : 1) / (spread > 0 ? spread : 1));
  });
  p["xi"] = at_means(normal_prior(0, 0.3, -1, 1));
  if (model.options().growth.values.cols() > 0) {
    // Growth multiplies the location's slopes too, so their priors apply at its covariates' means.
    for (Eigen::Index i = 1; i < detail::spec_of(model).sigma(); ++i)
      p[model.name(i)].at_means = true;
  }
  p.centered_location = true;
  return p;
}

}  // namespace gevchain
