#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// Each day given the one before, from the exact likelihood of just those two censored days.
template <class Chain>
std::vector<double> terms_by_pairs(const Chain& chain, const std::vector<double>& y, double u) {
  const auto days = censor(y, {.below = u});
  std::vector<double> terms{log_likelihood(chain.margin(0), std::array{days[0]})};
  for (std::size_t t = 1; t < y.size(); ++t) {
    const markov_gev two{std::array{chain.margin(t - 1), chain.margin(t)}, chain.dependence()};
    terms.push_back(log_likelihood_terms(two, std::array{days[t - 1], days[t]})[1]);
  }
  return terms;
}

}  // namespace

TEST_CASE("a threshold likelihood conditions each censored day on the one before") {
  auto rng = seeded();
  const auto check = [&](const auto& chain) {
    auto y = simulate(chain, 300, rng);
    y[0] = y[7] = y[100] = y[101] = missing;
    y[50] = 1.5;  // at the threshold, which is not above it
    CAPTURE(chain);
    const auto expected = terms_by_pairs(chain, y, 1.5);
    const auto terms = threshold_log_likelihood_terms(chain, y, 1.5);
    for (std::size_t t = 0; t < y.size(); ++t) CHECK_THAT(terms[t], near(expected[t], 1e-8));
    CHECK_THAT(threshold_log_likelihood(chain, y, 1.5),
               near(std::accumulate(terms.begin(), terms.end(), 0.0), 1e-10));
  };
  // In the cold season the threshold lies beyond the endpoint.
  const auto seasons = [](std::size_t t) {
    return gev_distribution{2 * std::cos(0.05 * static_cast<double>(t)) - 1, 1, -0.25};
  };
  const auto check_both = [&](const auto& d) {
    check(markov_gev{gev_distribution{0, 1, 0.1}, d});
    check(markov_gev{seasons, d});
  };
  for (const double alpha : {0.3, 0.9, 1.0}) check_both(bivariate_logistic{alpha});
  for (const double rho : {-0.5, 0.4, 0.97}) check_both(bivariate_gaussian{rho});
  check_both(bivariate_husler_reiss{1.2});
}

TEST_CASE("a threshold likelihood is 0 outside the support, and refuses what it cannot do") {
  const bivariate_logistic d{0.5};
  const std::array y{0.0, 3.0, 0.5};
  CHECK(threshold_log_likelihood(markov_gev{gev_distribution{0, 1, -0.5}, d}, y, 1) == -inf);
  CHECK(threshold_log_likelihood(markov_gev{gev_distribution{4, 1, 0.5}, d}, y, 1) == -inf);
  const gev_distribution g{0, 1, 0};
  CHECK_ERROR(std::domain_error, threshold_log_likelihood(markov_gev{g, d}, y, missing),
              "threshold");
  CHECK_ERROR(std::invalid_argument,
              threshold_log_likelihood(markov_gev{g, second_order{d, d}}, y, 1), "order 2");
}

TEST_CASE("the extremal index matches the tail chain's") {
  for (const row& r : read_table(source_path("tests/reference/extremal_index.csv"))) {
    CHECK_THAT(extremal_index(bivariate_logistic{std::stod(r.at("alpha"))}),
               near(std::stod(r.at("extremal_index")), 1e-6));
  }
  // A Husler-Reiss walk takes normal steps, so its chi at lag k is 2 Phi(-sqrt(k) / r).
  for (const double r : {0.2, 0.5, 1.0, 3.0, 20.0}) {
    double sum = 0;
    for (int k = 1; k < 30000; ++k) sum += std::erfc(std::sqrt(k / 2.0) / r) / k;
    CHECK(error(extremal_index(bivariate_husler_reiss{r}), std::exp(-sum)) < 1e-8);
  }
  CHECK(extremal_index(bivariate_logistic{1}) == 1);
  CHECK(extremal_index(bivariate_gaussian{0.9}) == 1);
  // Near independence only lag 1 counts, and under strong dependence theta is half a step's
  // variance.
  const bivariate_logistic weak{1 - 1e-6};
  CHECK_THAT(extremal_index(weak), near(1 - chi(weak), 1e-9));
  CHECK(error(extremal_index(bivariate_logistic{0.002}),
              std::pow(std::numbers::pi * 0.002, 2) / 6) < 0.01);
  CHECK_ERROR(std::invalid_argument, extremal_index(second_order{weak, weak}), "order 2");
}

TEST_CASE("the index at a return level matches the reference") {
  for (const row& r : read_table(source_path("tests/reference/period_index.csv"))) {
    const auto index = [&](const auto& d) {
      return period_index(d, std::stod(r.at("days")), std::stod(r.at("period")));
    };
    const double value = std::stod(r.at("parameter"));
    CAPTURE(r.at("family"), value, r.at("days"), r.at("period"));
    CHECK_THAT(r.at("family") == "gaussian" ? index(bivariate_gaussian{value})
                                            : index(bivariate_logistic{value}),
               near(std::stod(r.at("index")), 1e-7));
  }
  // Two days have the chance u^(2^alpha) at every level, and very many near the limit.
  const bivariate_logistic d{0.4};
  CHECK_THAT(period_index(d, 2, 30), near(std::exp2(0.4) / 2, 1e-9));
  CHECK_THAT(period_index(d, 1e8, 100), near(extremal_index(d), 1e-7));
  CHECK_THAT(period_index(bivariate_gaussian{0}, 91.25, 1.01), near(1, 1e-12));
  CHECK_ERROR(std::domain_error, period_index(d, 365, 1), "period is 1");
  CHECK_ERROR(std::domain_error, period_index(d, missing, 2), "days is nan");
  CHECK_ERROR(std::invalid_argument, period_index(second_order{d, d}, 365, 2), "order 2");
}
