#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the next block's law agrees with 50-digit arithmetic on the data's scale") {
  for (const double xi : {-0.4, 0.0, 1e-17, 0.3}) {
    for (const double alpha : {0.002, 0.66, 1 - 1e-12}) {
      const markov_gev chain{gev_distribution{16.7, 4.7, xi}, bivariate_logistic{alpha}};
      const oracle::gev g{16.7, 4.7, xi};
      for (const double z : {0.02, 1.0, 1e5, 1e13}) {
        const double last = from_frechet(chain.margin(), z);
        const auto next = conditional_on(chain, last);
        for (const double p : {1e-30, 0.05, 0.95, 1 - 1e-9}) {
          CAPTURE(xi, alpha, z, p);
          const double y = quantile(next, p);
          const oracle::big z1 = exp(g.gumbel(last));
          const oracle::big z2 = exp(g.gumbel(y));
          const oracle::logistic d{alpha};
          CHECK(error(logcdf(next, y), d.conditional_log_cdf(z1, z2)) < 1e-12);
          CHECK(error(logpdf(next, y), oracle::big(g.log_density(y) + d.log_copula(z1, z2)), 1) <
                1e-12);
          CHECK(error(y,
                      from_frechet(
                          chain.margin(),
                          quantile(conditional_on(chain.dependence(), static_cast<double>(z1)), p)),
                      1) < 1e-12);
        }
      }
    }
  }
}

TEST_CASE("the next block's law follows margins that vary, and restarts after a gap") {
  const auto margins = [](std::size_t t) {
    return gev_distribution{10 * static_cast<double>(t), 1, 0.1};
  };
  const bivariate_logistic d{0.5};
  const markov_gev chain{margins, d};
  const double shifted = 30 + quantile(conditional_on(markov_gev{margins(0), d}, 1.5), 0.9);
  CHECK_THAT(quantile(conditional_on(chain, std::array{0.0, 9.0, 21.5}), 0.9),
             near(shifted, 1e-13));
  CHECK_THAT(quantile(conditional_on(chain, 21.5, 2), 0.9), near(shifted, 1e-13));
  CHECK(quantile(conditional_on(chain, std::array{0.0, missing}), 0.9) ==
        quantile(margins(2), 0.9));
  CHECK_ERROR(std::invalid_argument,
              conditional_on(markov_gev(std::vector(1, margins(0)), d), std::array{1.0}),
              "block 1 needs a margin");
}

TEST_CASE("conditioning on a block beyond the support gives the limit") {
  const gev_distribution g{0, 1, -0.5};
  const auto next = conditional_on(markov_gev{g, bivariate_logistic{0.5}}, 7);
  CHECK(cdf(next, 1.9) == 0);
  CHECK(cdf(next, 2) == 1);
  CHECK(pdf(next, 1) == 0);
  CHECK(quantile(next, 0.5) == 2);
  CHECK(support(next) == support(g));
  CHECK(quantile(conditional_on(markov_gev{g, bivariate_logistic{1}}, 7), 0.5) == median(g));
}

TEST_CASE("a simulated path has uniform one-step probabilities and the right joint law") {
  auto rng = seeded();
  for (const double alpha : {0.05, 0.7, 1.0}) {
    CAPTURE(alpha);
    const markov_gev chain{gev_distribution{3, 2, -0.1}, bivariate_logistic{alpha}};
    const auto path = simulate(chain, 20000, rng);
    std::vector<double> u;
    for (std::size_t t = 1; t < path.size(); ++t)
      u.push_back(cdf(conditional_on(chain, path[t - 1]), path[t]));
    CHECK(kolmogorov(u) < kolmogorov_limit);

    double both = 0;
    for (int i = 0; i < 20000; ++i) {
      const auto pair = simulate(chain, 2, rng);
      both += std::isnan(pair[0] + pair[1]) ? missing : pair[0] <= 4 && pair[1] <= 5 ? 1 : 0;
    }
    const double p =
        cdf(chain.dependence(), to_frechet(chain.margin(), 4), to_frechet(chain.margin(), 5));
    CHECK_THAT(both / 20000, near(p, share_margin(p, 20000)));
    CHECK(simulate(chain, 0, rng).empty());
    CHECK_ERROR(std::invalid_argument, simulate(chain, -1, rng), "simulate: n is -1");
  }
}
