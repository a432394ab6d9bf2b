// How often the findings fire on series that the model describes, and on each one's own fault.
#include <iostream>

#include "repeat.hpp"
#include "study/processes.hpp"
#include "support/faults.hpp"

namespace testing {
namespace {

using namespace gevchain;

const std::array<std::string, 5> finding_codes{"sorted", "memory", "persistence", "prior", "shape"};

// The share of series with each finding and with any, under the average and then under M4's fit.
// Returns the first of the latter shares.
template <class Make>
double finding_row(const std::string& label, int count, Make make) {
  const auto trials = repeat(count, [&](auto& rng) {
    const std::vector<double> y = make(rng);
    const mle_fit fit = fit_mle(y, m4());
    return std::array{
        average_models(y, rng, {.sampler = {.draws = 500, .warmup = 300, .threads = 1}}).findings(),
        fit.findings(), fit.converged() ? std::vector<finding>() : fit.findings()};
  });
  const auto any = [&](int k) {
    return share(trials, [k](const auto& t) { return !t.at(k).empty(); });
  };
  std::cout << "| " << label;
  for (const int k : {0, 1}) {
    for (const std::string& code : finding_codes)
      std::cout << " | " << share(trials, [&](const auto& t) { return has(t.at(k), code); });
    std::cout << " | " << any(k);
  }
  std::cout << " | " << any(2) << " |\n" << std::flush;
  return any(0);
}

}  // namespace

int finding_rates(int count) {
  std::cout << "The shares under the average, and then under the fit of M4.\n| series";
  for (int k = 0; k < 2; ++k) std::cout << " | sorted | memory | persistence | prior | shape | any";
  std::cout << " | any, and no maximum |\n";
  const auto harmless = [&](const std::string& label, std::vector<std::string> processes,
                            std::vector<double> shapes, int blocks) {
    return finding_row(label + ", " + std::to_string(blocks) + " blocks", count, [&](auto& rng) {
      const std::string& process = processes[rng() % processes.size()];
      return study::realize(process, shapes[rng() % shapes.size()], blocks, rng).y;
    });
  };
  const std::vector<std::string> usual{"independent",      "independent_rise", "weak_markov",
                                       "weak_markov_rise", "markov",           "markov_rise"};
  const std::vector shapes{-0.3, -0.1, 0.1, 0.3};
  double worst = 0;
  for (const int n : {15, 25, 50, 100, 300})
    worst = std::max(worst, harmless("harmless", usual, shapes, n));
  for (const int n : {25, 100}) {
    harmless("second order", {"second_order", "ma2"}, shapes, n);
    harmless("xi = -0.5", usual, {-0.5}, n);
    harmless("xi = 0.5", usual, {0.5}, n);
    harmless("strong dependence", {"strong_markov", "gaussian"}, shapes, n);
  }
  for (const int n : {100, 600}) harmless("long memory", {"long_memory"}, shapes, n);
  for (const fault& f : faults()) finding_row(f.name, count / 2, f.make);
  return worst < 0.1 ? 0 : 1;
}

}  // namespace testing
