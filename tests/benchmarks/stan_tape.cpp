// The value and gradient of M4 in Stan Math: with every operation on the tape, and as one node.
#include "stan/likelihood_node.hpp"

#include <benchmark/benchmark.h>

using namespace gevchain;
using stan::math::var;

namespace {

// Times all that a sampler pays for one gradient: the trend, the likelihood and the reverse pass.
template <class Likelihood>
void time_gradient(benchmark::State& state, Likelihood likelihood) {
  std::mt19937_64 rng(state.range(0));
  const auto y = simulate(markov_gev{gev_distribution{0, 1, -0.1}, bivariate_logistic{0.7}},
                          state.range(0), rng);
  std::vector<double> gradient;
  for ([[maybe_unused]] auto step : state) {
    std::vector<var> p{0.0, 1e-5, 1.0, -0.1, 0.7};
    std::vector<var> locations(y.size());
    for (std::size_t t = 0; t < y.size(); ++t) locations[t] = p[0] + p[1] * static_cast<double>(t);
    var value = likelihood(locations, p[2], p[3], p[4], y);
    value.grad(p, gradient);
    if (!std::isfinite(value.val() + gradient[0])) state.SkipWithError("it is not finite");
    stan::math::recover_memory();
  }
}

void taped(benchmark::State& state) {
  time_gradient(state, [](const auto& mu, var sigma, var xi, var alpha, const auto& y) {
    return log_likelihood(
        [&](std::size_t t) {
          return gev_parameters{mu[t], sigma, xi};
        },
        alpha, y);
  });
}
BENCHMARK(taped)->Arg(30)->Arg(100)->Arg(1000);

void one_node(benchmark::State& state) { time_gradient(state, log_likelihood_node); }
BENCHMARK(one_node)->Arg(30)->Arg(100)->Arg(1000);

}  // namespace
