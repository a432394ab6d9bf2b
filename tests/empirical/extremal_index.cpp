#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("the runs and intervals estimators match evd's exi") {
  const auto y = read_series("nile_min.csv");
  CHECK_THAT(intervals_extremal_index(y, 1200), near(0.297840631679, 1e-11));
  CHECK_THAT(runs_extremal_index(y, 1200), near(0.408284023669, 1e-11));
  CHECK_THAT(runs_extremal_index(y, 1200, 3), near(0.260355029586, 1e-11));
  CHECK_THAT(intervals_extremal_index(y, 1280), near(0.590138413939, 1e-11));
  CHECK_THAT(runs_extremal_index(y, 1280), near(0.705882352941, 1e-11));
  CHECK_THAT(runs_extremal_index(y, 1280, 3), near(0.568627450980, 1e-11));
}

TEST_CASE("both estimators find the index of a moving maximum") {
  auto rng = seeded();
  auto y = simulate(markov_gev{gev_distribution{0, 1, 0}, bivariate_logistic{1}}, 100'000, rng);
  for (std::size_t t = 0; t + 2 < y.size(); ++t) y[t] = std::max({y[t], y[t + 1], y[t + 2]});
  CHECK_THAT(runs_extremal_index(y, 5.5), near(1.0 / 3, 0.01));
  CHECK_THAT(intervals_extremal_index(y, 5.5), near(1.0 / 3, 0.08));
}

TEST_CASE("the estimators leave missing days out, and need two exceedances") {
  const std::vector<double> y{2, missing, 2, 1, 2, 0, 0, 2};
  CHECK(runs_extremal_index(y, 1) == 0.75);
  CHECK(runs_extremal_index(y, 1, 2) == 0.5);
  CHECK(intervals_extremal_index(std::array{2.0, 2.0, 0.0, 2.0}, 1) == 1);
  CHECK_ERROR(std::invalid_argument, runs_extremal_index(y, 2), "number of exceedances is 0");
  CHECK_ERROR(std::invalid_argument, runs_extremal_index(y, 1, 0), "run is 0");
  CHECK_ERROR(std::domain_error, intervals_extremal_index(y, missing), "threshold");
}
