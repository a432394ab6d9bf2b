#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// Good series, with an empty, a constant, an infinite and an unfittable one among them.
Eigen::MatrixXd mixed_grid(int columns) {
  auto rng = seeded();
  Eigen::MatrixXd grid(40, columns);
  for (auto cell : grid.colwise())
    cell = Eigen::VectorXd::Map(simulate(drifting_chain(0.1, 0.7), 40, rng).data(), 40);
  grid.col(1).setConstant(missing);
  grid.col(2).setConstant(3);
  grid(7, 3) = inf;
  grid.col(4).head(30).setConstant(grid.col(4).minCoeff());
  return grid;
}

}  // namespace

TEST_CASE("each series gets its own status, the same at any thread count") {
  const Eigen::MatrixXd grid = mixed_grid(200);
  const auto alone = fit_many(grid, m3(), {.threads = 1});
  const auto shared = fit_many(grid, m3(), {.threads = 5});
  CHECK(alone[1].status == series_status::invalid);
  CHECK_THAT(alone[2].message, says("constant at 3"));
  CHECK_THAT(alone[3].message, says("series[7] is inf"));
  CHECK(alone[4].status == series_status::not_converged);
  for (std::size_t i = 0; i < alone.size(); ++i) {
    REQUIRE(shared[i].status == alone[i].status);
    if (i >= 1 && i <= 4) continue;
    REQUIRE(alone[i].status == series_status::ok);
    REQUIRE(shared[i].result->parameters() ==
            fit_mle(grid.col(static_cast<Eigen::Index>(i)), m3()).parameters());
  }
}

TEST_CASE("a range may hold series of any length, and an analysis may throw") {
  const std::vector<std::vector<double>> ragged{{1, 2}, {}, {4, 5, 6}};
  const auto outcomes =
      map_series(ragged, [](const auto& y, std::size_t /*i*/) { return y.at(1); });
  CHECK(outcomes[0].result == 2);
  CHECK(outcomes[1].status == series_status::failed);
  CHECK(outcomes[2].result == 5);
  CHECK(fit_many(Eigen::MatrixXd(10, 0), m1()).empty());
}

TEST_CASE("a cancelled run keeps what it has done") {
  const auto outcomes = fit_many(
      mixed_grid(200), m1(), {.threads = 3, .progress = [](double share) { return share < 0.5; }});
  const auto left = std::count_if(outcomes.begin(), outcomes.end(), [](const auto& o) {
    return o.status == series_status::cancelled;
  });
  CHECK(left <= 100);
  CHECK(left >= 98);
}

TEST_CASE("one seed gives one result at any number of threads") {
  const Eigen::MatrixXd grid = mixed_grid(6);
  const mle_fit fit = fit_mle(grid.col(0), m3());
  const auto results = [&](int threads) {
    auto rng = seeded();
    const sampler_options brief{
        .draws = 100, .warmup = 100, .threads = threads, .progress = [](double /*share*/) {
          return true;
        }};
    const auto many = sample_many(grid, m3(), rng, brief, {.threads = threads});
    CHECK(many[2].status == series_status::invalid);
    const Eigen::MatrixXd draws = sample_posterior(fit.model(), rng, brief).draws();
    const Eigen::MatrixXd refits =
        bootstrap(fit, rng, {.replicates = 40, .threads = threads}).parameters;
    return std::tuple{many[5].result->draws(), draws, refits,
                      dependence_test(fit, rng, {.replicates = 40, .threads = threads}).p_value};
  };
  CHECK((results(1) == results(3)));
}
