#include <gevchain/core.hpp>

#include <boost/math/distributions/extreme_value.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using namespace testing;
using oracle::big;

TEST_CASE("code written for Boost.Math gets the same hazard, chf and range") {
  const auto generic = [](const auto& d, double y) {
    using namespace boost::math;
    return std::array{hazard(d, y), chf(d, y), range(d).first, range(d).second};
  };
  for (const double y : {-3.0, 0.5, 9.0, 40.0}) {
    const auto ours = generic(gev_distribution{1, 2, 0}, y);
    const auto theirs = generic(boost::math::extreme_value(1, 2), y);
    CHECK(error(ours[0], theirs[0]) < 1e-14);
    CHECK(error(ours[1], theirs[1], 1) < 1e-14);
    CHECK((ours[2] <= theirs[2] && ours[3] >= theirs[3]));
  }
}

TEST_CASE("the GEV's hazard and chf keep their digits in both tails") {
  for (const double xi : {-0.01, 0.0, 1e-9, 0.3}) {
    for (const double l : {-5.0, 0.0, 30.0, 700.0, 1000.0}) {
      CAPTURE(xi, l);
      const gev_distribution g{1, 2, xi};
      const oracle::gev exact{1, 2, xi};
      const double y = from_gumbel(g, l);
      const big x = exp(-exact.gumbel(y));
      const big survival = -oracle::exp_minus_one(-x);
      const big cumulative = l < 0 ? big(-oracle::log_one_plus(-exp(-x))) : big(-log(survival));
      CHECK(error(hazard(g, y), big(exp(exact.log_density(y)) / survival)) < 1e-12);
      CHECK(error(chf(g, y), cumulative) < 1e-12);
      CHECK(logcdf(complement(g, y)) == -chf(g, y));
    }
  }
  CHECK(hazard(gev_distribution{1, 2, 0}, 1e200) == 0.5);
  CHECK(error(hazard(unit_frechet{}, 1e200), 1e-200) < 1e-12);
}

TEST_CASE("outside the support the hazard is 0") {
  const gev_distribution bounded{0, 1, -0.5};
  const auto next = conditional_on(markov_gev{bounded, bivariate_logistic{0.5}}, 1.0);
  CHECK((hazard(bounded, 3) == 0 && hazard(next, 3) == 0 && hazard(next, -inf) == 0));
  CHECK((chf(bounded, 3) == inf && chf(next, 3) == inf && chf(next, -inf) == 0));
  CHECK(hazard(gev_distribution{0, 1, 0.5}, -3) == 0);
  CHECK_ERROR(std::domain_error, hazard(bounded, missing), "hazard: y is nan");
  CHECK_ERROR(std::domain_error, chf(next, missing), "chf: y is nan");
}

TEST_CASE("the next block's hazard holds where its upper tail underflows") {
  const gev_distribution gumbel{0, 1, 0};
  for (const double alpha : {0.002, 0.05, 0.6, 1.0}) {
    const auto next = conditional_on(markov_gev{gumbel, bivariate_logistic{alpha}}, 1.0);
    const oracle::logistic exact{alpha};
    for (const double depth : {3.0, 600.0, 680.0, 760.0, 3000.0}) {
      CAPTURE(alpha, depth);
      const double y = 1 + alpha * depth;
      const big z1 = exp(big(1));
      const big z2 = exp(big(y));
      const big survival = -oracle::exp_minus_one(exact.conditional_log_cdf(z1, z2));
      const big density = exp(exact.log_copula(z1, z2) - y - 1 / z2);
      CHECK(error(chf(next, y), big(-log(survival))) < 1e-12);
      CHECK(error(hazard(next, y), big(density / survival)) < 1e-12);
    }
  }
}

TEST_CASE("every family's far tail agrees with a wider exponent") {
  const auto check = []<template <class> class Family>(const Family<double>& d, double y) {
    const gev_distribution gumbel{0, 1, 0};
    const auto next = conditional_on(markov_gev{gumbel, d}, 1.0);
    const auto wide = conditional_on(markov_gev{gumbel, Family<long double>(d.value())}, 1.0);
    REQUIRE(cdf(complement(next, y)) == 0);
    REQUIRE(cdf(complement(wide, y)) > 0);
    CHECK(error(chf(next, y), -std::log(cdf(complement(wide, y)))) < 1e-12);
    CHECK(error(hazard(next, y), pdf(wide, y) / cdf(complement(wide, y))) < 1e-11);
  };
  check(bivariate_gaussian{0.99}, 30);
  check(bivariate_gaussian{-0.5}, 800);
  check(bivariate_husler_reiss{4}, 25);
}

TEST_CASE("a hazard whose tail is lost is refused") {
  const markov_gev chain{gev_distribution{0, 1, 0}, bivariate_logistic{0.5}};
  const auto later = forecast(chain, 1.0, 3);
  CHECK(error(hazard(later, 5), pdf(later, 5) / cdf(complement(later, 5))) < 1e-14);
  CHECK_ERROR(std::domain_error, hazard(later, 2000), "underflows");
}
