#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;
using oracle::big;

namespace {

const std::vector<double> shapes{-1.5,  -0.5,  -0.1, -1e-3, -1e-9, -1e-17, 0,
                                 1e-17, 1e-12, 1e-6, 0.04,  0.5,   2};

}  // namespace

TEST_CASE("the GEV agrees with 50-digit arithmetic") {
  for (const double xi : shapes) {
    const gev_distribution g{16.7, 4.7, xi};
    const oracle::gev exact{16.7, 4.7, xi};
    for (const double level : {-6.5, -3.0, -1.0, -1e-3, 0.4, 2.0, 9.0, 18.0, 30.0, 200.0, 667.0}) {
      const double y = from_gumbel(g, level);
      CAPTURE(xi, level);
      CHECK(error(y, exact.value(level)) < 1e-12);
      if (y <= support(g).first || y >= support(g).second) continue;
      const big l = exact.gumbel(y);
      CHECK(error(to_gumbel(g, y), l) < 1e-14);
      CHECK(error(to_frechet(g, y), exp(l)) < 1e-12);
      CHECK(error(logpdf(g, y), exact.log_density(y), 1) < 1e-13);
      CHECK(error(logcdf(g, y), big(-exp(-l))) < 1e-12);
      CHECK(error(cdf(complement(g, y)), big(-oracle::exp_minus_one(-exp(-l)))) < 1e-12);
      if (level < -3) continue;
      CHECK(error(cdf(g, y), exp(-exp(-l))) < 1e-12);
      CHECK(error(pdf(g, y), exp(exact.log_density(y)), 1e-300) < 1e-12);
    }
    for (const double p : {1e-290, 1e-100, 1e-12, 0.05, 0.5, 0.99, 1 - 1e-15}) {
      CAPTURE(xi, p);
      CHECK(error(quantile(g, p), exact.value(-log(-log(big(p))))) < 1e-12);
      CHECK(error(quantile(complement(g, p)), exact.value(-log(-oracle::log_one_plus(-p)))) <
            1e-12);
    }
  }
}

TEST_CASE("the GEV gives its limits at the endpoints and at infinity") {
  for (const double xi : shapes) {
    CAPTURE(xi);
    const gev_distribution g{0.3, 1.7, xi};
    const auto [lower, upper] = support(g);
    CHECK(lower == (xi > 0 ? 0.3 - 1.7 / xi : -inf));
    CHECK(upper == (xi < 0 ? 0.3 - 1.7 / xi : inf));
    CHECK(quantile(g, 0) == lower);
    CHECK(quantile(g, 1) == upper);
    CHECK(quantile(complement(g, 0)) == upper);
    CHECK(quantile(complement(g, 1)) == lower);
    CHECK(from_frechet(g, 0) == lower);
    for (const double y : {-inf, 2 * lower - 1, lower}) {
      CHECK(cdf(g, y) == 0);
      CHECK(cdf(complement(g, y)) == 1);
      CHECK(pdf(g, y) == 0);
      CHECK(to_frechet(g, y) == 0);
    }
    for (const double y : {upper, 2 * upper, inf}) {
      CHECK(cdf(g, y) == 1);
      CHECK(cdf(complement(g, y)) == 0);
      CHECK(logpdf(g, y) == (xi < -1 && y == upper ? inf : -inf));
    }
    CHECK(pdf(g, -1e300) == 0);
  }
  CHECK(pdf(gev_distribution{0, 2, -1}, 2) == 0.5);
}

TEST_CASE("GEV quantiles and transforms make round trips") {
  auto rng = seeded();
  for (int i = 0; i < 2000; ++i) {
    const gev_distribution g{uniform(rng, -5, 5), uniform(rng, 0.5, 5), uniform(rng, -0.6, 0.6)};
    const double p = uniform(rng, 0.001, 0.999);
    const double y = quantile(g, p);
    REQUIRE(error(cdf(g, y), p) < 1e-12);
    REQUIRE(error(quantile(complement(g, cdf(complement(g, y)))), y, 1) < 1e-12);
    REQUIRE(error(from_frechet(g, to_frechet(g, y)), y, 1) < 1e-13);
    REQUIRE(error(slope([&](double v) { return cdf(g, v); }, y, 1e-5), pdf(g, y)) < 1e-6);
  }
}

TEST_CASE("GEV draws follow the distribution with any generator") {
  const gev_distribution g{2, 3, 0.2};
  std::minstd_rand narrow(seeded()());
  std::vector<double> u(20000);
  for (double& value : u) value = cdf(g, draw(g, narrow));
  CHECK(kolmogorov(u) < kolmogorov_limit);
}

TEST_CASE("integer parameters give a distribution of doubles") {
  STATIC_REQUIRE(std::same_as<decltype(gev_distribution{0, 1, 0}), gev_distribution<double>>);
  STATIC_REQUIRE(std::same_as<decltype(bivariate_logistic{1}), bivariate_logistic<double>>);
}

TEST_CASE("invalid GEV arguments are named") {
  const gev_distribution g{0, 1, 0};
  CHECK_ERROR(std::domain_error, gev_distribution(0, -2.5, 0), "gev_distribution: scale is -2.5");
  CHECK_ERROR(std::domain_error, gev_distribution(inf, 1, 0), "location is inf");
  CHECK_ERROR(std::domain_error, gev_distribution(0, 1, missing), "shape is nan");
  CHECK_ERROR(std::domain_error, quantile(g, 1.5), "quantile: p is 1.5");
  CHECK_ERROR(std::domain_error, quantile(complement(g, -0.1)), "q is -0.1");
  CHECK_ERROR(std::domain_error, pdf(g, missing), "pdf: y is nan");
  CHECK_ERROR(std::domain_error, from_frechet(g, -1), "from_frechet: z is -1");
}
