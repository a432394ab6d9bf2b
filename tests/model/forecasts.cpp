#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("after a record year, bootstrap forecasts still return to the margin") {
  std::vector<double> y = read_series("venice.csv");
  y.resize(1966 - 1886);
  for (const double sign : {1.0, -1.0}) {
    auto rng = seeded();
    const bootstrap_fits fits =
        bootstrap(fit_mle(affine(y, sign), m3(sign > 0 ? extremes::maxima : extremes::minima)), rng,
                  {.replicates = 200});
    const interval margin = bootstrap_interval(fits, quantities::return_level(2));
    const interval ahead = bootstrap_interval(
        fits, [](const fitted_model& m) { return m.forecast_quantile(50, 0.5); });
    CHECK_THAT(ahead.lower, near(margin.lower, 0.1));
    CHECK_THAT(ahead.upper, near(margin.upper, 0.1));
  }
}

TEST_CASE("one block ahead, everything is offered at order 2") {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m3<bivariate_gaussian, 2>());
  const double level = fit.next_quantile(0.9);
  CHECK_THAT(fit.forecast_quantile(1, 0.9), near(level, 1e-10));
  CHECK_THAT(fit.exceedance_probability(level, 1), near(0.1, 1e-12));
  CHECK_THAT(fit.design_level(0.1, 1), near(level, 1e-6));
  CHECK(error(pdf(forecast(fit.chain(), fit.model().maxima(), 1), level),
              pdf(fit.next_block(), level)) < 1e-12);
}

TEST_CASE("the predictive quantile integrates a missing last block out") {
  std::vector<double> y = read_series("venice.csv");
  y.push_back(missing);
  auto rng = seeded();
  const posterior p = sample_posterior(
      gev_model(y, {.dependence = markov(), .gaps = gap_rule::exact}), rng, {.draws = 100});
  const double level = p.predictive_quantile(0.9);
  const double last = y.at(y.size() - 2);
  const quantity below = [&](const fitted_model& m) {
    return cdf(forecast(markov_gev{m.margin(0), bivariate_logistic{m["alpha"]}}, last, 2), level);
  };
  CHECK_THAT(p.summary(below).mean, near(0.9, 1e-8));
}
