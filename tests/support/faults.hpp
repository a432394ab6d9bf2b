// Series with the fault that each finding is for.
#pragma once

#include "models.hpp"

namespace testing {

inline bool has(const std::vector<gevchain::finding>& findings, std::string_view code) {
  return std::any_of(findings.begin(), findings.end(),
                     [&](const auto& f) { return f.code == code; });
}

struct fault {
  std::string name;
  std::string code;
  std::function<std::vector<double>(std::mt19937_64&)> make;
  gevchain::model_options margins{};  // without a dependence or a trend
  bool allows_trend = true;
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

// Series for which the model assumes something that is not so.
inline std::vector<fault> false_assumptions() {
  using namespace gevchain;
  // Seventy floods, each changed by a function of itself and of its time from 0 to 1.
  const auto floods = [](double (*change)(double, double)) {
    return [=](std::mt19937_64& rng) {
      auto y = simulate(markov_gev{gev_distribution{100, 35, 0.1}, bivariate_logistic{1}}, 70, rng);
      for (int t = 0; t < 70; ++t) y[t] = change(y[t], t / 69.0);
      return y;
    };
  };
  const auto dry = [](std::mt19937_64& rng) {
    auto y = simulate(markov_gev{gev_distribution{8, 8, 0.1}, bivariate_logistic{1}}, 40, rng);
    for (double& value : y) value = value < 3 ? 0 : value;
    return y;
  };
  const auto lows = [](std::mt19937_64& rng) {
    auto y = simulate(markov_gev{gev_distribution{0, 0.9, -0.1}, bivariate_logistic{1}}, 50, rng);
    for (double& value : y) value = std::exp(-value);
    return y;
  };
  // Of 350 early years, only those that passed 300 were written down.
  const auto old_floods = [](std::mt19937_64& rng) {
    auto y = simulate(markov_gev{gev_distribution{100, 35, 0.1}, bivariate_logistic{1}}, 405, rng);
    for (int t = 0; t < 350; ++t) y[t] = y[t] > 300 ? y[t] : std::nan("");
    return y;
  };
  return {{"floods that double over 70 blocks", "change",
           floods([](double y, double t) { return y * std::exp2(t); })},
          {"floods that triple", "change",
           floods([](double y, double t) { return y * std::pow(3, t); })},
          {"floods that fall to 0.4 half way", "change",
           floods([](double y, double t) { return t < 0.5 ? y : 0.4 * y; })},
          {"a step of two scales", "change",
           floods([](double y, double t) { return t < 0.3 ? y : y + 70; })},
          {"a spread that triples about a steady level", "change",
           floods([](double y, double t) { return 200 + (y - 100) * std::pow(3, t - 0.5); })},
          {"a rise of two scales, left out",
           "trend",
           floods([](double y, double t) { return y + 70 * t; }),
           {},
           false},
          {"old floods without their limit", "trend", old_floods},
          {"40 blocks, about 6 of them dry", "ties", dry},
          {"50 low flows that crowd towards zero", "sign", lows, {.kind = extremes::minima}}};
}

}  // namespace testing
