#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the analytic gradient agrees with 50-digit differences") {
  auto rng = seeded();
  for (const double xi : {-0.3, -1e-17, 0.0, 1e-6, 0.004, 0.4}) {
    for (const double alpha : {0.02, 0.66, 1.0}) {
      CAPTURE(xi, alpha);
      const markov_gev chain{gev_distribution{1.5, 2, xi}, bivariate_logistic{alpha}};
      auto y = simulate(chain, 21, rng);
      y[7] = missing;
      const auto exact = [&](int k) {
        std::array<oracle::big, 4> p{1.5, 2, xi, alpha};
        const auto at = [&](double step) {
          p.at(k) += step;
          return oracle::log_likelihood({p[0], p[1], p[2]}, {p[3]}, y);
        };
        const oracle::big above = at(1e-11);
        return oracle::big((above - at(-2e-11)) / 2e-11);
      };
      const auto g = log_likelihood_gradient(chain, y);
      CHECK(error(g.value, log_likelihood(chain, y)) < 1e-14);
      CHECK(error(g.location, exact(0), 21) < 1e-12);
      CHECK(error(g.scale, exact(1), 21) < 1e-12);
      CHECK(error(g.shape, exact(2), 21) < 1e-12);
      CHECK(error(g.dependence[0], exact(3), 21) < 1e-12);
    }
  }
}

TEST_CASE("the gradient by block is right across the seams of a long series") {
  auto rng = seeded();
  std::vector margins(1100, gev_distribution{1, 2, 0.1});
  const bivariate_logistic d{0.6};
  const auto y = simulate(markov_gev{margins, d}, margins.size(), rng);
  const auto g = log_likelihood_gradient(markov_gev{margins, d}, y);
  for (const int t : {0, 15, 16, 510, 511, 512, 1022, 1099}) {
    const auto with = [&](double mu, double sigma, double xi) {
      auto changed = margins;
      changed[t] = {mu, sigma, xi};
      return log_likelihood(markov_gev{changed, d}, y);
    };
    CHECK_THAT(g.location[t], near(slope([&](double v) { return with(v, 2, 0.1); }, 1), 1e-7));
    CHECK_THAT(g.scale[t], near(slope([&](double v) { return with(1, v, 0.1); }, 2), 1e-7));
    CHECK_THAT(g.shape[t], near(slope([&](double v) { return with(1, 2, v); }, 0.1), 1e-7));
  }
  const auto by_alpha = [&](double a) {
    return log_likelihood(markov_gev{margins, bivariate_logistic{a}}, y);
  };
  CHECK_THAT(g.dependence[0], near(slope(by_alpha, 0.6), 1e-7));
}
