// Likelihood-ratio tests between nested models. The p-value comes from the statistic's limiting
// law, or from a parametric bootstrap of the simpler model.
#pragma once

#include <gevchain/detail/chi_squared.hpp>
#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mle/detail/nesting.hpp>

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

/// Returns twice the gain in log-likelihood. A gain below the fits' own precision counts as 0,
/// because the statistic is exactly 0 with positive probability. A clear loss shows that the richer
/// fit is only a local maximum, and gives NaN.
inline double deviance_gain(double simple, double rich) {
  constexpr double clear_loss = 1e-4;
  constexpr double precision = 1e-7;
  const double gain = 2 * (rich - simple);
  if (gain < -clear_loss) return not_a_number;
  return gain < precision ? 0 : gain;
}

/// Returns the statistic of a fit against the order below it, which its search has fitted too. It
/// is NaN unless both converged.
inline double gain_over_lower_order(const mle_fit& fit) {
  const candidate& lower = search_of(fit).lower_order;
  if (lower.status != fit_status::converged) return not_a_number;
  return deviance_gain(lower.top.value, fit.log_likelihood());
}

/// Returns the chance of a statistic at least this large under its limiting law, a mixture of
/// chi-squared laws (Self and Liang, 1987). Each parameter that is tested on its bound loses its
/// degree of freedom with chance 1/2, so the number lost is binomial.
inline double asymptotic_p_value(double statistic, const tested_parameters& tested) {
  if (statistic == 0) return 1;
  double p_value = 0;
  double weight = std::exp2(-tested.on_boundary);
  for (int lost = 0; lost <= tested.on_boundary; ++lost) {
    p_value += weight * chi_squared_tail(tested.count - lost, statistic);
    weight *= (tested.on_boundary - lost) / (lost + 1.0);
  }
  return p_value;
}

/// Returns the test with that p-value. It throws if `deviance_gain` has made the statistic NaN.
inline test_result asymptotic_test(const char* function, double statistic,
                                   const tested_parameters& tested) {
  if (is_nan(statistic)) {
    throw std::domain_error(message(
        function,
        "the richer fit is only a local maximum, as the simpler one has the higher likelihood"));
  }
  return {statistic, tested.count, tested.on_boundary, asymptotic_p_value(statistic, tested)};
}

/// Replaces a test's p-value by the share of series from `null` whose statistic is as large. The
/// observed series counts as one of them, so the p-value is never 0.
template <class Generator, class Statistic>
test_result simulated_test(const char* function, test_result result, const fitted_model& null,
                           Generator& rng, const bootstrap_options& options, Statistic statistic) {
  std::atomic<int> usable{0};
  std::atomic<int> as_large{0};
  const auto count = [&](std::size_t /*i*/, const gev_model& replicate) {
    const double gain = statistic(replicate);
    if (!is_nan(gain)) ++usable;
    if (gain >= result.statistic) ++as_large;
  };
  const bool finished = for_each_replicate(function, null, rng, options, count);
  result.failed = options.replicates - usable;
  result.p_value = finished && usable > 0 ? (1.0 + as_large) / (1.0 + usable) : not_a_number;
  return result;
}

}  // namespace detail

/// Tests a model against a richer one that it is nested in, with a chi-squared reference law. Each
/// parameter that is tested on its bound, as alpha = 1 is, adds its degree of freedom only with
/// chance 1/2.
/// @param simple The fit of the simpler model.
/// @param rich The fit of the richer model, to the same series.
/// @return The statistic and its p-value.
/// @throws std::invalid_argument if the models are not nested.
/// @throws std::domain_error if either fit did not converge, or the simpler one has the higher
///   likelihood.
inline test_result likelihood_ratio_test(const mle_fit& simple, const mle_fit& rich) {
  const char* const function = "likelihood_ratio_test";
  const auto tested = detail::count_tested(function, simple.model(), rich.model());
  detail::require_converged(function, simple);
  detail::require_converged(function, rich);
  return detail::asymptotic_test(
      function, detail::deviance_gain(simple.log_likelihood(), rich.log_likelihood()), tested);
}

/// Tests nested models with a reference law that is simulated from the simpler fit. Prefer this
/// form on a boundary, where the statistic nears its limit only slowly.
/// @param simple The fit of the simpler model.
/// @param rich The fit of the richer model, to the same series.
/// @param rng The generator, which is advanced.
/// @param options The number of replicates, the threads and the progress callback.
/// @return The statistic and its p-value, which is NaN if the run is cancelled.
/// @throws std::invalid_argument if the models are not nested, or `replicates` is below 1 or
///   `threads` is negative.
/// @throws std::domain_error if either fit did not converge, or the simpler one has the higher
///   likelihood.
template <std::uniform_random_bit_generator Generator>
test_result likelihood_ratio_test(const mle_fit& simple, const mle_fit& rich, Generator& rng,
                                  const bootstrap_options& options = {}) {
  const auto statistic = [&](const gev_model& replicate) {
    const gev_model rich_replicate = detail::with_options(replicate, rich.model().options());
    return detail::deviance_gain(fit_mle(replicate).log_likelihood(),
                                 fit_mle(rich_replicate).log_likelihood());
  };
  return detail::simulated_test("likelihood_ratio_test", likelihood_ratio_test(simple, rich),
                                simple, rng, options, statistic);
}

/// Tests a chain against the order below it, by the likelihood ratio. A chain of order 1 is tested
/// against independence, and one of order 2 against order 1.
/// @param fit A fit that converged.
/// @return The statistic and its p-value.
/// @throws std::invalid_argument if the model has no dependence, or its last parameter is fixed.
/// @throws std::domain_error if the fit at either order did not converge, or the lower order has
///   the higher likelihood.
inline test_result dependence_test(const mle_fit& fit) {
  const char* const function = "dependence_test";
  const gev_model& model = fit.model();
  if (model.options().dependence.order() == 0)
    detail::raise_invalid(function, "the model has no dependence to test");
  const Eigen::Index last = std::ssize(model.names()) - 1;
  if (!detail::spec_of(model).is_free(last))
    detail::raise_invalid(function, "the model holds " + model.name(last) + " fixed");
  detail::require_converged(function, fit);
  if (const fit_status lower = detail::search_of(fit).lower_order.status;
      lower != fit_status::converged) {
    throw std::domain_error(detail::message(
        function, std::string("the fit at the lower order did not converge: ") + to_string(lower)));
  }
  detail::tested_parameters tested;
  tested.add(model, last, model.options().dependence.range().independence);
  return detail::asymptotic_test(function, detail::gain_over_lower_order(fit), tested);
}

/// Tests a chain against the order below it, with a p-value from a parametric bootstrap. It also
/// throws whatever `dependence_test(fit)` throws.
/// @param fit A fit that converged.
/// @param rng The generator, which is advanced.
/// @param options The number of replicates, the threads and the progress callback.
/// @return The statistic and its p-value, which is NaN if the run is cancelled.
/// @throws std::invalid_argument if `replicates` is below 1 or `threads` is negative.
template <std::uniform_random_bit_generator Generator>
test_result dependence_test(const mle_fit& fit, Generator& rng,
                            const bootstrap_options& options = {}) {
  const test_result observed = dependence_test(fit);
  const gev_model& model = fit.model();
  const Eigen::VectorXd& lower_order = detail::search_of(fit).lower_order.top.x;
  const Eigen::VectorXd w =
      detail::from_lower_order(detail::working_likelihood(model), lower_order);
  const fitted_model null(model, detail::to_parameters(model, w));
  const auto statistic = [](const gev_model& replicate) {
    return detail::gain_over_lower_order(fit_mle(replicate));
  };
  return detail::simulated_test("dependence_test", observed, null, rng, options, statistic);
}

}  // namespace gevchain
