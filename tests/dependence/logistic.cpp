#include <gevchain/core.hpp>

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using namespace testing;
using oracle::big;

namespace {

const std::vector<double> alphas{0.002, 0.02, 0.3, 0.7, 0.99, 1 - 1e-12, 1};

// The density as Russell and Huang print it, with the exponent -1 / alpha on z1 z2.
double printed_density(double alpha, double z1, double z2) {
  const double sum = std::pow(z1, -1 / alpha) + std::pow(z2, -1 / alpha);
  const double v = std::pow(sum, alpha);
  return std::exp(-v) * std::pow(z1 * z2, -1 / alpha) * std::pow(sum, alpha - 2) *
         (1 / alpha - 1 + v);
}

}  // namespace

TEST_CASE("the logistic law agrees with 50-digit arithmetic") {
  for (const double alpha : alphas) {
    const bivariate_logistic d{alpha};
    const oracle::logistic exact{alpha};
    CHECK(error(chi(d), big(2 - pow(big(2), big(alpha)))) < 1e-14);
    for (const double z1 : {0.0016, 0.1, 1.0, 37.0, 1e6, 1e13}) {
      const auto given = conditional_on(d, z1);
      for (const double ratio : {1e-9, 0.01, 0.5, 0.999, 1.0, 1.003, 1.3, 3.7, 1e3, 1e12}) {
        const double z2 = z1 * ratio;
        CAPTURE(alpha, z1, z2);
        const big log_density = exact.log_density(z1, z2);
        const big log_p = exact.conditional_log_cdf(z1, z2);
        CHECK(error(logpdf(d, z1, z2), log_density, 10) < 1e-13);
        CHECK(error(logcdf(d, z1, z2), big(-exact.exponent(z1, z2))) < 1e-14);
        CHECK(error(logpdf(given, z2), big(log_density + 1 / big(z1) + 2 * log(big(z1))), 10) <
              1e-13);
        CHECK(error(logcdf(given, z2), log_p, 1e-295) < 1e-12);
        CHECK(error(cdf(complement(given, z2)), big(-oracle::exp_minus_one(log_p)), 1e-295) <
              1e-12);
      }
    }
  }
  const bivariate_logistic d{0.7};
  CHECK(error(pdf(d, 2, 3), 0.0147030575773526297) < 1e-15);
  CHECK(error(cdf(conditional_on(d, 2), 3), 0.728947022977256516) < 1e-15);
}

TEST_CASE("the logistic conditional quantile lies within 1e-12 of the 50-digit root") {
  for (const double alpha : alphas) {
    const oracle::logistic exact{alpha};
    for (const double z1 : {1e-13, 0.0016, 0.3, 2.0, 1e4, 1e13}) {
      const auto given = conditional_on(bivariate_logistic{alpha}, z1);
      const auto brackets = [&](double z2, const big& log_p) {
        return exact.conditional_log_cdf(z1, z2 * (1 - big(1e-12))) < log_p &&
               exact.conditional_log_cdf(z1, z2 * (1 + big(1e-12))) > log_p;
      };
      for (const double p : {1e-290, 1e-40, 1e-12, 0.05, 0.5, 0.95, 1 - 1e-13}) {
        CAPTURE(alpha, z1, p);
        CHECK(brackets(quantile(given, p), log(big(p))));
        CHECK(brackets(quantile(complement(given, p)), oracle::log_one_plus(-p)));
      }
    }
  }
}

TEST_CASE("the density is the cdf's mixed derivative, and the paper's printed one is not") {
  for (const double alpha : {0.1, 0.5, 0.9}) {
    for (const auto& [z1, z2] : {std::pair{2.0, 3.0}, {0.4, 0.5}, {20.0, 11.0}}) {
      const big h = 1e-15;
      const auto joint = [&](const big& a, const big& b) {
        return exp(-oracle::logistic{alpha}.exponent(a, b));
      };
      const big mixed = (joint(z1 + h, z2 + h) - joint(z1 + h, z2 - h) - joint(z1 - h, z2 + h) +
                         joint(z1 - h, z2 - h)) /
                        (4 * h * h);
      CHECK(error(pdf(bivariate_logistic{alpha}, z1, z2), mixed) < 1e-13);
      CHECK(error(printed_density(alpha, z1, z2), mixed) > 0.5);
    }
  }
}

TEST_CASE("the conditional cdf is the density's integral, and not the printed one's") {
  using quadrature = boost::math::quadrature::gauss_kronrod<double, 31>;
  const double z1 = 2;
  const double z2 = 3;
  const double margin = std::exp(-1 / z1) / (z1 * z1);
  for (const double alpha : {0.1, 0.5, 0.9}) {
    const bivariate_logistic d{alpha};
    const auto integral = [&](auto density) {
      return quadrature::integrate(density, 0.01, z2, 12, 1e-14) / margin;
    };
    const double p = cdf(conditional_on(d, z1), z2);
    CHECK(error(integral([&](double z) { return pdf(d, z1, z); }), p) < 1e-13);
    CHECK(error(integral([&](double z) { return printed_density(alpha, z1, z); }), p) > 0.5);
  }
}

TEST_CASE("alpha and chi convert both ways, and bad ones are named") {
  for (const double alpha : alphas)
    CHECK(error(alpha_from_chi(chi_from_alpha(alpha)), alpha) < 1e-13);
  CHECK(alpha_from_chi(0) == 1);
  CHECK(error(alpha_from_chi(1 - 1e-13), big(log(2 - big(1 - 1e-13)) / log(big(2)))) < 1e-15);
  CHECK_ERROR(std::domain_error, bivariate_logistic(0),
              "bivariate_logistic: alpha is 0, but must be in (0, 1]");
  CHECK_ERROR(std::domain_error, bivariate_logistic(missing), "alpha is nan");
  CHECK_ERROR(std::domain_error, chi_from_alpha(1.1), "chi_from_alpha: alpha is 1.1");
  CHECK_ERROR(std::domain_error, alpha_from_chi(1), "alpha_from_chi: chi is 1");
  CHECK_ERROR(std::domain_error, conditional_on(bivariate_logistic(0.5), -1), "z1 is -1");
}

TEST_CASE("the logistic pair terms agree with the plain formulas") {
  for (const double alpha : alphas) {
    const bivariate_logistic d{alpha};
    for (const double l1 : {-3.0, 0.0, 0.4, 25.0}) {
      for (const double l2 : {-2.0, 0.0, 0.401, 30.0}) {
        CAPTURE(alpha, l1, l2);
        const auto pair = block_pair<double>::at(l1, l2);
        const bivariate_logistic<>::pair_terms<double> terms(d, pair);
        CHECK(error(-terms.exponent(), d.joint_log_cdf(pair)) < 1e-15);
        CHECK(error(terms.log_exponent_ratio(), std::log(terms.exponent()) + l1, 1) < 1e-14);
        CHECK(error(terms.conditional_log_cdf(), d.conditional_log_cdf(pair), 1e-295) < 1e-14);
        CHECK(error(terms.sum() + std::log(terms.factor()), d.log_copula_density(pair), 1) < 1e-14);
      }
    }
  }
}

namespace {

// A user's family, which reaches the vector kernels only through its public `pair_terms`.
template <class T = double>
struct family_with_pair_terms : bivariate_logistic<T> {
  using bivariate_logistic<T>::bivariate_logistic;
};

}  // namespace

TEST_CASE("a family's own pair terms give the likelihood and its gradient") {
  STATIC_REQUIRE(detail::vectorized_family<family_with_pair_terms<>>);
  const gev_distribution margin{0, 1, 0.1};
  const std::vector<double> y{0.3, 1.2, missing, -0.5, 2.0, 1.9};
  const markov_gev own{margin, family_with_pair_terms<>(0.6)};
  const auto expected = log_likelihood_gradient(markov_gev{margin, bivariate_logistic{0.6}}, y);
  const auto found = log_likelihood_gradient(own, y);
  CHECK(error(log_likelihood(own, y), expected.value) < 1e-14);
  CHECK(error(found.location, expected.location) < 1e-13);
  CHECK(error(found.dependence[0], expected.dependence[0]) < 1e-13);
}
