// Reduces a daily series to what its threshold likelihood needs, so that the cost of evaluating
// that follows the number of exceedances and not the number of days. A model's specification keeps
// one layout, and `threshold_log_likelihood` makes one for each call. daily_terms.hpp lists the
// likelihood's terms.
//
// Here a day is above if it exceeds the threshold, and below if it is at or below it.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/series.hpp>

namespace gevchain::detail {

/// Pairs of consecutive days of one kind, as indices into the points of a `threshold_layout`.
struct day_pairs {
  // If this is set, each pair has one day above, and that stands first whichever day came first.
  // Otherwise both days are below.
  bool first_exceeds = false;

  // Pair i joins the points first[i] and second[i], and stands for counts[i] equal pairs in a row.
  signed_vector<int> first{};
  signed_vector<int> second{};
  signed_vector<double> counts{};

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

/// The exceedances of a series, and the points and pairs that its days below contribute.
struct threshold_layout {
  // These are the exceedances, with one NaN between clusters. As a series of its own this gives
  // their densities, and the terms of the pairs that are both above.
  std::vector<double> values;
  signed_vector<std::size_t> days;  // This is the day of each value.
  std::ptrdiff_t exceedances = 0;   // This counts the values that are not NaN.

  // The other terms need the Gumbel scale only at some points. Point k is the value levels[k] under
  // the margin of day times[k]. It is either an exceedance beside a day below, or the threshold
  // under a margin that days_below[k] days below share. For an exceedance that count is 0.
  signed_vector<std::size_t> times;
  std::vector<double> levels;
  signed_vector<double> days_below;

  day_pairs one_above{.first_exceeds = true};
  day_pairs neither_above{.first_exceeds = false};

  threshold_layout() = default;

  /// `same_margin(s, t)` says whether two days have the same margin. A missing day is NaN, so it is
  /// neither above nor below, and belongs to no pair.
  template <class SameMargin>
  threshold_layout(const std::vector<double>& y, double threshold, SameMargin same_margin) {
    int below = no_point;  // This is the point of the latest day below.
    for (std::size_t t = 0; t < y.size(); ++t) {
      const double yesterday = t > 0 ? y[t - 1] : not_a_number;
      const bool was_above = yesterday > threshold;
      const bool was_below = yesterday <= threshold;
      if (y[t] > threshold) {
        if (!was_above) start_cluster(t);
        add_exceedance(t, y[t]);
        if (was_below) one_above.add(ensure_point(t, y[t]), below);
      } else if (y[t] <= threshold) {
        // Yesterday's point comes first, since the points are kept in the order of their days.
        const int previous = was_above ? ensure_point(t - 1, yesterday) : below;
        if (below == no_point || !same_margin(times[below], t)) below = ensure_point(t, threshold);
        ++days_below[below];
        if (was_above) one_above.add(previous, below);
        if (was_below) neither_above.add(previous, below);
      }
    }
  }

 private:
  static constexpr int no_point = -1;

  /// Separates the cluster that starts on day t from any before it.
  void start_cluster(std::size_t t) {
    if (values.empty()) return;
    values.push_back(not_a_number);
    days.push_back(t);
  }

  void add_exceedance(std::size_t t, double value) {
    values.push_back(value);
    days.push_back(t);
    ++exceedances;
  }

  /// Adds a point for day t, unless the latest point is that day's already. Returns its index.
  int ensure_point(std::size_t t, double level) {
    if (times.empty() || times.back() != t) {
      times.push_back(t);
      levels.push_back(level);
      days_below.push_back(0);
    }
    return static_cast<int>(times.size()) - 1;
  }
};

}  // namespace gevchain::detail
