#include <gevchain/core.hpp>

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The integral of f against a distribution's density, over the Gumbel scale up to `top`.
template <class Law, class F>
double integrate_over(const Law& law, F f, double top = 45) {
  const auto integrand = [&](double l) {
    const double density = pdf(law, l);
    return density <= 1e-25 ? 0 : density * f(l);
  };
  double sum = 0;
  for (int piece = -10; piece < 2 * top; ++piece) {
    sum += boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
        integrand, piece / 2.0, std::min(top, (piece + 1) / 2.0), 0);
  }
  return sum;
}

const gev_distribution standard_gumbel{0, 1, 0};

}  // namespace

TEST_CASE("forecasts and exceedance chances agree with direct integration") {
  for (const double alpha : {0.1, 0.5, 0.95}) {
    for (const double last : {-2.5, 0.5, 7.0}) {
      CAPTURE(alpha, last);
      const markov_gev chain{standard_gumbel, bivariate_logistic{alpha}};
      const auto given = [&](double l) { return conditional_on(chain, l); };
      const auto two = forecast(chain, last, 2);
      const double y = quantile(two, 0.9);
      CHECK_THAT(integrate_over(given(last), [&](double l) { return cdf(given(l), y); }),
                 near(0.9, 1e-9));
      CHECK(error(integrate_over(given(last), [&](double l) { return pdf(given(l), y); }),
                  pdf(two, y)) < 1e-8);
      const double stays = integrate_over(
          given(last), [&](double l) { return cdf(given(l), y); }, y);
      CHECK_THAT(exceedance_probability(chain, last, y, 2), near(1 - stays, 1e-9));
      CHECK(error(exceedance_probability(chain, last, y + 3, 1),
                  cdf(complement(given(last), y + 3))) < 1e-12);
      CHECK(quantile(forecast(chain, last, 1), 0.9) == quantile(given(last), 0.9));
      if (last != 0.5) continue;
      const auto two_more = [&](double l) {
        return integrate_over(
            given(l), [&](double m) { return cdf(given(m), y); }, 30);
      };
      CHECK_THAT(cdf(forecast(chain, last, 3), y),
                 near(integrate_over(given(last), two_more, 25), 1e-9));
    }
  }
}

TEST_CASE("forecasts under a trend agree with simulation down to alpha = 0.1") {
  auto rng = seeded();
  constexpr int paths = 40000;
  const auto margins = [](std::size_t t) {
    return gev_distribution{0.05 * static_cast<double>(t), 2, -0.1};
  };
  for (const double alpha : {0.1, 0.6, 1.0}) {
    CAPTURE(alpha);
    const markov_gev chain{margins, bivariate_logistic{alpha}};
    const std::vector y{1.0, 3.0};
    const double high = quantile(forecast(chain, y, 12), 0.9);
    double below = 0;
    double passed = 0;
    int undefined = 0;
    for (int i = 0; i < paths; ++i) {
      double value = y.back();
      double highest = -inf;
      for (std::size_t t = 1; t <= 12; ++t)
        highest = greater_of(highest, value = draw(conditional_on(chain, value, t), rng));
      below += value <= high ? 1 : 0;
      passed += highest > 5 ? 1 : 0;
      undefined += std::isnan(highest) ? 1 : 0;
    }
    CHECK(undefined == 0);
    CHECK_THAT(below / paths, near(0.9, share_margin(0.9, paths)));
    CHECK_THAT(passed / paths,
               near(exceedance_probability(chain, y, 5, 12), share_margin(0.5, paths)));
    CHECK(error(quantile(forecasts(chain, y, 12).back(), 0.9), high) < 1e-12);
  }
}

TEST_CASE("a forecast tends to the margin, and exceedance chances have their limits") {
  const gev_distribution g{3, 2, -0.2};
  for (const double alpha : {0.15, 0.7}) {
    const markov_gev chain{g, bivariate_logistic{alpha}};
    CHECK_THAT(cdf(forecast(chain, 9.0, 1'000'000'000), quantile(g, 0.99)), near(0.99, 1e-9));
    CHECK(exceedance_probability(chain, 9.0, 13.5, 20) == 0);
    CHECK(exceedance_probability(chain, 9.0, -inf, 3) == 1);
    CHECK_THAT(exceedance_probability(chain, 9.0, -40, 3), near(1, 1e-12));
    const double z = to_frechet(g, 7);
    CHECK_THAT(exceedance_probability(chain, missing, 7, 2),
               near(1 - cdf(chain.dependence(), z, z), 1e-9));
    CHECK_THAT(chi(chain.dependence(), 1, 0.9),
               near((1 - 1.8 + std::pow(0.9, std::exp2(alpha))) / 0.1, 1e-8));
    CHECK_THAT(chi(chain.dependence(), 3000, 0.9), near(0.1, 1e-5));
  }
  const markov_gev independent{g, bivariate_logistic{1}};
  CHECK_THAT(exceedance_probability(independent, 9.0, quantile(g, 0.99), 50),
             near(1 - std::pow(0.99, 50), 1e-13));
  CHECK_THAT(chi(independent.dependence(), 2, 0.9), near(0.1, 1e-13));
  CHECK_ERROR(std::invalid_argument, forecast(independent, 1.0, 0), "k is 0");
  CHECK_ERROR(std::invalid_argument, forecast(markov_gev(g, bivariate_logistic(0.001)), 1.0, 2),
              "too strong");
}

TEST_CASE("the exact likelihood integrates missing blocks out") {
  for (const double alpha : {0.1, 0.5, 0.95, 1.0}) {
    const markov_gev chain{standard_gumbel, bivariate_logistic{alpha}};
    const auto given = [&](double l) { return conditional_on(chain, l); };
    for (const auto& ends : {std::array{0.3, 0.9}, {-1.5, -1.0}, {5.0, 4.0}}) {
      const double a = ends[0];
      const double b = ends[1];
      CAPTURE(alpha, a, b);
      const auto across = [&](double from) {
        return integrate_over(
            given(from), [&](double l) { return pdf(given(l), b); }, 30);
      };
      const double first = logpdf(standard_gumbel, a);
      CHECK_THAT(
          log_likelihood(chain, std::array{missing, a, missing, b, missing}, gap_rule::exact),
          near(first + std::log(across(a)), 1e-8));
      if (a != 0.3) continue;
      const std::array two{a, missing, missing, b};
      CHECK_THAT(log_likelihood_terms(chain, two, gap_rule::exact)[3],
                 near(std::log(integrate_over(given(a), across, 25)), 1e-8));
      CHECK(log_likelihood(chain, two, gap_rule::restart) == log_likelihood(chain, two));
    }
    std::vector<double> longer(10, missing);
    longer.front() = 2;
    longer.back() = 1.5;
    CHECK_THAT(log_likelihood_terms(chain, longer, gap_rule::exact)[9],
               near(logpdf(forecast(chain, 2.0, 9), 1.5), 1e-8));
  }
}

TEST_CASE("residuals are uniform and uncorrelated under the model, across exact gaps too") {
  auto rng = seeded();
  const markov_gev chain{gev_distribution{1, 2, 0.2}, bivariate_logistic{0.4}};
  auto y = simulate(chain, 6000, rng);
  for (std::size_t t = 1; t < y.size(); t += 3) y[t] = missing;
  auto u = residuals(chain, y, gap_rule::exact);
  CHECK(std::erase_if(u, [](double value) { return std::isnan(value); }) == 2000);
  CHECK(kolmogorov(u) < kolmogorov_limit);
  double products = 0;
  for (std::size_t t = 1; t < u.size(); ++t) products += 12 * (u[t] - 0.5) * (u[t - 1] - 0.5);
  CHECK(std::abs(products) < 4 * std::sqrt(u.size()));
}
