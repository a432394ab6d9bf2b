// Block extrema from dated observations.
#pragma once

#include <gevchain/empirical/detail/form_blocks.hpp>

namespace gevchain {

/// A `std::chrono::year_month_day`, or a time point of the system clock such as `sys_days`.
template <class T>
concept date_like = std::same_as<T, std::chrono::year_month_day> || requires(const T& t) {
  { std::chrono::floor<std::chrono::seconds>(t) } -> std::same_as<std::chrono::sys_seconds>;
};

/// Finds the maximum or minimum of each block of dated observations. A block with too little
/// coverage becomes a gap, so that it cannot pass for a mild extreme.
/// @param dates A range of `date_like` values, in any order.
/// @param values The value at each date, or NaN where it is missing.
/// @param options The months of a block, the kind of extreme, the coverage that a block needs, and
///   any running mean or sum.
/// @return The consecutive blocks. Minima are not negated.
/// @throws std::invalid_argument if the two sizes differ, a value is infinite, a date is not in the
///   calendar, the interval is negative, or a window has no steps or meets readings that are less
///   than half an interval apart.
/// @throws std::domain_error if `min_coverage` is not in [0, 1], or the rule is invalid.
template <detail::indexed_range Dates, series_like S>
requires date_like<detail::element_t<Dates>> block_series
block_extrema(const Dates& dates, const S& values, const block_options& options = {}) {
  const detail::series_view<S> y("block_extrema", values);
  if (std::ranges::size(dates) != y.size()) {
    detail::raise_invalid("block_extrema", "there are " + std::to_string(std::ranges::size(dates)) +
                                               " dates, but " + std::to_string(y.size()) +
                                               " values");
  }
  std::vector<detail::dated_value> data;
  data.reserve(y.size());
  for (const auto& when : dates) {
    const auto value = static_cast<double>(detail::observation("block_extrema", y, data.size()));
    if constexpr (std::same_as<detail::element_t<Dates>, std::chrono::year_month_day>) {
      if (!when.ok())
        detail::raise_invalid("block_extrema", "dates[" + std::to_string(data.size()) +
                                                   "] is not a day of the calendar");
      data.push_back({std::chrono::sys_days(when), value, !detail::is_nan(value)});
    } else {
      data.push_back(
          {std::chrono::floor<std::chrono::seconds>(when), value, !detail::is_nan(value)});
    }
  }
  return detail::form_blocks(std::move(data), options);
}

}  // namespace gevchain
