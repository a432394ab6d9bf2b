#include <gevchain/core.hpp>

#include <boost/math/differentiation/autodiff.hpp>
#include <unsupported/Eigen/AutoDiff>

#include "scalars/gradients.hpp"
#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using namespace testing;
using oracle::big;

namespace {

// Everything that should be differentiable, at (mu, sigma, xi, alpha).
template <class T>
std::vector<T> quantities(const std::array<T, 4>& p) {
  const std::vector<double> y{1.25, 1.25, missing, 0.75, 2.0, 4.5};
  const gev_distribution g{p[0], p[1], p[2]};
  const markov_gev chain{g, bivariate_logistic{p[3]}};
  const auto trend = [&](std::size_t t) {
    return gev_distribution{p[0] + p[1] * (0.1 * static_cast<double>(t)), p[1], p[2]};
  };
  const auto next = conditional_on(chain, y.back());
  return {logpdf(g, 3.5),
          cdf(complement(g, 3.5)),
          quantile(g, 0.99),

          chi(chain.dependence()),
          pdf(chain.dependence(), 2, 2),
          cdf(chain.dependence(), 2, 3),
          log_likelihood(chain, y),
          log_likelihood(markov_gev{trend, chain.dependence()}, y),
          log_likelihood(markov_gev{g, bivariate_logistic{0.5}}, y),
          log_likelihood(markov_gev{gev_distribution{1, 2, 0}, chain.dependence()}, y),
          cdf(next, 3.0),
          quantile(next, 0.95),
          quantile(complement(next, 1e-40))};
}

const std::vector<std::array<double, 4>> points{{1.5, 2, 0, 0.6},
                                                {1.5, 2, 1e-17, 1},
                                                {1.5, 2, -1e-7, 0.05},
                                                {1.5, 2, -0.4, 0.9},
                                                {1.5, 2, 0.07, 0.3}};

// The first two derivatives in parameter k, by 50-digit differences from below, as alpha may be 1.
std::vector<std::array<big, 2>> differences(const std::array<double, 4>& at, int k) {
  const double h = 0x1p-55;
  std::array<big, 4> p{at[0], at[1], at[2], at[3]};
  std::array<std::vector<big>, 3> f;
  for (auto& values : f) {
    values = quantities(p);
    p.at(k) -= h;
  }
  std::vector<std::array<big, 2>> result;
  for (std::size_t i = 0; i < f[0].size(); ++i) {
    result.push_back({(3 * f[0][i] - 4 * f[1][i] + f[2][i]) / (2 * h),
                      (f[0][i] - 2 * f[1][i] + f[2][i]) / h / h});
  }
  return result;
}

}  // namespace

TEST_CASE("Boost's fvar gives first and second derivatives") {
  using fvar = boost::math::differentiation::autodiff_fvar<double, 2>;
  for (const auto& at : points) {
    for (int k = 0; k < 4; ++k) {
      std::array<fvar, 4> p{fvar(at[0]), fvar(at[1]), fvar(at[2]), fvar(at[3])};
      p.at(k) = boost::math::differentiation::make_fvar<double, 2>(at.at(k));
      const auto values = quantities(p);
      const auto exact = differences(at, k);
      for (std::size_t i = 0; i < values.size(); ++i) {
        CAPTURE(at, k, i);
        CHECK(error(values[i].derivative(0), quantities(at)[i], 1) < 1e-13);
        CHECK(error(values[i].derivative(1), exact[i][0], 1) < 1e-12);
        CHECK(error(values[i].derivative(2), exact[i][1], 1) < 1e-10);
      }
    }
  }
}

TEMPLATE_TEST_CASE("Eigen's AutoDiffScalar gives gradients", "", Eigen::Vector4d, Eigen::VectorXd) {
  using dual = Eigen::AutoDiffScalar<TestType>;
  for (const auto& at : points) {
    const auto values = quantities<dual>(
        {dual(at[0], 4, 0), dual(at[1], 4, 1), dual(at[2], 4, 2), dual(at[3], 4, 3)});
    for (int k = 0; k < 4; ++k) {
      const auto exact = differences(at, k);
      for (std::size_t i = 0; i < values.size(); ++i) {
        CAPTURE(at, k, i);
        REQUIRE(values[i].derivatives().size() == 4);
        CHECK(error(values[i].derivatives()[k], exact[i][0], 1) < 1e-12);
      }
    }
  }
}

TEST_CASE("Eigen's expression templates pass through every family and order") {
  using dual = Eigen::AutoDiffScalar<Eigen::Matrix<double, 5, 1>>;
  check_gradients([](const five<double>& at) {
    five<dual> p;
    for (int k = 0; k < 5; ++k) p.at(k) = dual(at.at(k), 5, k);
    std::vector<differentiated> results;
    for (const dual& x : differentiable(p)) {
      const auto& d = x.derivatives();
      results.push_back({x.value(), {d[0], d[1], d[2], d[3], d[4]}});
    }
    return results;
  });
}

TEST_CASE("moments can be differentiated in the shape") {
  for (const double xi : {-0.9, -0.4, 0.0, 0.07, 0.45}) {
    const gev_distribution g{1, 2, boost::math::differentiation::make_fvar<double, 1>(xi)};
    const gev_distribution above{1, 2, xi + big(1e-20)};
    const gev_distribution below{1, 2, xi - big(1e-20)};
    CHECK(error(mean(g).derivative(1), big((mean(above) - mean(below)) / 2e-20)) < 1e-12);
    CHECK(error(variance(g).derivative(1), big((variance(above) - variance(below)) / 2e-20), 1) <
          1e-12);
  }
}

TEST_CASE("a distribution of doubles can be differentiated in its argument") {
  const auto y = boost::math::differentiation::make_fvar<double, 1>(2.5);
  const gev_distribution g{1, 2, 0.1};
  const auto next = conditional_on(markov_gev{g, bivariate_logistic{0.6}}, 4.0);
  CHECK(error(cdf(g, y).derivative(1), pdf(g, 2.5)) < 1e-14);
  CHECK(error(cdf(next, y).derivative(1), pdf(next, 2.5)) < 1e-14);
}
