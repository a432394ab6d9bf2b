#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("sample L-moments equal their definition as means over pairs and triples") {
  const std::vector<double> y{1, 2, 4, 7, 8, 15, 40};
  double pairs = 0;
  double triples = 0;
  for (std::size_t i = 0; i < y.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      pairs += (y[i] - y[j]) / 2 / 21;
      for (std::size_t k = 0; k < j; ++k) triples += (y[i] - 2 * y[j] + y[k]) / 3 / 35;
    }
  }
  const l_moments m = sample_l_moments(std::array{8.0, 40.0, missing, 1.0, 4.0, 2.0, 15.0, 7.0});
  CHECK(error(m.mean, 11.0) < 1e-15);
  CHECK(error(m.scale, pairs) < 1e-15);
  CHECK(error(m.skewness, triples / pairs) < 1e-14);
}

TEST_CASE("the L-moment fit has the sample's L-moments") {
  auto rng = seeded();
  for (const double xi : {-1.2, -0.3, 0.0, 0.4}) {
    const auto y =
        simulate(markov_gev{gev_distribution{5, 2, xi}, bivariate_logistic{1}}, 400, rng);
    const gev_distribution g = fit_l_moments(y);
    // The largest of k draws is GEV too, and the means of those give the L-moments.
    const auto largest = [&](double k) {
      return mean(
          gev_distribution{from_frechet(g, k), g.scale() * std::pow(k, g.shape()), g.shape()});
    };
    const l_moments m = sample_l_moments(y);
    CHECK(error(largest(1), m.mean) < 1e-12);
    CHECK(error(largest(2) - largest(1), m.scale) < 1e-12);
    CHECK(error(2 * largest(3) - 3 * largest(2) + largest(1), m.skewness * m.scale, 1) < 1e-12);
  }
  CHECK_ERROR(std::invalid_argument, fit_l_moments(std::vector{1.0, 2.0}), "observed blocks is 2");
  CHECK_ERROR(std::domain_error, fit_l_moments(std::vector{1.0, 1.0, 1.0, 2.0}), "L-skewness");
}
