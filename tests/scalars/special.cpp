#include <gevchain/detail/gauss_legendre.hpp>
#include <gevchain/mcmc/detail/beta_quantile.hpp>

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/beta.hpp>

#include "support/catch.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the Gauss-Legendre rules and the beta quantile are Boost's") {
  const auto check = []<unsigned Nodes>(std::integral_constant<unsigned, Nodes> /*count*/) {
    using rule = boost::math::quadrature::gauss<double, Nodes>;
    for (unsigned k = 0; k <= Nodes / 2; ++k) {
      for (const unsigned j : {Nodes / 2 + k, Nodes / 2 - k}) {
        const auto [node, weight] = detail::gauss_rule<Nodes>[j];
        CHECK_THAT(j < Nodes / 2 ? -node : node, near(rule::abscissa()[k], 1e-15));
        CHECK_THAT(weight, near(rule::weights()[k], 1e-15));
      }
    }
  };
  check(std::integral_constant<unsigned, 7>());
  check(std::integral_constant<unsigned, 15>());
  for (const double size : {3.0, 400.0, 2e7}) {
    for (const double share : {1e-4, 0.05, 0.5, 0.975}) {
      const double a = size * share + 1;
      const double b = size * (1 - share) + 1;
      for (const double p : {0.025, 0.16, 0.84, 0.975})
        CHECK(error(detail::beta_quantile(a, b, p), boost::math::ibeta_inv(a, b, p)) < 1e-9);
    }
  }
}
