// Work that is slow unless the library takes care. It uses only released calls, so that the same
// file can be timed against the headers of a release.
#include <benchmark/benchmark.h>

#include <gevchain/gevchain.hpp>

#include "support/data.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// The default run. The counter shows that the answers agree.
void whole_posterior(benchmark::State& state, const char* file, const model_options& options) {
  const gev_model model(read_series(file), options);
  auto rng = seeded();
  for ([[maybe_unused]] auto step : state) {
    state.counters["answer"] = sample_posterior(model, rng).summary("sigma").mean;
  }
}
BENCHMARK_CAPTURE(whole_posterior, gaussian2, "venice.csv", m4<bivariate_gaussian, 2>())
    ->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, gaussian, "venice.csv", m4<bivariate_gaussian>())->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, husler_reiss, "venice.csv", m4<bivariate_husler_reiss>())
    ->UseRealTime();
BENCHMARK_CAPTURE(whole_posterior, exact_gaps, "dover.csv",
                  model_options{.trend = true, .dependence = markov(), .gaps = gap_rule::exact})
    ->UseRealTime();

void design_interval(benchmark::State& state) {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m3());
  const quantity level = [](const fitted_model& m) { return m.design_level(0.1, 50); };
  for ([[maybe_unused]] auto step : state)
    state.counters["answer"] = profile_interval(fit, level).upper;
}
BENCHMARK(design_interval)->UseRealTime();

}  // namespace
