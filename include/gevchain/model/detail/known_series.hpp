// What is known of each block of a model's series.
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
  std::ptrdiff_t censored() const {
    return std::count_if(bounds.begin(), bounds.end(),
                         [](const censored_block& block) { return block.is_censored(); });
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

  /// Turns minima into maxima and back if `sign` is negative.
  known_series times(double sign) && {
    if (sign < 0) {
      for (double& value : values) value = -value;
      for (censored_block& block : bounds) block = -block;
    }
    return std::move(*this);
  }

  /// The series with a stand-in for each censored block, for starting values and the scale of a
  /// prior. A block with one bound borrows a value beyond it from another block, if there is any.
  /// A long run of blocks at the bound itself would make the series look too narrow.
  std::vector<double> typical() const {
    std::vector<double> y = values;
    for (double& value : y) value = std::max(value, threshold);
    if (bounds.empty()) return y;
    for (std::size_t t = 0; t < bounds.size(); ++t) {
      const double middle = bounds[t].lower() / 2 + bounds[t].upper() / 2;
      if (bounds[t].is_censored() && is_finite(middle)) y[t] = middle;
    }
    std::vector<double> sorted = without_missing(y);
    std::sort(sorted.begin(), sorted.end());
    double turn = 0;
    for (std::size_t t = 0; t < bounds.size(); ++t) {
      const censored_block& block = bounds[t];
      if (!is_nan(y[t]) || block.is_missing()) continue;
      const auto first = std::lower_bound(sorted.begin(), sorted.end(), block.lower());
      const auto count = std::upper_bound(first, sorted.end(), block.upper()) - first;
      turn = std::fmod(turn + 0.618034, 1.0);  // the golden ratio spreads the loans evenly
      y[t] = count > 0 ? first[static_cast<std::ptrdiff_t>(turn * static_cast<double>(count))]
                       : (is_finite(block.lower()) ? block.lower() : block.upper());
    }
    return y;
  }
};

}  // namespace gevchain::detail
