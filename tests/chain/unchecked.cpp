#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the likelihood at raw numbers is the chain's, or minus infinity") {
  const auto y = read_series("dover.csv");
  const gev_distribution g{3.6, 0.2, -0.02};
  const gev_parameters p{3.6, 0.2, -0.02};
  const bivariate_gaussian rho{-0.3};
  CHECK(log_likelihood(p, 0.8, y) == log_likelihood(markov_gev{g, bivariate_logistic{0.8}}, y));
  CHECK(log_likelihood<bivariate_gaussian>(p, std::array{-0.3, -0.3}, y) ==
        log_likelihood(markov_gev{g, second_order{rho, rho}}, y));
  double sum = 0;
  for (const double value : y) sum += std::isnan(value) ? 0 : logpdf(g, value);
  CHECK_THAT(log_likelihood(p, y), near(sum, 1e-11));
  CHECK_THAT(log_likelihood(g, y), near(sum, 1e-11));

  // The scale turns negative only at the last block.
  const auto shrinking = [](std::size_t t) { return gev_parameters{3.6, 79.5 - double(t), 0}; };
  CHECK(log_likelihood(shrinking, 0.8, y) == -inf);
  CHECK(log_likelihood_gradient(shrinking, 0.8, y).scale.isZero());

  auto rng = seeded();
  const std::array awkward{0.0, 1e-320, 0.1, -1.0, 1.5, 800.0, 1e300, -1e300, inf, -inf, missing};
  int finite = 0;
  for (int i = 0; i < 3000; ++i) {
    std::array v{3.6, 0.2, -0.02, 0.8};
    for (int k = 0; k < 2; ++k) v.at(rng() % 4) = awkward.at(rng() % awkward.size());
    CAPTURE(v);
    const gev_parameters margin{v[0], v[1], v[2]};
    const double value = log_likelihood(margin, v[3], y);
    const auto slope = log_likelihood_gradient(margin, v[3], y);
    REQUIRE(value < 10);  // the maximum is 2.5
    REQUIRE(slope.value < 10);
    if (!margin.is_valid() || !(v[3] > 0 && v[3] <= 1)) {
      REQUIRE(value == -inf);
      REQUIRE(slope.scale == 0);
    }
    finite += std::isfinite(value) ? 1 : 0;
  }
  CHECK(finite > 100);
}

TEST_CASE("one range of margins serves the likelihood and the forecast") {
  const std::array y{1.0, 2.5, 2.0};
  const auto rising = [](std::size_t t) { return gev_distribution{0.5 * double(t), 1, 0.1}; };
  const bivariate_logistic d{0.7};
  const markov_gev listed{std::array{rising(0), rising(1), rising(2), rising(3)}, d};
  CHECK(log_likelihood(listed, y) == log_likelihood(markov_gev{rising, d}, y));
  CHECK(median(conditional_on(listed, y)) == median(conditional_on(markov_gev{rising, d}, y)));

  const markov_gev constant{rising(0), d};
  CHECK(median(forecasts(constant, y.back(), 5).back()) == median(forecast(constant, y, 5)));
}
