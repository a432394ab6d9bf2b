// Gradients, fits and posteriors, on the series that the peers are timed on.
#include <benchmark/benchmark.h>
#include <filesystem>

#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

void gradient(benchmark::State& state) {
  auto rng = seeded();
  const objective f(gev_model(simulate(drifting_chain(-0.1, 0.8, -0.1), 64, rng), m4()));
  Eigen::VectorXd x = f.start();
  Eigen::VectorXd g(f.size());
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(x.data());
    benchmark::DoNotOptimize(f(x, g));
  }
}
BENCHMARK(gradient);

void fit(benchmark::State& state, const char* file, const model_options& options) {
  const auto y = read_series(file);
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(fit_mle(y, options).standard_error("xi"));
}
BENCHMARK_CAPTURE(fit, portpirie, "portpirie.csv", m1());
BENCHMARK_CAPTURE(fit, venice, "venice.csv", m4());

// Default settings and the paper's priors; each iteration is a fresh run. The whole call is timed.
void sampling(benchmark::State& state, const char* file, extremes kind) {
  if (!std::filesystem::exists(data_path(file))) return state.SkipWithError("the series is absent");
  const gev_model model(read_series(file), m4(kind));
  auto rng = seeded();
  double effective = 0;
  for ([[maybe_unused]] auto step : state) {
    const posterior p = sample_posterior(model, paper_prior(model), rng, {.threads = 1});
    double least = std::numeric_limits<double>::infinity();
    for (const auto& name : p.names())
      least = std::min({least, p.summary(name).ess_bulk, p.summary(name).ess_tail});
    effective += least;
  }
  state.counters["ess_per_second"] = {effective, benchmark::Counter::kIsRate};
}
BENCHMARK_CAPTURE(sampling, faraday, "faraday_monthly_min.csv", extremes::minima)->Iterations(10);
BENCHMARK_CAPTURE(sampling, portpirie, "portpirie.csv", extremes::maxima)->Iterations(10);
BENCHMARK_CAPTURE(sampling, independent, "simulated_minima.csv", extremes::minima)->Iterations(10);
BENCHMARK_CAPTURE(sampling, venice, "venice.csv", extremes::maxima)->Iterations(10);
BENCHMARK_CAPTURE(sampling, michigan, "lake_michigan_huron_max.csv", extremes::maxima)
    ->Iterations(10);

// The recommended analysis of 100 blocks, on all cores.
void average(benchmark::State& state) {
  auto rng = seeded();
  const gev_model model(simulate(drifting_chain(-0.1, 0.7), 100, rng));
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(average_models(model, rng).probability_of_dependence());
}
BENCHMARK(average)->UseRealTime();

// 100,000 fits of 75 blocks, with dependence from strong to none, on range(0) threads.
void many_series(benchmark::State& state) {
  static const Eigen::MatrixXd grid = [] {
    auto rng = seeded();
    Eigen::MatrixXd cells(75, 100'000);
    for (auto cell : cells.colwise()) {
      const auto chain =
          drifting_chain(uniform(rng, -0.3, 0.2), std::min(1.0, uniform(rng, 0.4, 1.1)), 0.01);
      cell = Eigen::VectorXd::Map(simulate(chain, 75, rng).data(), 75);
    }
    return cells;
  }();
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(fit_many(grid, m4(), {.threads = static_cast<int>(state.range(0))}));
  }
}
BENCHMARK(many_series)->Arg(1)->Arg(2)->UseRealTime();

}  // namespace
