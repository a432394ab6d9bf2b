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

TEST_CASE("many censored series are fitted and sampled as each is alone") {
  auto rng = seeded();
  std::vector<std::vector<censored_block>> all;
  for (const int n : {40, 55, 60})
    all.push_back(censor(simulate(drifting_chain(0.1, 0.7), n, rng), {.below = 9}));
  all.emplace_back(30, censored_block::below(9));
  const auto fits = fit_many(all, m3(), {.threads = 3});
  for (std::size_t i = 0; i < 3; ++i)
    CHECK(fits[i].result->parameters() == fit_mle(all[i], m3()).parameters());
  CHECK(fits[3].status == series_status::invalid);
  CHECK_THAT(fits[3].message, says("censored alike"));
  const auto sampled = sample_many(all, m1(), rng, {.draws = 20, .warmup = 20});
  CHECK(sampled[1].result->model().censored() == fits[1].result->model().censored());
}

TEST_CASE("threads share a threshold model's table of indices") {
  auto rng = seeded();
  const auto days = simulate(drifting_chain(0.1, 0.7), 500, rng);
  const auto level = [](const gev_model& model, std::size_t i) {
    return fitted_model(model, Eigen::VectorXd{{10, 2, 0.1, 0.9 - 0.01 * static_cast<double>(i)}})
        .return_level(50);
  };
  const model_options options{.dependence = markov(), .threshold = 14, .days_per_year = 30};
  const gev_model shared(days, options);
  std::array<double, 8> levels{};
  detail::parallel_for(levels.size(), 4, [&](std::size_t i) { levels.at(i) = level(shared, i); });
  CHECK(levels.back() == level(gev_model(days, options), 7));
}
