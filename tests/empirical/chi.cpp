#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("empirical chi counts strictly above R's type 7 quantile") {
  const std::vector<double> y{9, 8, 1, 2, 7, 3, 6, 10, 4, 5};
  CHECK_THAT(empirical_quantile(y, 0.6), near(6.4, 1e-15));
  CHECK(empirical_chi(y, 1, 0.6) == 1.0 / 3);  // of 8, 7 and 10, only 8 follows a high block
  CHECK(empirical_chi(y, 3, 0.6) == 1);
  CHECK(empirical_chi(std::array{1.0, 9.0, 9.0, missing, 9.0, 2.0, 3.0, 1.0}, 1, 0.5) == 0.5);
  CHECK(std::isnan(empirical_chi(std::array{0.1, 0.7, 0.7, 0.7}, 1, 0.9)));
}

TEST_CASE("empirical chi names what is wrong with its input") {
  const std::vector<double> y{1, 3, 2};
  CHECK_ERROR(std::invalid_argument, empirical_chi(y, 0, 0.9), "lag is 0");
  CHECK_ERROR(std::invalid_argument, empirical_chi(y, 3, 0.9), "length of the series is 3");
  CHECK_ERROR(std::invalid_argument, empirical_chi(std::vector(5, 2.5), 1, 0.9), "constant at 2.5");
  CHECK_ERROR(std::domain_error, empirical_chi(y, 1, 1), "u is 1");
}

TEST_CASE("mean empirical chi of simulated chains matches 4,000 series simulated in R") {
  auto rng = seeded();
  const markov_gev chain{gev_distribution{0, 1, -0.1}, bivariate_logistic{0.7}};
  const std::array reference{0.352, 0.192, 0.122, 0.091, 0.074};
  std::array<double, 5> sum{};
  for (int i = 0; i < 4000; ++i) {
    const auto y = simulate(chain, 100, rng);
    for (int lag = 1; lag <= 5; ++lag) sum.at(lag - 1) += empirical_chi(y, lag, 0.925);
  }
  // Both means have a standard error of 0.003 at most.
  for (int k = 0; k < 5; ++k)
    CHECK_THAT(sum.at(k) / 4000, near(reference.at(k), 4 * 0.003 * std::sqrt(2)));
}
