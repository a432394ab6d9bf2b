// How often the findings fire on series that the model describes, and on each one's own fault.
#include <iostream>

#include "repeat.hpp"
#include "study/processes.hpp"
#include "support/faults.hpp"

namespace testing {
namespace {

using namespace gevchain;

// The share of series with each finding and with any, under the average and then under a fit, which
// is M4 or, without a trend, M3. Returns the first of the latter shares.
double finding_row(const fault& f, int count) {
  model_options fitted = f.margins;
  fitted.dependence = markov();
  fitted.trend = f.allows_trend;
  const model_average_options options{.trend_probability = f.allows_trend ? 0.5 : 0,
                                      .sampler = {.draws = 500, .warmup = 300, .threads = 1}};
  const auto trials = repeat(count, [&](auto& rng) {
    const std::vector<double> y = f.make(rng);
    const mle_fit fit = fit_mle(y, fitted);
    return std::array{average_models(y, f.margins, rng, options).findings(), fit.findings(),
                      fit.converged() ? std::vector<finding>() : fit.findings()};
  });
  const auto any = [&](int k) {
    return share(trials, [k](const auto& t) { return !t.at(k).empty(); });
  };
  std::cout << "| " << f.name;
  for (const int k : {0, 1}) {
    for (const std::string_view code : finding_codes)
      std::cout << " | " << share(trials, [&](const auto& t) { return has(t.at(k), code); });
    std::cout << " | " << any(k);
  }
  std::cout << " | " << any(2) << " |\n" << std::flush;
  return any(0);
}

}  // namespace

int finding_rates(int count) {
  std::cout << "The shares under the average, and then under the fit.\n| series";
  for (int k = 0; k < 2; ++k) {
    for (const std::string_view code : finding_codes) std::cout << " | " << code;
    std::cout << " | any";
  }
  std::cout << " | any, and no maximum |\n";
  // The series are made positive, as floods are, so that growth is tested too.
  const auto harmless = [&](const std::string& label, std::vector<std::string> processes,
                            std::vector<double> shapes, int blocks, bool allows_trend = true) {
    const auto make = [&](std::mt19937_64& rng) {
      const std::string& process = processes[rng() % processes.size()];
      return affine(study::realize(process, shapes[rng() % shapes.size()], blocks, rng).y, 1, 3.5);
    };
    return finding_row(
        {label + ", " + std::to_string(blocks) + " blocks", "", make, {}, allows_trend}, count);
  };
  const std::vector<std::string> usual{"independent",      "independent_rise", "weak_markov",
                                       "weak_markov_rise", "markov",           "markov_rise"};
  const std::vector shapes{-0.3, -0.1, 0.1, 0.3};
  double worst = 0;
  for (const int n : {25, 50, 100, 300})
    worst = std::max(worst, harmless("harmless", usual, shapes, n));
  for (const int n : {25, 100})
    worst = std::max(worst, harmless("no trend allowed", {"independent", "weak_markov", "markov"},
                                     shapes, n, false));
  for (const int n : {25, 100}) {
    harmless("second order", {"second_order", "ma2"}, shapes, n);
    harmless("xi = -0.5", usual, {-0.5}, n);
    harmless("xi = 0.5", usual, {0.5}, n);
    harmless("strong dependence", {"strong_markov", "gaussian"}, shapes, n);
  }
  for (const int n : {100, 600}) harmless("long memory", {"long_memory"}, shapes, n);
  for (const fault& f : faults()) finding_row(f, count / 2);
  for (const fault& f : false_assumptions()) finding_row(f, count / 2);
  return worst < 0.1 ? 0 : 1;
}

}  // namespace testing
