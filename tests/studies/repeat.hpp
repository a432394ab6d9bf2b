// What the long simulations share.
#pragma once

#include "support/models.hpp"

namespace testing {

// Runs `trial(rng)` on its own stream for each series, on all cores.
template <class Trial>
auto repeat(int count, Trial trial) {
  static auto root = seeded();
  const auto seeds = gevchain::detail::draw_seeds(root, count);
  std::vector<std::optional<decltype(trial(root))>> results(count);
  gevchain::detail::parallel_for(count, 0, [&](std::size_t i) {
    std::mt19937_64 rng(seeds[i]);
    results[i] = trial(rng);
  });
  return results;
}

template <class Results, class Predicate>
double share(const Results& results, Predicate holds) {
  const auto count =
      std::count_if(results.begin(), results.end(), [&](const auto& r) { return holds(*r); });
  return static_cast<double>(count) / static_cast<double>(results.size());
}

// The study of censored series and of thresholds.
int partial_records(int count);
// The study of the findings.
int finding_rates(int count);
// The same on the first so many stations of each kind.
int station_findings(int count);

}  // namespace testing
