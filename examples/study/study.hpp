// Russell and Huang's simulation study, with further processes and models.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace study {

/// A name in the JSON and on the command line, and the same for people.
struct label {
  const char* key;
  const char* title;
};

/// The paper's three, a weaker chain, and then three that the average does not have among its parts
/// or under the paper's priors.
inline constexpr std::array processes{label{"independent", "Independent"},
                                      label{"markov", "Markov"},
                                      label{"ma2", "MA(2)"},
                                      label{"weak_markov", "Weak Markov"},
                                      label{"husler_reiss", "Husler-Reiss"},
                                      label{"second_order", "Second-order"},
                                      label{"trend", "Markov with a trend"}};
inline constexpr std::array models{
    label{"markov_model", "Markov model"}, label{"independent_model", "independent model"},
    label{"gaussian_model", "Gaussian model"}, label{"averaged_model", "averaged model"}};
inline constexpr std::array thresholds{0.95, 0.925, 0.9};
inline constexpr int lags = 5;

struct settings {
  int series = 400;
  int blocks = 100;
  std::vector<std::string> processes{"independent", "markov", "ma2", "weak_markov"};
  std::uint64_t seed = 1;
  int threads = 0;
};

/// A 90% credible interval, less the true value.
struct centred_interval {
  double lower = 0;
  double upper = 0;

  bool covers() const { return lower <= 0 && 0 <= upper; }
  double width() const { return upper - lower; }
  /// Gneiting and Raftery's interval score, which is least on average for an honest interval.
  double score() const { return width() + 20 * std::max({lower, -upper, 0.0}); }
};

struct model_result {
  centred_interval next_quantile;  // the 0.95 quantile of the next block, given the series
  centred_interval return_level;   // for 100 blocks
  bool converged = false;
};

struct series_result {
  std::array<std::array<double, lags>, thresholds.size()> chi{};
  std::array<model_result, models.size()> fits{};
};

struct process_result {
  label process;
  std::vector<series_result> series;
};

using results = std::vector<process_result>;

/// Series i of a process is the same at any count, with any other processes, on any threads.
results run(const settings& s, const std::function<bool(double)>& progress);

/// The first 20 centred intervals for the next quantile, for each process.
std::string figure(const results& found);

}  // namespace study
