#include <gevchain/core.hpp>

#include <boost/math/differentiation/autodiff.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// A likelihood and a conditional quantile that pass through both normal-based families.
template <class T>
T mixed_chain(const T& t) {
  using P = detail::primal_t<T>;
  const markov_gev chain{gev_distribution{t, 2, t - P(0.5)},
                         second_order{bivariate_husler_reiss{t * P(3)}, bivariate_gaussian{t}}};
  const std::vector<double> y{1.25, -1.5, 0.75, 30, 4.5};
  return log_likelihood(chain, y) + quantile(conditional_on(chain, y), 0.875);
}

}  // namespace

TEST_CASE("the other families and the second order take every scalar type") {
  const oracle::big half = 0.5;
  const oracle::big h = 1e-15;
  const oracle::big exact = mixed_chain(half);
  const oracle::big above = mixed_chain(oracle::big(half + h));
  const oracle::big below = mixed_chain(oracle::big(half - h));
  CHECK(error(mixed_chain(0.5F), exact) < 1e-5);
  CHECK(error(mixed_chain(0.5), exact) < 1e-13);
  CHECK(abs(mixed_chain(0.5L) / exact - 1) < 1e-16);

  const auto taylor = mixed_chain(boost::math::differentiation::make_fvar<double, 2>(0.5));
  CHECK(error(taylor.derivative(1), oracle::big((above - below) / (2 * h))) < 1e-12);
  CHECK(error(taylor.derivative(2), oracle::big((above - 2 * exact + below) / (h * h))) < 1e-10);
  const auto dual = mixed_chain(Eigen::AutoDiffScalar<Eigen::VectorXd>(0.5, 1, 0));
  CHECK(error(dual.derivatives()[0], taylor.derivative(1)) < 1e-12);
}
