// Work that is slow unless the library takes care. It uses only released calls, so that the same
// file can be timed against the headers of a release.
#include <benchmark/benchmark.h>
#include <filesystem>

#include <gevchain/gevchain.hpp>

#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The whole call, under a prior that every release shares. The counter shows that the answers
// agree.
void whole_posterior(benchmark::State& state, const gev_model& model) {
  auto rng = seeded();
  prior p = default_prior(model);
  p["xi"] = paper_prior(model)["xi"];
  double sum = 0;
  for ([[maybe_unused]] auto step : state)
    sum += sample_posterior(model, p, rng).summary("sigma").mean;
  state.counters["answer"] = sum / static_cast<double>(state.iterations());
}

std::vector<double> simulated(double alpha, int n) {
  auto rng = seeded();
  return simulate(markov_gev{gev_distribution{10, 2, -0.1}, bivariate_logistic{alpha}}, n, rng);
}

// Of the first 150 of 200 years, only the blocks above the 0.95 quantile are known.
std::vector<censored_block> historic_record() {
  const auto y = simulated(0.7, 200);
  std::vector<censored_block> blocks(y.begin(), y.end());
  for (int t = 0; t < 150; ++t) {
    if (y[t] < 15.1) blocks[t] = censored_block::below(15.1);
  }
  return blocks;
}

gev_model venice(const model_options& options) {
  return gev_model(read_series("venice.csv"), options);
}

BENCHMARK_CAPTURE(whole_posterior, blocks70, gev_model(simulated(0.9, 70), m4()))->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, historic, gev_model(historic_record(), m4()))->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, logistic2, venice(m4<bivariate_logistic, 2>()))->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, gaussian2, venice(m4<bivariate_gaussian, 2>()))->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, gaussian, venice(m4<bivariate_gaussian>()))->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, husler_reiss, venice(m4<bivariate_husler_reiss>()))
    ->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, exact_gaps,
                  gev_model(read_series("dover.csv"),
                            {.trend = true, .dependence = markov(), .gaps = gap_rule::exact}))
    ->UseRealTime();

// A fit and its profile intervals, where all but five of 32 years are dry.
void dry_intervals(benchmark::State& state) {
  const std::string file = "../cases/answers/mostly_dry.csv";
  if (!std::filesystem::exists(data_path(file))) return state.SkipWithError("the series is absent");
  const auto blocks = censor(read_series(file, "low"), {.below = 0});
  for ([[maybe_unused]] auto step : state) {
    const mle_fit fit = fit_mle(blocks, m3(extremes::minima));
    for (const quantity& q :
         {quantities::return_level(10), quantities::return_level(100), quantities::next_quantile()})
      benchmark::DoNotOptimize(profile_interval(fit, q));
    state.counters["answer"] = profile_interval(fit, quantities::parameter("alpha")).upper;
  }
}
BENCHMARK(dry_intervals)->UseRealTime();

// The same for a river that flows in only two spells of 40 years, where the search meets large
// shapes.
void wet_spells(benchmark::State& state) {
  std::vector<double> flows(40, 0.0);
  for (const auto& [year, flow] :
       {std::pair{5, 0.21}, {6, 0.64}, {7, 0.77}, {8, 0.33}, {20, 0.09}, {21, 0.18}, {22, 0.11}})
    flows.at(year) = flow;
  for ([[maybe_unused]] auto step : state) {
    const mle_fit fit = fit_mle(censor(flows, {.below = 0}), m3(extremes::minima));
    benchmark::DoNotOptimize(profile_interval(fit, quantities::next_quantile()));
    state.counters["answer"] = profile_interval(fit, quantities::return_level(100)).upper;
  }
}
BENCHMARK(wet_spells)->UseRealTime();

// A stationary fit, where the lowest quarter of 200 blocks is censored.
void censored_fit(benchmark::State& state) {
  const auto blocks = censor(simulated(0.7, 200), {.below = 9.5});
  for ([[maybe_unused]] auto step : state) state.counters["answer"] = fit_mle(blocks, m3())["xi"];
}
BENCHMARK(censored_fit)->UseRealTime();

void design_interval(benchmark::State& state) {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m3());
  const quantity level = [](const fitted_model& m) { return m.design_level(0.1, 50); };
  for ([[maybe_unused]] auto step : state)
    state.counters["answer"] = profile_interval(fit, level).upper;
}
BENCHMARK(design_interval)->UseRealTime();

}  // namespace
