// What is known of each block of a model's series. A `specification` holds one. Most series have
// only exact and missing blocks, so the bounds are stored only where a block is censored.
#pragma once

#include <gevchain/chain/censored_block.hpp>
#include <gevchain/detail/indexing.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

namespace gevchain::detail {

/// Equality, with NaN equal to NaN.
inline bool are_same(std::span<const double> a, std::span<const double> b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return x == y || (is_nan(x) && is_nan(y)); });
}

/// The series that is fitted, which also serves as a view of its blocks.
struct known_series {
  std::vector<double> values;            // NaN where missing or censored
  std::vector<censored_block> bounds{};  // of every block; empty unless one is censored
  double threshold = -inf;               // a value at or below it says only that it is so

  /// A checked copy of either kind of series.
  template <any_series S>
  static known_series of(const char* function, const S& series) {
    if constexpr (series_like<S>) {
      return {to_vector(function, series)};
    } else {
      known_series known{{}, to_blocks(function, series)};
      known.values = exact_values(known.bounds);
      if (known.censored() == 0) known.bounds.clear();
      return known;
    }
  }

  std::size_t size() const { return values.size(); }
  censored_block operator[](std::size_t t) const {
    if (!bounds.empty()) return bounds[t];
    return values[t] <= threshold ? censored_block::below(threshold) : unchecked_block(values[t]);
  }
  bool is_missing(std::integral auto t) const {
    return bounds.empty() ? is_nan(values[to_size(t)]) : bounds[to_size(t)].is_missing();
  }

  // The numbers of censored and of exact blocks.
  std::ptrdiff_t censored() const {
    return std::count_if(bounds.begin(), bounds.end(),
                         [](const censored_block& block) { return block.is_censored(); });
  }

  std::ptrdiff_t exact() const {
    return std::count_if(values.begin(), values.end(), [](double value) { return !is_nan(value); });
  }

  /// Whether all blocks that are not missing have the same bounds.
  bool are_all_alike() const {
    std::vector<censored_block> known = bounds;
    std::erase(known, censored_block());
    return std::adjacent_find(known.begin(), known.end(), std::not_equal_to()) == known.end();
  }

  bool operator==(const known_series& other) const {
    return are_same(values, other.values) && bounds == other.bounds && threshold == other.threshold;
  }

  /// The series with a stand-in for each censored block, for starting values and the scale of a
  /// prior. That is the middle of a block with two bounds, and the threshold for a day short of it.
  std::vector<double> with_stand_ins() const {
    std::vector<double> y = values;
    for (double& value : y) value = std::max(value, threshold);
    if (bounds.empty()) return y;
    for (std::size_t t = 0; t < bounds.size(); ++t) {
      if (bounds[t].is_censored() && bounds[t].is_bounded())
        y[t] = bounds[t].lower() / 2 + bounds[t].upper() / 2;
    }
    impute_open_blocks(y);
    return y;
  }

 private:
  /// Gives each block with one bound the value of another block that lies beyond that bound, as in
  /// hot-deck imputation. A long stretch at the bound itself would make the series look too narrow,
  /// so the bound serves only where there is no such donor.
  void impute_open_blocks(std::vector<double>& y) const {
    std::vector<double> donors = without_missing(y);
    std::sort(donors.begin(), donors.end());
    double place = 0;  // steps of the golden ratio spread it evenly over [0, 1)
    for (std::size_t t = 0; t < bounds.size(); ++t) {
      const censored_block& block = bounds[t];
      if (!is_nan(y[t]) || block.is_missing()) continue;
      const auto first = std::lower_bound(donors.begin(), donors.end(), block.lower());
      const auto count = std::upper_bound(first, donors.end(), block.upper()) - first;
      place = std::fmod(place + 0.618034, 1.0);
      if (count > 0) {
        y[t] = first[static_cast<std::ptrdiff_t>(place * static_cast<double>(count))];
      } else {
        y[t] = is_finite(block.lower()) ? block.lower() : block.upper();
      }
    }
  }
};

/// Turns minima into maxima, or maxima into minima.
inline known_series negated(known_series series) {
  for (double& value : series.values) value = -value;
  for (censored_block& block : series.bounds) block = -block;
  return series;
}

}  // namespace gevchain::detail
