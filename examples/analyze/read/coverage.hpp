// What both tools do alike with the readings of a block: their mean, and the rule on their
// coverage.
#pragma once

#include <cmath>
#include <vector>

#include "common/format.hpp"

namespace analyze {

/// The least weight of readings that keeps a block which `full` would fill. It allows for rounding.
inline double needed_weight(double min_coverage, double full = 1) {
  return min_coverage * full - 1e-9;
}

/// Such as "89%". It is rounded down, so that a block which falls short never seems not to.
inline std::string percent(double coverage) {
  return common::fixed(std::floor(100 * coverage + 1e-9), 0) + '%';
}

class block_means {
 public:
  explicit block_means(std::size_t blocks) : sums_(blocks), weights_(blocks) {}

  /// Passes over a reading that is NaN, or whose block is negative.
  void add(long block, double value, double weight = 1) {
    if (block < 0 || std::isnan(value)) return;
    sums_[block] += weight * value;
    weights_[block] += weight;
  }

  /// NaN for a block without readings, or with less weight than any `needed` gives it.
  std::vector<double> values(const std::vector<double>& needed = {}) const {
    std::vector<double> means(sums_.size(), std::nan(""));
    for (std::size_t t = 0; t < means.size(); ++t) {
      if (weights_[t] > 0 && (needed.empty() || weights_[t] >= needed[t]))
        means[t] = sums_[t] / weights_[t];
    }
    return means;
  }

 private:
  std::vector<double> sums_;
  std::vector<double> weights_;
};

}  // namespace analyze
