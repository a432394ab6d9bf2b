// Whether a series stands in the order of its values, and not in that of time.
#pragma once

#include <gevchain/detail/series.hpp>

#include <algorithm>

namespace gevchain {
namespace detail {

/// Whether values, of which no two neighbours are equal, rise but for a few.
inline bool mostly_rises(const std::vector<double>& y) {
  std::vector<double> ends;  // the least last value of a rising subsequence of each length
  std::ptrdiff_t falls = 0;
  for (std::size_t t = 0; t < y.size(); ++t) {
    const auto place = std::lower_bound(ends.begin(), ends.end(), y[t]);
    (place == ends.end() ? ends.emplace_back() : *place) = y[t];
    falls += t > 0 && y[t] < y[t - 1] ? 1 : 0;
  }
  // Under strong dependence, fewer than eight values may well rise by chance.
  const std::ptrdiff_t spare = std::ssize(y) - 8;
  return 5 * (std::ssize(y) - std::ssize(ends)) <= spare || 7 * falls <= spare;
}

}  // namespace detail

/// Tells whether a series is sorted, or nearly, as tables in textbooks often are. Its order then
/// says nothing of dependence or of a trend. A trend of over one scale for each block looks the
/// same.
/// @param values The series, in which NaN marks a missing block. Equal neighbours count once.
/// @return Whether, beyond the first eight values, at most a fifth are out of place or at most a
///   seventh step the wrong way, in rising or in falling order.
/// @throws std::invalid_argument if a value is infinite.
template <series_like S>
bool is_in_rank_order(const S& values) {
  std::vector<double> y = detail::without_missing(detail::to_vector("is_in_rank_order", values));
  y.erase(std::unique(y.begin(), y.end()), y.end());
  if (detail::mostly_rises(y)) return true;
  std::reverse(y.begin(), y.end());
  return detail::mostly_rises(y);
}

}  // namespace gevchain
