// The building blocks, beside a plain scalar loop and the bare cost of their exp and log calls.
#include <gevchain/core.hpp>

#include <benchmark/benchmark.h>

using namespace gevchain;

namespace {

const markov_gev truth{gev_distribution{0, 1, -0.1}, bivariate_logistic{0.7}};

// What a careful user writes with libm.
double scalar_log_likelihood(const std::vector<double>& y, double mu, double sigma, double xi,
                             double alpha) {
  const double r = 1 / alpha;
  double total = -static_cast<double>(y.size()) * std::log(sigma);
  double last_l = 0;
  double last_x = 0;
  for (std::size_t t = 0; t < y.size(); ++t) {
    const double l = std::log1p(xi / sigma * (y[t] - mu)) / xi;
    const double x = std::exp(-l);
    total -= (1 + xi) * l + x;
    if (t > 0) {
      const double distance = std::abs(l - last_l);
      const double softplus = std::log1p(std::exp(-r * distance));
      const double v = std::max(x, last_x) * std::exp(alpha * softplus);
      total += x + last_x - v + std::min(l, last_l) - (r - 1) * distance + (alpha - 2) * softplus +
               std::log(v + r - 1);
    }
    last_l = l;
    last_x = x;
  }
  return total;
}

template <class Work>
void time_on_series(benchmark::State& state, Work work) {
  std::mt19937_64 rng(state.range(0));
  const auto y = simulate(truth, state.range(0), rng);
  std::array p{0.0, 1.0, -0.1, 0.7};
  if (std::abs(scalar_log_likelihood(y, p[0], p[1], p[2], p[3]) / log_likelihood(truth, y) - 1) >
      1e-9) {
    state.SkipWithError("the scalar loop and the library disagree");
  }
  for ([[maybe_unused]] auto step : state) {
    benchmark::DoNotOptimize(p);
    benchmark::DoNotOptimize(work(y, p));
  }
}

void library(benchmark::State& state) {
  time_on_series(state, [](const auto& y, const auto& p) {
    return log_likelihood(markov_gev{gev_distribution{p[0], p[1], p[2]}, bivariate_logistic{p[3]}},
                          y);
  });
}
BENCHMARK(library)->Arg(100)->Arg(1000)->Arg(1'000'000)->Arg(10'000'000);

void scalar_loop(benchmark::State& state) {
  time_on_series(state, [](const auto& y, const auto& p) {
    return scalar_log_likelihood(y, p[0], p[1], p[2], p[3]);
  });
}
BENCHMARK(scalar_loop)->Arg(100)->Arg(1000)->Arg(1'000'000);

// Three exp and two log for each block, none of which waits on another.
void floor_of_calls(benchmark::State& state) {
  time_on_series(state, [](const auto& y, const auto& p) {
    return detail::on_vectors([&]<class pack>() GEVCHAIN_INLINED {
      pack total = 0.0;
      for (std::size_t t = 0; t + pack::size <= y.size(); t += pack::size) {
        const auto s = pack::load(&y[t]);
        total += exp(s) + exp(p[2] * s) + exp(p[3] * s) + log(s + 20.0) + log(s + 30.0);
      }
      return total.sum();
    });
  });
}
BENCHMARK(floor_of_calls)->Arg(1024);

void simulation(benchmark::State& state) {
  std::mt19937_64 rng(state.range(0));
  for ([[maybe_unused]] auto step : state)
    benchmark::DoNotOptimize(simulate(truth, state.range(0), rng));
}
BENCHMARK(simulation)->Arg(100'000);

}  // namespace
