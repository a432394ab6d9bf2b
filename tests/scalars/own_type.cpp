#include "scalars/dual.hpp"
#include "scalars/gradients.hpp"
#include "scalars/own_traits.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("a dual number of your own gives gradients, once it has scalar_traits") {
  using dual = own::dual<double>;
  check_gradients([](const five<double>& at) {
    std::vector<differentiated> results;
    for (std::size_t k = 0; k < at.size(); ++k) {
      five<dual> p{at[0], at[1], at[2], at[3], at[4]};
      p.at(k).d = 1;
      const std::vector<dual> values = differentiable(p);
      results.resize(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        results[i].value = values[i].v;
        results[i].gradient.at(k) = values[i].d;
      }
    }
    return results;
  });
}

TEST_CASE("traits that state no order give higher derivatives too") {
  const auto next_quantile = [](const auto& rho) {
    const markov_gev chain{gev_distribution{1, 2, 0}, bivariate_gaussian{rho}};
    const auto next = conditional_on(chain, 4.0);
    return quantile(next, 0.9) + cdf(next, 3.0);
  };
  using inner = own::dual<double>;
  const auto result = next_quantile(own::dual<inner>(inner(0.5, 1), inner(1)));
  const long double h = 1e-5L;
  const long double curvature =
      (next_quantile(0.5L + h) - 2 * next_quantile(0.5L) + next_quantile(0.5L - h)) / (h * h);
  CHECK(error(result.d.d, curvature) < 1e-7);
}

TEST_CASE("an expression template becomes its plain type") {
  const own::negated minus_two{{2, 1}};
  const gev_distribution g{minus_two, 1, 0};
  STATIC_REQUIRE(std::same_as<decltype(g)::value_type, own::dual<double>>);
  CHECK(median(g).d == -1);
}

TEST_CASE("vectors and complex numbers are not scalars") {
  STATIC_REQUIRE(!real_scalar<Eigen::ArrayXd>);
  STATIC_REQUIRE(!real_scalar<std::complex<double>>);
  STATIC_REQUIRE(!real_scalar<censored_block>);
}
