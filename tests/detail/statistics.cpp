#include "support/statistics.hpp"

#include <Eigen/Core>

#include "support/catch.hpp"

using namespace testing;

TEST_CASE("the tests' own measures are NaN where any value is") {
  CHECK_THAT(kolmogorov({0.875, 0.125, 0.625, 0.375}), near(0.25, 1e-15));
  CHECK(std::isnan(kolmogorov({0.875, missing, 0.625, 0.375})));
  CHECK(std::isnan(kolmogorov({})));
  CHECK(greater_of(1, 2) == 2);
  CHECK(std::isnan(greater_of(missing, 2)));
  CHECK(std::isnan(greater_of(1, missing)));
  CHECK(share_below(Eigen::Vector2d(1, 3), 2) == 0.5);
  CHECK(std::isnan(share_below(Eigen::Vector2d(1, missing), 2)));
  CHECK(std::isnan(share_below(Eigen::Vector2d(1, 3), missing)));
  CHECK(std::isnan(error(missing, 1.0)));
  CHECK(std::isnan(error(1, missing, 1)));
}
