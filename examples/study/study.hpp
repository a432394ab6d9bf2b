// Russell and Huang's simulation study.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace study {

inline constexpr std::array processes{"independent", "markov", "ma2"};
inline constexpr std::array models{"markov_model", "independent_model", "gaussian_model"};
inline constexpr std::array thresholds{0.95, 0.925, 0.9};
inline constexpr int lags = 5;

/// A 90% credible interval for the next block's 0.95 quantile, less the true quantile.
struct centred_interval {
  double lower = 0;
  double upper = 0;
  bool converged = false;

  bool covers() const { return lower <= 0 && 0 <= upper; }
};

struct series_result {
  std::array<std::array<double, lags>, thresholds.size()> chi{};
  std::array<centred_interval, models.size()> intervals{};
};

/// For each process, a result for each series.
using results = std::array<std::vector<series_result>, processes.size()>;

/// Series i is the same at any count and any number of threads.
results run(int series, std::uint64_t seed, int threads,
            const std::function<bool(double)>& progress);

/// The first 20 centred intervals of each process.
std::string figure(const results& found);

}  // namespace study
