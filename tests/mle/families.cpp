#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("other families and the second order reach the reference log-likelihoods") {
  struct known {
    const char* file;
    extremes kind;
    double husler_reiss, gaussian, second_order;
  };
  for (const known& k :
       {known{"faraday_monthly_min.csv", extremes::minima, -168.56691, -169.14842, -169.01301},
        known{"lake_michigan_huron_max.csv", extremes::maxima, 1.55527, 2.16190, 0.19048},
        known{"nile_roda_min.csv", extremes::minima, -3774.74331, -3777.34134, -3750.77699}}) {
    if (!available(k.file)) return;
    const auto y = read_series(k.file);
    CHECK_THAT(fit_mle(y, m3<bivariate_husler_reiss>(k.kind)).log_likelihood(),
               near(k.husler_reiss, 1e-4));
    CHECK_THAT(fit_mle(y, m3<bivariate_gaussian>(k.kind)).log_likelihood(), near(k.gaussian, 1e-4));
    const mle_fit second = fit_mle(y, m3<bivariate_logistic, 2>(k.kind));
    CHECK_THAT(second.log_likelihood(), near(k.second_order, 1e-4));
    CHECK((dependence_test(second).p_value < 0.001) == (y.size() > 600));  // only the Nile needs it
  }
}

namespace {

template <template <class> class Family, int Order>
void check_inference(double first, double second) {
  auto rng = seeded();
  const Family<double> lag_2(Order == 2 ? second : Family<double>::parameter.independence);
  const markov_gev chain{gev_distribution{10, 2, 0.1}, second_order{Family<double>(first), lag_2}};
  const auto y = simulate(chain, 250, rng);
  const std::string name = Family<double>::parameter.name;
  CAPTURE(name, Order);
  const mle_fit fit = fit_mle(y, m3<Family, Order>());
  REQUIRE(fit.converged());
  CHECK(fit.log_likelihood() > log_likelihood(chain, y));
  CHECK_THAT(fit[name], near(first, 4 * fit.standard_error(name)));
  if (Order == 2) CHECK_THAT(fit[name + "2"], near(second, 4 * fit.standard_error(name + "2")));
  CHECK(dependence_test(fit).p_value < 0.01);

  const posterior p =
      sample_posterior(fit.model(), rng, {.chains = 2, .draws = 1500, .warmup = 300});
  const interval profile = profile_interval(fit, quantities::next_quantile());
  const interval credible = credible_interval(p, quantities::next_quantile());
  CHECK_THAT(credible.lower, near(profile.lower, 0.2 * (profile.upper - profile.lower)));
  CHECK_THAT(credible.upper, near(profile.upper, 0.2 * (profile.upper - profile.lower)));
  if (Order == 1) {
    CHECK(error(fit.forecast_quantile(200, 0.99), fit.return_level(100)) < 1e-7);
  } else {
    CHECK_THAT(fit.exceedance_probability(fit.design_level(0.2, 3), 3), near(0.2, 1e-7));
    CHECK_ERROR(std::invalid_argument,
                gev_model(y, {.dependence = markov<Family, 2>(), .gaps = gap_rule::exact}),
                "order 2");
  }
}

}  // namespace

TEST_CASE("inference serves every family and both orders") {
  check_inference<bivariate_gaussian, 1>(-0.5, 0);
  check_inference<bivariate_husler_reiss, 1>(1.5, 0);
  check_inference<bivariate_logistic, 2>(0.7, 0.7);
  check_inference<bivariate_gaussian, 2>(0.5, -0.3);
}

TEST_CASE("a family that is flat at independence arrives there, and its intervals leave it") {
  const auto y = read_series("portpirie.csv");
  const mle_fit fit = fit_mle(y, m3<bivariate_husler_reiss>());
  REQUIRE(fit.converged());
  CHECK(fit["r"] == 0);
  const interval r = profile_interval(fit, quantities::parameter("r"));
  CHECK(r.lower == 0);
  const mle_fit held =
      fit_mle(y, {.dependence = markov<bivariate_husler_reiss>(), .fixed = {{"r", r.upper}}});
  CHECK_THAT(2 * (fit.log_likelihood() - held.log_likelihood()), near(3.841459, 1e-4));
  CHECK_THAT(profile_interval(fit, quantities::chi()).upper, near(held.chi(), 1e-6));
}
