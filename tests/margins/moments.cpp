#include <gevchain/core.hpp>

#include <boost/math/special_functions/gamma.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using namespace testing;
using oracle::big;

TEST_CASE("GEV moments agree with the gamma-function formulas in 50 digits") {
  for (const double xi :
       {-3.0, -0.8, -0.74, -0.38, -0.26, -0.19, -0.18, -1e-3, 1e-7, 0.1, 0.18, 0.19, 0.24}) {
    CAPTURE(xi);
    const auto gamma = [&](int k) { return boost::math::tgamma(1 - k * big(xi)); };
    const big g1 = gamma(1);
    const big second = gamma(2) - g1 * g1;
    const big third = gamma(3) - 3 * gamma(2) * g1 + 2 * pow(g1, 3);
    const big fourth = gamma(4) - 4 * gamma(3) * g1 + 6 * gamma(2) * g1 * g1 - 3 * pow(g1, 4);
    const gev_distribution g{3, 2, xi};
    CHECK(error(mean(g), big(3 + 2 * (g1 - 1) / xi)) < 1e-12);
    CHECK(error(variance(g), big(4 * second / xi / xi)) < 1e-12);
    CHECK(error(skewness(g), big((xi > 0 ? 1 : -1) * third / pow(second, 1.5)), 1) < 1e-12);
    CHECK(error(kurtosis(g), big(fourth / second / second)) < 1e-12);
  }
}

TEST_CASE("GEV moments at shape 0 are Gumbel's, and heavy tails give infinities") {
  for (const double xi : {-1e-17, 0.0, 1e-17}) {
    const gev_distribution g{0, 1, xi};
    CHECK(error(mean(g), std::numbers::egamma) < 1e-14);
    CHECK(error(standard_deviation(g), std::numbers::pi / std::sqrt(6)) < 1e-14);
    CHECK(error(skewness(g), 1.1395470994046487) < 1e-14);
    CHECK(error(kurtosis_excess(g), 2.4) < 1e-14);
  }
  CHECK(mean(gev_distribution{0, 1, 1}) == inf);
  CHECK(variance(gev_distribution{0, 1, 0.5}) == inf);
  CHECK(kurtosis(gev_distribution{0, 1, 0.25}) == inf);
  CHECK_ERROR(std::domain_error, skewness(gev_distribution(0, 1, 0.6)), "skewness: shape is 0.6");

  const gev_distribution g{1, 2, 0.3};
  CHECK(pdf(g, mode(g)) > std::max(pdf(g, mode(g) - 1e-4), pdf(g, mode(g) + 1e-4)));
  CHECK(error(cdf(g, median(g)), 0.5) < 1e-15);
}
