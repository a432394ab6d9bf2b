// A Gaussian chain k steps on is one step with rho^k, which is an exact reference for the grids.
#include <gevchain/core.hpp>

#include "support/catch.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("gaps and forecasts of a Gaussian chain are exact, between likely and unlikely blocks") {
  const gev_distribution gumbel{0, 1, 0};
  for (const double rho : {-0.95, -0.7, -0.3, 0.1, 0.5, 0.95}) {
    for (const int steps : {2, 3, 6}) {
      const markov_gev chain{gumbel, bivariate_gaussian{rho}};
      const markov_gev leap{gumbel, bivariate_gaussian{std::pow(rho, steps)}};
      for (const auto& ends :
           {std::array{0.4, 7.0}, {-2.5, -2.5}, {-2.5, 12.0}, {12.0, 12.0}, {1.0, -1.0}}) {
        std::vector<double> y(steps + 1, missing);
        y.front() = ends[0];
        y.back() = ends[1];
        CAPTURE(rho, steps, ends);
        CHECK_THAT(log_likelihood(chain, y, gap_rule::exact),
                   near(log_likelihood(leap, ends), 1e-8));
        CHECK_THAT(
            cdf(forecast(chain, ends[0], steps), quantile(conditional_on(leap, ends[0]), 0.9)),
            near(0.9, 1e-9));
      }
    }
  }
}

TEST_CASE("a gap whose density underflows still has its log") {
  const gev_distribution gumbel{0, 1, 0};
  const double exact =
      log_likelihood(markov_gev{gumbel, bivariate_gaussian{0.99 * 0.99}}, std::array{-2.5, 12.0});
  CHECK(exact < -800);
  CHECK_THAT(log_likelihood(markov_gev{gumbel, bivariate_gaussian{0.99}},
                            std::array{-2.5, missing, 12.0}, gap_rule::exact),
             near(exact, 1e-8));
}
