// Series with the fault that each finding is for.
#pragma once

#include "models.hpp"

namespace testing {

inline bool has(const std::vector<gevchain::finding>& findings, const std::string& code) {
  return std::any_of(findings.begin(), findings.end(),
                     [&](const auto& f) { return f.code == code; });
}

struct fault {
  std::string name;
  std::string code;
  std::function<std::vector<double>(std::mt19937_64&)> make;
};

inline std::vector<fault> faults() {
  using namespace gevchain;
  const auto chain = [](double xi, double alpha, int n) {
    return [=](std::mt19937_64& rng) { return simulate(drifting_chain(xi, alpha), n, rng); };
  };
  // A hundred blocks of scale 2, to which a function of the time is added.
  const auto moved = [=](double (*by)(double)) {
    return [=](std::mt19937_64& rng) {
      auto y = chain(-0.1, 1, 100)(rng);
      for (int t = 0; t < 100; ++t) y[t] += by(t);
      return y;
    };
  };
  const auto swapped = [=](std::mt19937_64& rng) {
    auto y = chain(0.1, 1, 40)(rng);
    std::sort(y.begin(), y.end());
    for (int k = 0; k < 3; ++k) {
      const auto one = rng() % 40;
      std::swap(y[one], y[rng() % 40]);
    }
    return y;
  };
  const auto floored = [=](std::mt19937_64& rng) {
    auto y = chain(0, 1, 30)(rng);
    for (double& value : y) value = std::max(value, 10.5 + 0.02 * uniform(rng, 0, 1));
    return y;
  };
  const auto wandering = [](std::mt19937_64& rng) {
    return simulate(markov_gev{gev_distribution{10, 2, -0.1}, bivariate_gaussian{0.98}}, 100, rng);
  };
  return {{"40 sorted blocks, with three swaps", "sorted", swapped},
          {"a cycle of 11 in 100 blocks", "memory",
           moved([](double t) { return 2.5 * std::sin(t * 0.571); })},
          {"a curved trend in 100 blocks", "memory",
           moved([](double t) { return 6 * std::pow(t / 50 - 1, 2); })},
          {"rho = 0.98, 100 blocks", "persistence", wandering},
          {"alpha = 0.1, 100 blocks", "persistence", chain(-0.1, 0.1, 100)},
          {"xi = 0.9, 60 blocks", "prior", chain(0.9, 1, 60)},
          {"xi = -1, 40 blocks", "prior", chain(-1, 1, 40)},
          {"30 blocks, nearly half on a floor", "shape", floored}};
}

}  // namespace testing
