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

TEST_CASE("raw numbers give each form of the likelihood that a chain does") {
  const auto y = read_series("dover.csv");
  const auto blocks = censor(y, {.below = 3.45});
  std::vector<gev_parameters<>> raw;
  std::vector<gev_distribution<>> checked;
  for (std::size_t t = 0; t < y.size(); ++t) {
    checked.emplace_back(3.5 + 0.002 * double(t), 0.2, -0.02);
    // Nothing need be known of a missing block's margin, unless it is integrated out.
    raw.push_back({std::isnan(y[t]) ? missing : checked[t].location(), 0.2, -0.02});
  }
  const markov_gev chain{checked, bivariate_logistic{0.8}};
  const markov_gev independent{checked, bivariate_logistic{1}};
  CHECK(log_likelihood(raw, 0.8, y) == log_likelihood(chain, y));
  CHECK(log_likelihood(raw, 0.8, y, gap_rule::exact) == log_likelihood(chain, y, gap_rule::exact));
  CHECK(log_likelihood(raw, 0.8, blocks) == log_likelihood(chain, blocks));
  CHECK(log_likelihood(raw, blocks) == log_likelihood(independent, blocks));
  CHECK(log_likelihood_terms(raw, 0.8, y) == log_likelihood_terms(chain, y));
  CHECK(log_likelihood_terms(raw, y) == log_likelihood_terms(independent, y));
  CHECK(log_likelihood_terms(raw, 0.8, blocks, gap_rule::exact) ==
        log_likelihood_terms(chain, blocks, gap_rule::exact));
  CHECK(log_likelihood_terms(raw[0], blocks) == log_likelihood_terms(checked[0], blocks));
  CHECK(log_likelihood_gradient(raw, 0.8, y).shape == log_likelihood_gradient(chain, y).shape);
  CHECK(threshold_log_likelihood(raw[0], 0.8, y, 3.7) ==
        threshold_log_likelihood(markov_gev{checked[0], chain.dependence()}, y, 3.7));

  raw.resize(10);
  CHECK_ERROR(std::invalid_argument, log_likelihood(raw, 0.8, y), "there are 10 margins");
  CHECK_ERROR(std::invalid_argument, log_likelihood(raw[0], std::array{0.8, 0.9}, blocks),
              "order 2");
}

TEST_CASE("the gradient for independent blocks is the likelihood's slope") {
  const auto y = read_series("dover.csv");
  for (const double xi : {0.0, -0.1}) {
    const auto gradient = log_likelihood_gradient(gev_parameters{3.6, 0.2, xi}, y);
    const auto slope = [&](long double mu, long double sigma, long double shape) {
      const long double h = 1e-7L;
      const auto at = [&](long double by) {
        return log_likelihood(gev_parameters{3.6 + by * mu, 0.2 + by * sigma, xi + by * shape}, y);
      };
      return (at(h) - at(-h)) / (2 * h);
    };
    CHECK(error(gradient.location, slope(1, 0, 0), 1) < 1e-9);
    CHECK(error(gradient.scale, slope(0, 1, 0), 1) < 1e-9);
    CHECK(error(gradient.shape, slope(0, 0, 1), 1) < 1e-9);
    CHECK(log_likelihood_gradient(gev_distribution{3.6, 0.2, xi}, y).shape == gradient.shape);
    STATIC_REQUIRE(gradient.dependence.empty());
  }
  CHECK(log_likelihood_gradient(gev_parameters{3.6, -0.2, 0}, y).value == -inf);
}

TEST_CASE("no raw number makes exact gaps, censored blocks or thresholds throw") {
  const std::vector y{3.6, missing, 3.9, 3.3, 3.2, 3.7, missing, missing, 4.1, 3.5};
  const auto blocks = censor(y, {.below = 3.4, .above = 4});
  const std::array awkward{0.0, 1e-320, 1e-5, 0.1, -1.0, 1.5, 800.0, 1e300, -1e300, inf, missing};
  int finite = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    for (const double number : awkward) {
      std::array v{3.6, 0.2, -0.02, 0.8};
      v.at(k) = number;
      CAPTURE(v);
      const gev_parameters margin{v[0], v[1], v[2]};
      const double total = log_likelihood(margin, v[3], blocks, gap_rule::exact);
      const auto terms = log_likelihood_terms(margin, v[3], blocks, gap_rule::exact);
      const double sum = std::accumulate(terms.begin(), terms.end(), 0.0);
      REQUIRE(total < 10);
      REQUIRE(error(sum, total, 1) < 1e-9);
      REQUIRE(threshold_log_likelihood(margin, v[3], y, 3.4) < 10);
      finite += std::isfinite(total) ? 1 : 0;
    }
  }
  CHECK(finite > 5);
}
