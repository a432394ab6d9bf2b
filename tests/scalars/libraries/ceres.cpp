#include <ceres/jet.h>

#include "scalars/gradients.hpp"

using namespace testing;

TEST_CASE("Ceres's Jet gives gradients as it is") {
  using jet = ceres::Jet<double, 5>;
  check_gradients([](const five<double>& p) {
    std::vector<differentiated> results;
    for (const jet& x : differentiable<jet>(
             {jet(p[0], 0), jet(p[1], 1), jet(p[2], 2), jet(p[3], 3), jet(p[4], 4)}))
      results.push_back({x.a, {x.v[0], x.v[1], x.v[2], x.v[3], x.v[4]}});
    return results;
  });
}

TEST_CASE("invalid Jets give minus infinity, with no NaN in the gradient") {
  using jet = ceres::Jet<double, 2>;
  const std::array y{1.0, 2.5, 30.0};
  for (const auto& [scale, shape] : {std::pair{-1.0, 0.1}, {1.0, -0.5}}) {
    const gevchain::gev_parameters margin{jet(0), jet(scale, 0), jet(shape, 1)};
    const jet value = gevchain::log_likelihood(margin, 0.7, y);
    CHECK(value.a == -inf);
    CHECK(value.v.allFinite());
  }
}
