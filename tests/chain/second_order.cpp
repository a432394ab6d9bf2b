// Forecasts of a chain of order 2, and the Gaussian chain's own path through the likelihood.
#include <gevchain/core.hpp>

#include <boost/math/distributions/normal.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("forecasts of a Gaussian chain of order 2 are those of its autoregression") {
  const gev_distribution gumbel{0, 1, 0};
  const boost::math::normal normal;
  for (const auto& rho :
       {std::array{0.5, 0.3}, {0.8, -0.5}, {-0.6, 0.2}, {0.0, 0.7}, {0.9, -0.6}}) {
    for (const auto& y : {std::array{0.3, 1.0}, {-1.5, 6.0}}) {
      const markov_gev chain{gumbel,
                             second_order{bivariate_gaussian{rho[0]}, bivariate_gaussian{rho[1]}}};
      const std::array phi{rho[0] * (1 - rho[1]), rho[1]};
      std::array mean{quantile(normal, cdf(gumbel, y[1])), quantile(normal, cdf(gumbel, y[0]))};
      std::array response{1.0, 0.0};
      double variance = 0;
      for (const auto& law : forecasts(chain, y, 6)) {
        mean = {phi[0] * mean[0] + phi[1] * mean[1], mean[0]};
        variance += response[0] * response[0] * (1 - rho[0] * rho[0]) * (1 - rho[1] * rho[1]);
        response = {phi[0] * response[0] + phi[1] * response[1], response[0]};
        for (const double z : {-1.0, 2.0}) {
          CAPTURE(rho, y, z);
          CHECK_THAT(cdf(law, quantile(gumbel, cdf(normal, mean[0] + z * std::sqrt(variance)))),
                     near(cdf(normal, z), 1e-5));
        }
      }
    }
  }
}

TEMPLATE_TEST_CASE("exceedance chances at order 2 agree with direct integration", "",
                   bivariate_logistic<>, bivariate_gaussian<>, bivariate_husler_reiss<>) {
  const auto margins = [](std::size_t t) { return gev_distribution{0.2 * double(t), 1, 0}; };
  const auto integral = [](auto f, double upper) {
    return boost::math::quadrature::gauss_kronrod<double, 31>::integrate(f, -3.5, upper, 3, 1e-9);
  };
  for (const auto& values : {std::array{0.7, 0.8}, {0.45, 0.6}}) {
    const markov_gev chain{margins, second_order{TestType(values[0]), TestType(values[1])}};
    for (const double level : {2.0, 7.0}) {
      const auto stays_after = [&](double a) {
        const auto next = conditional_on(chain, std::array{0.5, 1.5, a});
        const auto third = [&](double b) {
          return pdf(next, b) * cdf(conditional_on(chain, std::array{0.5, 1.5, a, b}), level);
        };
        return pdf(conditional_on(chain, std::array{0.5, 1.5}), a) * integral(third, level);
      };
      CAPTURE(values, level);
      const double exact = 1 - integral(stays_after, level);
      const double chance = exceedance_probability(chain, std::array{0.5, 1.5}, level, 3);
      CHECK_THAT(chance, near(exact, 3e-5));
      CHECK(error(chance, exact) < 1e-3);
    }
  }
}

TEST_CASE("a strongly dependent Gaussian chain of order 2 passes a level as its paths do") {
  const markov_gev chain{gev_distribution{0, 1, 0},
                         second_order{bivariate_gaussian{0.98}, bivariate_gaussian{-0.27}}};
  auto rng = seeded();
  constexpr int paths = 20'000;
  double passed = 0;
  for (int path = 0; path < paths; ++path) {
    std::vector y{1.0, 1.3};
    while (y.size() < 12 && y.back() <= 2.5)
      y.push_back(quantile(conditional_on(chain, y), uniform(rng, 0, 1)));
    passed += y.back() > 2.5 ? 1.0 / paths : 0;
  }
  CHECK_THAT(exceedance_probability(chain, std::array{1.0, 1.3}, 2.5, 10),
             near(passed, 4 * std::sqrt(passed * (1 - passed) / paths)));
  CHECK(exceedance_probability(chain, std::array{1.0, 1.3}, -800, 3) == 1);
}

TEST_CASE("with an independent second copula, order 2 forecasts as order 1 does") {
  const gev_distribution g{10, 2, 0.1};
  for (const double alpha : {0.3, 0.6, 0.97}) {
    const markov_gev first{g, bivariate_logistic{alpha}};
    const markov_gev second{g, second_order{bivariate_logistic{alpha}, bivariate_logistic{1}}};
    for (const auto& y : {std::array{9.0, 14.0}, {missing, 14.0}, {9.0, missing}}) {
      CAPTURE(alpha, y);
      CHECK_THAT(exceedance_probability(second, y, 18, 10),
                 near(exceedance_probability(first, y, 18, 10), 1e-4));
      CHECK_THAT(cdf(forecast(second, y, 3), 13), near(cdf(forecast(first, y, 3), 13), 1e-5));
    }
  }
}

TEST_CASE("the Gaussian likelihood on vector registers is the plain one, far into both tails") {
  auto rng = seeded();
  const markov_gev chain{gev_distribution{0, 1, 0},
                         second_order{bivariate_gaussian{0.3}, bivariate_gaussian{-0.2}}};
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<double> y(1 + trial % 37);
    const double reach = trial % 3 == 0 ? 70 : 8;
    for (double& value : y) value = uniform(rng, 0, 1) < 0.1 ? missing : uniform(rng, -4.2, reach);
    const auto terms = log_likelihood_terms(chain, y);
    CHECK(error(log_likelihood(chain, y), std::accumulate(terms.begin(), terms.end(), 0.0), 1) <
          1e-12);
  }
}

TEST_CASE(
    "the logistic likelihood of order 2 on vector registers is the plain one, with its gradient") {
  auto rng = seeded();
  for (int trial = 0; trial < 300; ++trial) {
    const std::array alpha{trial % 7 == 0 ? 1 : uniform(rng, 0.05, 1),
                           trial % 5 == 0 ? 1 : uniform(rng, 0.05, 1)};
    std::vector<double> y(trial == 0 ? 1100 : 1 + trial % 37);
    for (double& value : y)
      value = uniform(rng, 0, 1) < 0.1 ? missing : uniform(rng, -2.5, trial % 3 == 0 ? 25 : 4);
    CAPTURE(alpha, y);
    // Autodiff takes the plain path.
    using dual = Eigen::AutoDiffScalar<Eigen::Vector3d>;
    const second_order active{bivariate_logistic{dual(alpha[0], 3, 1)},
                              bivariate_logistic{dual(alpha[1], 3, 2)}};
    const dual plain = log_likelihood(markov_gev{gev_distribution{dual(0, 3, 0), 1, 0}, active}, y);
    const markov_gev chain{gev_distribution{0, 1, 0}, second_order{bivariate_logistic{alpha[0]},
                                                                   bivariate_logistic{alpha[1]}}};
    const auto found = log_likelihood_gradient(chain, y);
    CHECK(error(log_likelihood(chain, y), plain.value(), 1) < 1e-12);
    CHECK(error(found.value, plain.value(), 1) < 1e-12);
    CHECK(error(found.location, plain.derivatives()[0], 100) < 1e-9);
    for (const int k : {0, 1})
      CHECK(error(found.dependence.at(k), plain.derivatives()[k + 1], 100) < 1e-9);
  }
}
