// The processes of the study, and what is true of each simulated series.
#pragma once

#include <functional>
#include <random>
#include <string_view>
#include <vector>

namespace study {

struct realization {
  std::vector<double> y;
  double next_quantile;  // the 0.95 quantile of the next block, given the series
  double return_level;   // the 0.99 quantile of its margin
  // The chance that the next block passes a level, given the series and by its margin alone.
  std::function<double(double)> next_chance;
  std::function<double(double)> margin_chance;
};

/// A series of one of `processes`, whose margins have the scale 1.
realization realize(std::string_view process, double shape, int blocks, std::mt19937_64& rng);

/// Whether the location of a process moves.
inline bool has_trend(std::string_view process) {
  return process == "trend" || process.ends_with("_rise");
}

}  // namespace study
