#include <gevchain/core.hpp>

#include <boost/multiprecision/cpp_dec_float.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using oracle::big;

// The decimal type has expression templates, and the binary one has none.
TEMPLATE_TEST_CASE("every precision is kept", "", float, long double, big,
                   boost::multiprecision::cpp_dec_float_50) {
  using T = TestType;
  // The oracle's short series leave it 35 digits.
  const double tolerance =
      std::max(100 * static_cast<double>(std::numeric_limits<T>::epsilon()), 1e-35);
  const auto agrees = [&](const T& value, const big& exact) {
    return abs(static_cast<big>(value) - exact) <= tolerance * (1 + abs(exact));
  };
  const std::vector<double> y{1.25, 3.5, testing::missing, 0.75, 2.0, 6.5};
  for (const double xi : {-0.25, 0.0, 0x1p-60, 0.5}) {
    CAPTURE(xi);
    const gev_distribution g{T(1) + T(0.5), T(2), T(xi)};
    const markov_gev chain{g, bivariate_logistic{T(1) - T(0.375)}};
    const oracle::gev margin{1.5, 2, xi};
    const oracle::logistic d{0.625};
    STATIC_REQUIRE(std::same_as<decltype(log_likelihood(chain, y)), T>);
    STATIC_REQUIRE(std::same_as<decltype(pdf(g, 1.0)), T>);

    CHECK(agrees(logpdf(g, 3.5), margin.log_density(3.5)));
    CHECK(agrees(quantile(g, 0.75), margin.value(-log(-log(big(0.75))))));
    CHECK(agrees(cdf(complement(g, quantile(complement(g, 0.125)))), 0.125));
    CHECK(agrees(from_frechet(g, to_frechet(g, 3.5)), 3.5));
    CHECK(agrees(logpdf(chain.dependence(), 2, 3), d.log_density(2, 3)));
    CHECK(agrees(cdf(chain.dependence(), 2, 3), exp(-d.exponent(2, 3))));
    CHECK(agrees(alpha_from_chi(chi(chain.dependence())), 0.625));
    CHECK(agrees(log_likelihood(chain, y), oracle::log_likelihood(margin, d, y)));

    const auto next = static_cast<big>(quantile(conditional_on(chain, y.back()), 0.875));
    CHECK(agrees(T(0.875),
                 exp(d.conditional_log_cdf(exp(margin.gumbel(6.5)), exp(margin.gumbel(next))))));
    std::mt19937 rng(y.size());
    CHECK(log_likelihood(chain, simulate(chain, 5, rng)) > -100);
  }
  CHECK(agrees(mean(gev_distribution<T>(0, 1, 0)), boost::math::constants::euler<big>()));
}
