#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("rank order is told from trends, from strong dependence and from ties") {
  auto rng = seeded();
  const auto draw = [&](double alpha, int n) {
    return simulate(markov_gev{gev_distribution{0, 1, 0.1}, bivariate_logistic{alpha}}, n, rng);
  };
  int by_chance = 0;
  for (int k = 0; k < 200; ++k) {
    auto y = draw(k % 2 == 0 ? 1 : 0.3, 10 + k);
    by_chance += is_in_rank_order(y) ? 1 : 0;
    std::sort(y.begin(), y.end());
    CHECK(is_in_rank_order(y));
    std::reverse(y.begin(), y.end());
    y[3] = std::nan("");
    if (k > 10) std::swap(y[1], y[k]);
    CHECK(is_in_rank_order(y));
    if (k > 10) std::rotate(y.begin(), y.begin() + k / 2, y.end());  // two sorted tables
    CHECK((k < 25 || is_in_rank_order(y)));
  }
  CHECK(by_chance <= 1);

  auto rising = draw(1, 60);
  for (int t = 0; t < 60; ++t) rising[t] += 0.3 * t;
  CHECK_FALSE(is_in_rank_order(rising));
  CHECK_FALSE(is_in_rank_order(read_series("venice.csv")));
  std::vector<double> dry(50, 0.0);
  dry[20] = dry[49] = 1;
  CHECK_FALSE(is_in_rank_order(dry));
  CHECK_FALSE(is_in_rank_order(std::vector<double>{}));
}
