// Russell and Huang's simulation study, with further processes and models.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace study {

using json = nlohmann::ordered_json;

/// A name in the JSON and on the command line, and the same for people.
struct label {
  const char* key;
  const char* title;
};

/// The paper's three come first. A rise is over the whole series, and a trend is for each block.
inline constexpr std::array processes{label{"independent", "Independent"},
                                      label{"markov", "Markov"},
                                      label{"ma2", "MA(2)"},
                                      label{"weak_markov", "Weak Markov"},
                                      label{"husler_reiss", "Husler-Reiss"},
                                      label{"second_order", "Second-order"},
                                      label{"trend", "Markov with a trend"},
                                      label{"strong_markov", "Strong Markov"},
                                      label{"gaussian", "Gaussian"},
                                      label{"long_memory", "Long memory"},
                                      label{"independent_rise", "Independent with a rise"},
                                      label{"markov_rise", "Markov with a rise"},
                                      label{"weak_markov_rise", "Weak Markov with a rise"}};
inline constexpr std::array models{
    label{"markov_model", "Markov model"}, label{"independent_model", "independent model"},
    label{"gaussian_model", "Gaussian model"}, label{"averaged_model", "averaged model"}};
inline constexpr std::array thresholds{0.95, 0.925, 0.9};
inline constexpr int lags = 5;

struct settings {
  int series = 400;
  int blocks = 100;
  std::vector<std::string> processes{"independent", "markov", "ma2", "weak_markov"};
  std::vector<double> shapes{-0.5, -0.3, -0.1, 0.1, 0.3, 0.5};
  std::vector<int> lengths{25, 50, 100};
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
  // The real chances of passing the two predictive levels, for the recommended analysis.
  double next_chance = 0;
  double level_chance = 0;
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

/// The recommended analysis of series of one process, shape and length.
struct cell {
  label process;
  double shape;
  int blocks;
  std::vector<model_result> series;
};

using progress_function = std::function<bool(double)>;

/// The paper's study. Series i of a process is the same at any count, with any other processes, on
/// any threads.
results run(const settings& s, const progress_function& progress);
/// A cell for each length, process and shape, whose series are likewise its own.
std::vector<cell> run_recommended(const settings& s, const progress_function& progress);

/// The mean of f over the series where it exists, with its Monte Carlo error.
template <class Result, std::invocable<const Result&> F>
std::pair<double, double> mean_of(const std::vector<Result>& series, F f) {
  double n = 0;
  double sum = 0;
  double squares = 0;
  for (const Result& r : series) {
    const auto value = static_cast<double>(f(r));
    if (std::isnan(value)) continue;
    ++n;
    sum += value;
    squares += value * value;
  }
  return {sum / n, std::sqrt(std::max(0.0, squares / n - sum * sum / (n * n)) / (n - 1))};
}

/// The results as a document, and that document as tables.
json summarize(const results& found, const settings& s);
json summarize(const std::vector<cell>& cells, const settings& s);
void print_paper(const json& document);
void print_recommended(const json& document);

/// The first 20 centred intervals for the next quantile, for each process.
std::string figure(const results& found);
/// Coverage and the real chance of the predictive level against the shape, for each length.
std::string coverage_figure(const json& document);

}  // namespace study
