#include <stan/math/mix/scal.hpp>

#include "scalars/gradients.hpp"

using namespace testing;
using stan::math::var;

// All the quantities share one tape, so a NaN in any dead branch would reach every gradient.
TEST_CASE("Stan Math's var gives gradients as it is") {
  check_gradients([](const five<double>& at) {
    const five<var> p{at[0], at[1], at[2], at[3], at[4]};
    std::vector<differentiated> results;
    for (var x : differentiable(p)) {
      stan::math::set_zero_all_adjoints();
      x.grad();
      results.push_back({x.val(), {p[0].adj(), p[1].adj(), p[2].adj(), p[3].adj(), p[4].adj()}});
    }
    stan::math::recover_memory();
    return results;
  });
}

TEST_CASE("Stan Math's fvar of var gives second derivatives") {
  using namespace gevchain;
  const auto next_quantile = [](const auto& alpha) {
    const markov_gev chain{gev_distribution{1, 2, alpha - 0.5}, bivariate_logistic{alpha}};
    return quantile(conditional_on(chain, 4.0), 0.9);
  };
  const var alpha = 0.5;
  auto result = next_quantile(stan::math::fvar<var>(alpha, 1));
  result.d_.grad();
  const long double h = 1e-5L;
  const long double above = next_quantile(0.5L + h);
  const long double below = next_quantile(0.5L - h);
  CHECK(error(result.d_.val(), (above - below) / (2 * h)) < 1e-8);
  CHECK(error(alpha.adj(), (above - 2 * next_quantile(0.5L) + below) / (h * h)) < 1e-7);
  stan::math::recover_memory();
}
