// The properties that every dependence family must have.
#include <gevchain/core.hpp>

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <numbers>
#include <numeric>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// From near independence to strong dependence.
std::vector<double> sweep(const parameter_range& range) {
  if (range.upper == inf) return {0.3, 1.2, 4, 25};
  if (range.lower < 0) return {-0.9, -0.3, 0.5, 0.99};
  return {0.95, 0.7, 0.3, 0.05};
}

}  // namespace

#define FAMILIES bivariate_logistic<>, bivariate_gaussian<>, bivariate_husler_reiss<>

TEMPLATE_TEST_CASE("a family's cdf, conditional cdf and density are one another's derivatives", "",
                   FAMILIES) {
  auto rng = seeded();
  for (const double value : sweep(TestType::parameter)) {
    const TestType d(value);
    for (int i = 0; i < 20; ++i) {
      const double z1 = std::exp(uniform(rng, -1, 3));
      const auto given = conditional_on(d, z1);
      const double z2 = quantile(given, uniform(rng, 0.02, 0.98));
      CAPTURE(value, z1, z2);
      const double margin = pdf(unit_frechet{}, z1);
      CHECK_THAT(slope([&](double z) { return cdf(d, z, z2); }, z1, 1e-4 * z1) / margin,
                 near(cdf(given, z2), 1e-8));
      CHECK(error(slope([&](double z) { return cdf(given, z); }, z2, 1e-4 * z2), pdf(given, z2)) <
            1e-8);
      CHECK(error(pdf(d, z2, z1), margin * pdf(given, z2)) < 1e-12);
      CHECK_THAT(cdf(d, z1, 1e30), near(std::exp(-1 / z1), 1e-13));
    }
    // chi is the limit of twice the chance that the next block is the higher.
    if (value < 0.9)
      CHECK_THAT(2 * cdf(complement(conditional_on(d, 1e200), 1e200)), near(chi(d), 1e-12));
  }
}

TEMPLATE_TEST_CASE("a family's quantiles make round trips far into both tails", "", FAMILIES) {
  for (const double value : sweep(TestType::parameter)) {
    for (const double l1 : {-6.0, -1.0, 2.0, 30.0}) {
      const auto next = conditional_on(markov_gev{gev_distribution{0, 1, 0}, TestType(value)}, l1);
      for (const double p : {1e-290, 1e-30, 0.01, 0.5}) {
        CAPTURE(value, l1, p);
        // The quantile is right if 1e-12 either way brackets the probability.
        const double low = quantile(next, p);
        const double high = quantile(complement(next, p));
        const auto off = [](double y, double side) {
          return y + side * 1e-12 * std::max(1.0, std::abs(y));
        };
        CHECK((cdf(next, off(low, -1)) < p && p < cdf(next, off(low, 1))));
        CHECK(
            (cdf(complement(next, off(high, 1))) < p && p < cdf(complement(next, off(high, -1)))));
      }
    }
  }
}

TEMPLATE_TEST_CASE("a family gives limits and never NaN, and is independent where it says", "",
                   FAMILIES) {
  const std::array extreme{0.0, 1e-320, 1e-300, 1e-20, 1.0, 1e20, 1e300, inf};
  auto values = sweep(TestType::parameter);
  values.push_back(TestType::parameter.independence);
  for (const double value : values) {
    const TestType d(value);
    for (const double z1 : extreme) {
      for (const double z2 : extreme) {
        CAPTURE(value, z1, z2);
        for (const double p : {cdf(d, z1, z2), cdf(conditional_on(d, z1), z2)})
          CHECK((p >= 0 && p <= 1));
        CHECK(logpdf(d, z1, z2) < inf);
      }
      for (const double p : {0.0, 1e-300, 0.5, 1.0}) CHECK(quantile(conditional_on(d, z1), p) >= 0);
    }
    CHECK(pdf(d, -1, 2) == 0);
    CHECK(cdf(d, 2, -1) == 0);
  }
  const TestType none(TestType::parameter.independence);
  CHECK(error(cdf(none, 2, 3), std::exp(-1.0 / 2 - 1.0 / 3)) < 1e-14);
  CHECK_THAT(none.log_copula_density(block_pair<double>::at(0.3, 2)), near(0, 1e-14));
  CHECK_ERROR(std::domain_error, TestType(-1), std::string(TestType::parameter.name) + " is -1");
}

TEMPLATE_TEST_CASE("a family's chains of both orders are consistent", "", FAMILIES) {
  auto rng = seeded();
  const auto values = sweep(TestType::parameter);
  const auto check_chain = [&](const auto& make) {
    const auto chain_at = [&](double xi, double a, double b) {
      return markov_gev{gev_distribution{1, 2, xi}, make(a, b)};
    };
    const auto chain = chain_at(0.1, values[2], values[1]);
    auto y = simulate(chain, 3000, rng);
    CHECK(kolmogorov(residuals(chain, y)) < kolmogorov_limit);
    std::vector<double> margins(3000);
    for (double& u : margins) u = cdf(chain.margin(), simulate(chain, 4, rng).back());
    CHECK(kolmogorov(margins) < kolmogorov_limit);

    y.resize(1100);
    y[5] = y[7] = y[10] = missing;
    const auto terms = log_likelihood_terms(chain, y);
    const auto g = log_likelihood_gradient(chain, y);
    CHECK(error(log_likelihood(chain, y), std::accumulate(terms.begin(), terms.end(), 0.0)) <
          1e-12);
    CHECK(error(log_likelihood(chain, std::vector(y.rbegin(), y.rend())), g.value) < 1e-12);
    const auto at = [&](double xi, double a, double b) {
      return log_likelihood(chain_at(xi, a, b), y);
    };
    CHECK_THAT(g.shape,
               near(slope([&](double v) { return at(v, values[2], values[1]); }, 0.1), 1e-6));
    CHECK_THAT(g.dependence[0],
               near(slope([&](double v) { return at(0.1, v, values[1]); }, values[2]), 1e-6));
    if (g.dependence.size() == 1) return;
    CHECK_THAT(g.dependence.back(),
               near(slope([&](double v) { return at(0.1, values[2], v); }, values[1]), 1e-6));
    CHECK(error(at(0.1, values[2], TestType::parameter.independence),
                log_likelihood(markov_gev{chain.margin(), TestType(values[2])}, y)) < 1e-13);
    const auto next = conditional_on(chain, std::array{y[0], y[1]});
    CHECK(error(slope([&](double v) { return cdf(next, v); }, y[2]), std::exp(terms[2])) < 1e-8);
    CHECK_ERROR(std::invalid_argument, log_likelihood(chain, y, gap_rule::exact), "order 2");
  };
  check_chain([](double a, double /*b*/) { return TestType(a); });
  check_chain([](double a, double b) { return second_order{TestType(a), TestType(b)}; });
}

TEMPLATE_TEST_CASE("a family's forecasts agree with direct integration", "", FAMILIES) {
  for (const double value : sweep(TestType::parameter)) {
    const markov_gev chain{gev_distribution{0, 1, 0}, TestType(value)};
    for (const double last : {-2.0, 4.0}) {
      CAPTURE(value, last);
      const auto next = conditional_on(chain, last);
      const double y = quantile(forecast(chain, last, 2), 0.8);
      const auto below = [&](double l) { return pdf(next, l) * cdf(conditional_on(chain, l), y); };
      const auto up_to = [&](double top) {
        return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(
            below, quantile(next, 1e-13), top, 10, 1e-12);
      };
      CHECK_THAT(up_to(quantile(complement(next, 1e-13))), near(0.8, 1e-9));
      CHECK_THAT(exceedance_probability(chain, last, y, 2), near(1 - up_to(y), 1e-9));
    }
  }
}

namespace {

// The density at y of the block that comes `steps` after `from`, by nested Gauss-Legendre rules.
// Each spans one conditional law in its normal score, so it shares nothing with the library's grid.
template <class Chain>
double density_after(const Chain& chain, double from, int steps, double y) {
  const auto next = conditional_on(chain, from);
  if (steps == 1) return pdf(next, y);
  const auto integrand = [&](double score) {
    const double tail = std::erfc(std::abs(score) / std::numbers::sqrt2) / 2;
    const double between = score < 0 ? quantile(next, tail) : quantile(complement(next, tail));
    return std::exp(-score * score / 2) * density_after(chain, between, steps - 1, y);
  };
  double sum = 0;
  for (int start = -8; start < 8; ++start)
    sum += boost::math::quadrature::gauss<double, 15>::integrate(integrand, start, start + 1);
  return sum / std::sqrt(2 * std::numbers::pi);
}

// Checks an exact gap and a forecast against the log density of y, `steps` blocks after `last`.
template <class Chain>
void check_across(const Chain& chain, double last, int steps, double y, double expected) {
  CAPTURE(last, steps, y);
  std::vector<double> gapped(steps + 1, missing);
  gapped.front() = last;
  gapped.back() = y;
  CHECK_THAT(log_likelihood_terms(chain, gapped, gap_rule::exact).back(), near(expected, 1e-8));
  CHECK_THAT(logpdf(forecast(chain, last, steps), y), near(expected, 1e-8));
}

}  // namespace

TEMPLATE_TEST_CASE("a family's exact gaps agree with direct integration", "", FAMILIES) {
  for (const double value : sweep(TestType::parameter)) {
    CAPTURE(value);
    const markov_gev chain{gev_distribution{0, 1, 0}, TestType(value)};
    for (const double last : {-2.0, 4.0}) {
      for (const int steps : {2, 3}) {
        const double y = quantile(forecast(chain, last, steps), 0.8);
        check_across(chain, last, steps, y, std::log(density_after(chain, last, steps, y)));
      }
    }
  }
}

TEST_CASE("across k blocks the Gaussian chain has the correlation rho^k") {
  const gev_distribution margin{0, 1, 0};
  for (const double rho : sweep(bivariate_gaussian<>::parameter)) {
    CAPTURE(rho);
    for (const double last : {-2.0, 4.0}) {
      for (const int steps : {4, 9}) {
        const auto exact =
            conditional_on(markov_gev{margin, bivariate_gaussian{std::pow(rho, steps)}}, last);
        const double y = quantile(exact, 0.8);
        check_across(markov_gev{margin, bivariate_gaussian{rho}}, last, steps, y, logpdf(exact, y));
      }
    }
  }
}

TEST_CASE("the Gaussian and Husler-Reiss tails agree with 400-digit arithmetic") {
  for (const row& r : read_table(source_path("tests/reference/families.csv"))) {
    const auto number = [&](const char* name) { return std::stod(r.at(name)); };
    const auto compare = [&](const auto& d) {
      const auto given = conditional_on(d, number("z1"));
      CAPTURE(r.at("family"), number("value"), number("z1"), number("z2"));
      CHECK(error(logpdf(given, number("z2")), number("log_density"), 1) < 1e-12);
      CHECK(error(logcdf(given, number("z2")), number("log_cdf"), 1e-285) < 1e-12);
    };
    r.at("family") == "rho" ? compare(bivariate_gaussian{number("value")})
                            : compare(bivariate_husler_reiss{number("value")});
  }
}
