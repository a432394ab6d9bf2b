// The extremal index straight from a series.
#pragma once

#include <gevchain/detail/series.hpp>
#include <gevchain/detail/whole_number.hpp>

#include <algorithm>

namespace gevchain {

namespace detail {

/// The number of observed days from each exceedance to the next.
template <series_like S>
std::vector<double> waiting_times(const char* function, const S& values, double threshold) {
  check_finite(function, "threshold", threshold);
  std::vector<double> waits;
  std::ptrdiff_t exceedances = 0;
  double days = 0;
  for (const double value : without_missing(to_vector(function, values))) {
    ++days;
    if (value <= threshold) continue;
    if (exceedances++ > 0) waits.push_back(days);
    days = 0;
  }
  check_at_least(function, "the number of exceedances", exceedances, 2);
  return waits;
}

}  // namespace detail

/// Estimates the extremal index as the number of clusters over the number of exceedances. Missing
/// days are left out, so that their neighbours count as consecutive.
/// @param values The series, in which NaN marks a missing day. Negate it for minima.
/// @param threshold The level that an exceedance lies strictly above.
/// @param run The number of days in a row at or below the threshold that end a cluster.
/// @return The estimate, which is at most 1.
/// @throws std::domain_error if `threshold` is not finite.
/// @throws std::invalid_argument if `run` is not a whole number from 1, or the series holds an
///   infinity or fewer than two exceedances.
template <series_like S>
double runs_extremal_index(const S& values, double threshold, whole_number run = 1) {
  const auto quiet = static_cast<double>(run.at_least(1, "runs_extremal_index", "run"));
  const auto waits = detail::waiting_times("runs_extremal_index", values, threshold);
  const auto breaks =
      std::count_if(waits.begin(), waits.end(), [=](double w) { return w > quiet; });
  return static_cast<double>(breaks + 1) / static_cast<double>(waits.size() + 1);
}

/// Estimates the extremal index from the first two moments of the times between exceedances, by
/// Ferro and Segers's method, which needs no run length. Missing days are left out.
/// @param values The series, in which NaN marks a missing day. Negate it for minima.
/// @param threshold The level that an exceedance lies strictly above.
/// @return The estimate, which is at most 1.
/// @throws std::domain_error if `threshold` is not finite.
/// @throws std::invalid_argument if the series holds an infinity or fewer than two exceedances.
template <series_like S>
double intervals_extremal_index(const S& values, double threshold) {
  const auto waits = detail::waiting_times("intervals_extremal_index", values, threshold);
  double first = 0;
  double second = 0;
  for (const double wait : waits) {
    first += wait - 1;
    second += (wait - 1) * (wait - 2);
  }
  // Where no wait is longer than two days, the plain moments serve, and they always give 1.
  if (second == 0) return 1;
  return std::min(1.0, 2 * first * first / (static_cast<double>(waits.size()) * second));
}

}  // namespace gevchain
