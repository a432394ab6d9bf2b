// A daily series, reduced to what the likelihood of a threshold chain needs of it.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/series.hpp>

namespace gevchain::detail {

/// Pairs of consecutive days, as places in a list of points. Equal pairs in a row stand once.
struct day_pairs {
  signed_vector<int> first;
  signed_vector<int> second;
  signed_vector<double> counts;

  int size() const { return static_cast<int>(counts.size()); }

  void add(int a, int b) {
    if (!counts.empty() && first.back() == a && second.back() == b) {
      ++counts.back();
      return;
    }
    first.push_back(a);
    second.push_back(b);
    counts.push_back(1);
  }
};

struct threshold_layout {
  // The exceedances, with one NaN between clusters. As a series of its own this gives their
  // densities, and the terms of the pairs that are both above.
  std::vector<double> values;
  signed_vector<std::size_t> days;  // of each value
  std::ptrdiff_t exceedances = 0;

  // The points of the other terms. Each is an exceedance beside a day at or below the threshold, or
  // the threshold under a margin that some such days share.
  signed_vector<std::size_t> times;
  std::vector<double> levels;
  signed_vector<double> days_below;  // 0 for an exceedance
  day_pairs one_above;               // the exceedance is first, whichever day came first
  day_pairs neither;

  threshold_layout() = default;

  /// `same(s, t)` says whether two days have the same margin.
  template <class Same>
  threshold_layout(const std::vector<double>& y, double threshold, Same same) {
    int level = -1;  // the point of the latest day at or below the threshold
    for (std::size_t t = 0; t < y.size(); ++t) {
      if (y[t] > threshold) {
        add_exceedance(t, y[t], t > 0 && y[t - 1] > threshold);
        if (t > 0 && y[t - 1] <= threshold) one_above.add(point_at(t, y[t]), level);
      } else if (y[t] <= threshold) {
        const int before = level;
        const int exceedance = t > 0 && y[t - 1] > threshold ? point_at(t - 1, y[t - 1]) : -1;
        if (level < 0 || !same(times[level], t)) level = point_at(t, threshold);
        ++days_below[level];
        if (exceedance >= 0) one_above.add(exceedance, level);
        if (t > 0 && y[t - 1] <= threshold) neither.add(before, level);
      }
    }
  }

 private:
  void add_exceedance(std::size_t t, double value, bool follows_another) {
    if (!follows_another && !values.empty()) {
      values.push_back(not_a_number);
      days.push_back(t);
    }
    values.push_back(value);
    days.push_back(t);
    ++exceedances;
  }

  int point_at(std::size_t t, double level) {
    if (times.empty() || times.back() != t) {
      times.push_back(t);
      levels.push_back(level);
      days_below.push_back(0);
    }
    return static_cast<int>(times.size()) - 1;
  }
};

}  // namespace gevchain::detail
