// Likelihood-ratio tests between nested models.
#pragma once

#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mcmc/diagnostics.hpp>

#include <boost/math/special_functions/gamma.hpp>

namespace gevchain {

/// The result of a test.
struct test_result {
  double statistic;        ///< Twice the gain in log-likelihood.
  int degrees_of_freedom;  ///< The number of parameters tested.
  int on_boundary;         ///< How many of them the simpler model holds on a bound.
  double p_value;  ///< The chance of a statistic at least this large under the simpler model.
  int failed = 0;  ///< Bootstrap replicates that gave no statistic and are left out.
};

namespace detail {

/// The value at which a model holds a parameter of a richer one; NaN if it is free.
inline double held_value(const gev_model& simple, const gev_model& rich, Eigen::Index i) {
  const std::string& name = rich.names()[i];
  if (simple.has(name)) return simple.spec().fixed[simple.index_of(name)];
  return i < rich.spec().first_dependence ? 0 : rich.options().dependence.range().independence;
}

/// Whether both models hold the location's intercept at the same place. With a trend, mu0 is the
/// location at time 0, which is not the same block in models that start at different times.
inline bool shares_intercept(const gev_model& simple, const gev_model& rich) {
  const double own = simple.spec().fixed[0];
  const double other = rich.spec().fixed[0];
  const double offset = simple.options().first_time - rich.options().first_time;
  if (!simple.options().trend || offset == 0) return own == other;
  const double rise = simple.spec().fixed[simple.index_of("mu1")] * offset;
  return std::abs(own + rise - other) <= 1e-12 * (std::abs(own) + std::abs(rise));
}

inline bool shares_covariates(const gev_model& simple, const gev_model& rich) {
  for (const auto part : {location_part, scale_part, shape_part}) {
    const design& a = simple.spec().designs[part];
    const design& b = rich.spec().designs[part];
    for (Eigen::Index j = a.trend ? 1 : 0; j < a.slopes(); ++j) {
      const Eigen::Index k = rich.index_of(simple.names()[a.first + 1 + j]) - b.first - 1;
      for (Eigen::Index t = 0; t < simple.size(); ++t) {
        if (!is_nan(simple.maxima()[t]) && a.covariate(t, j) != b.covariate(t, k)) return false;
      }
    }
  }
  return true;
}

/// Counts the parameters under test, and refuses models that are not nested.
inline test_result count_tested(const char* function, const gev_model& simple,
                                const gev_model& rich) {
  const auto require = [&](bool holds, const std::string& reason) {
    if (!holds) raise_invalid(function, "the first model is not nested in the second: " + reason);
  };
  require(simple.options().kind == rich.options().kind, "one is of maxima and the other of minima");
  const auto same = [](double a, double b) { return a == b || (is_nan(a) && is_nan(b)); };
  require(std::equal(simple.maxima().begin(), simple.maxima().end(), rich.maxima().begin(),
                     rich.maxima().end(), same),
          "their series differ");
  for (const std::string& name : simple.names())
    require(rich.has(name), "only the first has " + name);
  require(shares_covariates(simple, rich), "their covariates differ");
  const any_dependence& own = simple.options().dependence;
  require(rich.options().dependence.at_order(own.order()).table() == own.table(),
          "their families differ");
  require(own.order() == 0 || simple.options().gaps == rich.options().gaps,
          "they treat gaps differently");

  test_result result{0, 0, 0, not_a_number};
  for (Eigen::Index i = 0; i < std::ssize(rich.names()); ++i) {
    const double held = held_value(simple, rich, i);
    require(rich.spec().is_free(i) ||
                (i == 0 ? shares_intercept(simple, rich) : held == rich.spec().fixed[i]),
            "the second holds " + rich.names()[i] + " fixed" +
                (i == 0 && held == rich.spec().fixed[i] ? " at another first_time" : ""));
    if (!rich.spec().is_free(i) || is_nan(held)) continue;
    ++result.degrees_of_freedom;
    if (i < rich.spec().first_dependence) continue;
    const parameter_range& range = rich.options().dependence.range();
    if (held == range.lower || held == range.upper) ++result.on_boundary;
  }
  require(result.degrees_of_freedom > 0, "they have the same free parameters");
  return result;
}

/// Gains below the fits' own precision count as none, so that the atom at 0 is met exactly. A clear
/// loss shows that the richer fit is only a local maximum, and gives NaN.
inline double deviance_gain(const mle_fit& simple, const mle_fit& rich) {
  const double gain = 2 * (rich.log_likelihood() - simple.log_likelihood());
  if (gain < -1e-4) return not_a_number;
  return gain < 1e-7 ? 0 : gain;
}

/// The fit with the chain's order lowered by one.
inline mle_fit lower_order_fit(const char* function, const mle_fit& fit) {
  model_options options = fit.model().options();
  const int order = options.dependence.order();
  if (order == 0) raise_invalid(function, "the model has no dependence to test");
  options.fixed.erase(options.dependence.name(order - 1));
  options.dependence = options.dependence.at_order(order - 1);
  return fit_mle(fit.model().data(), std::move(options));
}

}  // namespace detail

/// Tests a model against a richer one that it is nested in. The reference law is chi-squared. Each
/// parameter tested on its bound, as alpha = 1 is, adds its degree of freedom with chance 1/2.
inline test_result likelihood_ratio_test(const mle_fit& simple, const mle_fit& rich) {
  test_result result = detail::count_tested("likelihood_ratio_test", simple.model(), rich.model());
  detail::require_converged("likelihood_ratio_test", simple);
  detail::require_converged("likelihood_ratio_test", rich);
  result.statistic = detail::deviance_gain(simple, rich);
  if (detail::is_nan(result.statistic)) {
    throw std::domain_error(detail::message(
        "likelihood_ratio_test",
        "the richer fit is only a local maximum, as the simpler one has the higher likelihood"));
  }
  result.p_value = result.statistic == 0 ? 1 : 0;
  double weight = std::exp2(-result.on_boundary);
  for (int k = 0; result.statistic > 0 && k <= result.on_boundary; ++k) {
    if (const int freedom = result.degrees_of_freedom - k; freedom > 0) {
      result.p_value += weight * boost::math::gamma_q(freedom / 2.0, result.statistic / 2,
                                                      detail::double_policy());
    }
    weight *= (result.on_boundary - k) / (k + 1.0);
  }
  return result;
}

/// The same test, with its reference law simulated from the simpler fit. Prefer it on a boundary,
/// where the statistic nears its limit only slowly. The p-value is NaN if the run is cancelled.
template <std::uniform_random_bit_generator Generator>
test_result likelihood_ratio_test(const mle_fit& simple, const mle_fit& rich, Generator& rng,
                                  const bootstrap_options& options = {}) {
  test_result result = likelihood_ratio_test(simple, rich);
  std::atomic<int> usable{0};
  std::atomic<int> as_large{0};
  const auto count = [&](std::size_t /*i*/, const std::vector<double>& y) {
    const double gain = detail::deviance_gain(fit_mle(y, simple.model().options()),
                                              fit_mle(y, rich.model().options()));
    if (!detail::is_nan(gain)) ++usable;
    if (gain >= result.statistic) ++as_large;
  };
  const bool finished =
      detail::for_each_replicate("likelihood_ratio_test", simple, rng, options, count);
  result.failed = options.replicates - usable;
  result.p_value =
      finished && usable > 0 ? (1.0 + as_large) / (1.0 + usable) : detail::not_a_number;
  return result;
}

/// Tests a chain against the order below it: independence, or for order 2 the first order.
inline test_result dependence_test(const mle_fit& fit) {
  return likelihood_ratio_test(detail::lower_order_fit("dependence_test", fit), fit);
}

/// The same with a parametric bootstrap p-value.
template <std::uniform_random_bit_generator Generator>
test_result dependence_test(const mle_fit& fit, Generator& rng,
                            const bootstrap_options& options = {}) {
  return likelihood_ratio_test(detail::lower_order_fit("dependence_test", fit), fit, rng, options);
}

}  // namespace gevchain
