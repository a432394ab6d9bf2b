// Whether intervals keep their coverage when a series is only partly known.
#include <iostream>

#include "repeat.hpp"

namespace testing {
namespace {

using namespace gevchain;

struct record_kind {
  const char* name;
  double alpha;
  int blocks;
  std::function<gev_model(std::vector<double>)> record;
};

double true_quantile(double p) { return quantile(gev_distribution{10, 2, -0.1}, p); }

// To steps of one sigma.
std::vector<double> rounded(std::vector<double> y) {
  for (double& value : y) value = 2 * std::round(value / 2);
  return y;
}

std::vector<record_kind> record_kinds() {
  const auto complete = [](const auto& y) { return gev_model(y, m3()); };
  const auto censored = [](censoring rule) {
    return [rule](const auto& y) { return gev_model(censor(y, rule), m3()); };
  };
  const auto historic = [](const auto& y) {
    std::vector<censored_block> blocks = censor(y, {.below = true_quantile(0.95)});
    std::copy(y.end() - 50, y.end(), blocks.end() - 50);
    return gev_model(blocks, m3());
  };
  const auto daily = [](const auto& y) {
    return gev_model(y, {.dependence = markov(), .threshold = true_quantile(0.96)});
  };
  return {{"50 gauged years", 0.7, 50, complete},
          {"and 150 historic ones", 0.7, 200, historic},
          {"100 gauged years", 0.7, 100, complete},
          {"the lowest 30% censored", 0.7, 100, censored({.below = true_quantile(0.3)})},
          {"the highest 10% censored", 0.7, 100, censored({.above = true_quantile(0.9)})},
          {"rounded, taken as exact", 0.4, 100,
           [](const auto& y) { return gev_model(rounded(y), m3()); }},
          {"rounded, taken as intervals", 0.4, 100,
           [](const auto& y) { return gev_model(censor(rounded(y), {.resolution = 2}), m3()); }},
          {"30 years of days, 4% over a threshold", 0.7, 10957, daily}};
}

}  // namespace

// A fit that fails, and an end that is not found, count as misses.
int partial_records(int count) {
  std::cout
      << "| record | no fit | alpha | 100-year level | the same, credible | its median width |\n";
  for (const record_kind& kind : record_kinds()) {
    const auto trials = repeat(count, [&](auto& rng) {
      const gev_model model =
          kind.record(simulate(drifting_chain(-0.1, kind.alpha), kind.blocks, rng));
      const quantity level = quantities::return_level(100);
      const double truth = level(fitted_model(model, Eigen::VectorXd{{10, 2, -0.1, kind.alpha}}));
      const posterior p =
          sample_posterior(model, rng, {.chains = 1, .draws = 1000, .warmup = 400, .threads = 1});
      std::pair found{std::array{true, false, false, credible_interval(p, level).contains(truth)},
                      HUGE_VAL};
      if (const mle_fit fit = fit_mle(p.model()); fit.converged()) {
        const interval range = profile_interval(fit, level);
        found = {{false, profile_interval(fit, "alpha").contains(kind.alpha), range.contains(truth),
                  found.first[3]},
                 std::fmin(range.upper - range.lower, HUGE_VAL)};
      }
      return found;
    });
    std::cout << "| " << kind.name;
    for (std::size_t j = 0; j < 4; ++j)
      std::cout << " | " << share(trials, [j](const auto& found) { return found.first.at(j); });
    std::vector<double> widths;
    widths.reserve(trials.size());
    for (const auto& found : trials) widths.push_back(found->second);
    std::cout << " | " << detail::lower_median(widths) << " |" << std::endl;
  }
  return 0;
}

}  // namespace testing
