#include <gevchain/core.hpp>

#include <numeric>
#include <span>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

template <class Chain>
double sum_of_terms(const Chain& chain, const std::vector<double>& y) {
  const auto terms = log_likelihood_terms(chain, y);
  return static_cast<double>(std::accumulate(terms.begin(), terms.end(), 0.0L));
}

}  // namespace

TEST_CASE("the log-likelihood agrees with 50-digit arithmetic on both paths") {
  auto rng = seeded();
  for (const double xi : {-0.45, -1e-17, 0.0, 1e-17, 1e-9, 1e-4, 0.5}) {
    for (const double alpha : {0.002, 0.1, 0.66, 1 - 1e-12, 1.0}) {
      CAPTURE(xi, alpha);
      const markov_gev chain{gev_distribution{16.7, 4.7, xi}, bivariate_logistic{alpha}};
      auto y = simulate(chain, 37, rng);
      for (const bool extreme : {false, true}) {
        if (extreme) y[20] = y[21] = from_frechet(chain.margin(), 1e13);
        const auto exact = oracle::log_likelihood({16.7, 4.7, xi}, {alpha}, y);
        CHECK(error(log_likelihood(chain, y), exact, 37) < 1e-12);
        CHECK(error(sum_of_terms(chain, y), exact, 37) < 1e-12);
      }
    }
  }
}

TEST_CASE("the vector path equals the plain one at every length, with gaps anywhere") {
  auto rng = seeded();
  std::vector<int> lengths(70);
  std::iota(lengths.begin(), lengths.end(), 1);
  lengths.insert(lengths.end(), {127, 128, 129, 511, 512, 513, 514, 1022, 1023, 1024, 1025, 5000});
  for (const int n : lengths) {
    for (const double share_missing : {0.0, 0.3}) {
      CAPTURE(n, share_missing);
      const double xi = uniform(rng, -0.4, 0.5);
      const bivariate_logistic d{uniform(rng, 0.05, 1)};
      const auto margins = [&](std::size_t t) {
        const double wave = std::sin(static_cast<double>(t));
        return gev_distribution{wave, 3 + wave, xi + 0.1 * wave};
      };
      const auto compare = [&](const auto& chain) {
        auto y = simulate(chain, n, rng);
        for (double& value : y) value = uniform(rng, 0, 1) < share_missing ? missing : value;
        REQUIRE(error(log_likelihood(chain, y), sum_of_terms(chain, y), 1) < 1e-13);
        std::reverse(y.begin(), y.end());
        return y;
      };
      compare(markov_gev{margins, d});
      const markov_gev constant{margins(0), d};
      auto reversed = compare(constant);
      const double backwards = log_likelihood(constant, reversed);
      std::reverse(reversed.begin(), reversed.end());
      REQUIRE(error(backwards, log_likelihood(constant, reversed), 1) < 1e-13);
    }
  }
}

TEST_CASE("alpha = 1 is independence, and a gap restarts the chain") {
  const gev_distribution g{1, 2, 0.1};
  const std::vector<double> y{0.3, 4.1, 2.2, -0.7, 1e40, 2e40};
  double independent = 0;
  for (const double value : y) independent += logpdf(g, value);
  CHECK(error(log_likelihood(markov_gev{g, bivariate_logistic{1}}, y), independent) < 1e-14);

  const markov_gev chain{g, bivariate_logistic{0.4}};
  const double apart =
      log_likelihood(chain, std::array{0.3, 4.1}) + log_likelihood(chain, std::array{2.2, -0.7});
  const std::array gapped{missing, 0.3, 4.1, missing, 2.2, -0.7};
  CHECK(error(log_likelihood(chain, gapped), apart) < 1e-14);
  CHECK(log_likelihood_terms(chain, gapped)[3] == 0);
  CHECK(error(log_likelihood_terms(chain, gapped)[2], logpdf(conditional_on(chain, 0.3), 4.1)) <
        1e-14);
}

TEST_CASE("the log-likelihood takes every kind of series and of margins") {
  const gev_distribution g{1, 2, 0.1};
  const bivariate_logistic d{0.4};
  const markov_gev chain{g, d};
  const std::vector<double> y{3, 1, 4, 2};
  const Eigen::Vector4d v(3, 1, 4, 2);
  const Eigen::MatrixXd rows = v.transpose().replicate(3, 1);
  const auto same = near(log_likelihood(chain, y), 1e-13);
  CHECK_THAT(log_likelihood(chain, std::span(y)), same);
  CHECK_THAT(log_likelihood(chain, std::array{3, 1, 4, 2}), same);
  CHECK_THAT(log_likelihood(chain, v), same);
  CHECK_THAT(log_likelihood(chain, v.reverse()), same);
  CHECK_THAT(log_likelihood(chain, (2 * v).array() / 2), same);
  CHECK_THAT(log_likelihood(chain, rows.row(1)), same);
  CHECK_THAT(log_likelihood(chain, rows.topRows(1)), same);
  CHECK_THAT(log_likelihood(chain, Eigen::Matrix4d::Identity() * v), same);
  CHECK_THAT(log_likelihood(markov_gev{std::vector(4, g), d}, y), same);

  CHECK_ERROR(std::invalid_argument, log_likelihood(chain, rows), "must be a vector");
  CHECK_ERROR(std::invalid_argument, log_likelihood(markov_gev(std::vector(3, g), d), y),
              "4 blocks, but there are 3 margins");
  CHECK_ERROR(std::invalid_argument, log_likelihood(chain, std::vector<double>()),
              "length of the series is 0");
}

TEST_CASE("a block outside the support gives minus infinity, and an infinite one an error") {
  for (const double alpha : {0.01, 0.5, 1.0}) {
    for (const auto& [xi, outside] : {std::pair{-0.5, 2.0},
                                      {-0.5, 9.0},
                                      {-2.0, 0.5},
                                      {0.5, -2.0},
                                      {0.0, -1e3},
                                      {0.0, -1e308}}) {
      const markov_gev chain{gev_distribution{0, 1, xi}, bivariate_logistic{alpha}};
      std::vector<double> y{0.1, outside, outside, 0.2};
      CHECK(log_likelihood(chain, y) == -inf);
      CHECK(sum_of_terms(chain, y) == -inf);
      CHECK(log_likelihood_gradient(chain, y).value == -inf);
      for (const double infinite : {-inf, inf}) {
        y = {0.1, 0.2, infinite};
        CHECK_ERROR(std::invalid_argument, log_likelihood(chain, y),
                    "log_likelihood: series[2] is");
        CHECK_ERROR(std::invalid_argument, log_likelihood_gradient(chain, y), "series[2] is");
      }
    }
  }
}
