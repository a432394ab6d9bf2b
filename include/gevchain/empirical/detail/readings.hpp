// This file prepares dated readings for the method of block maxima. It estimates their sampling
// interval, and takes trailing moving sums or means, as for a 5-day rainfall or a 7-day low flow.
// form_blocks.hpp calls it, and so does the reader of gevchain-analyze. Every vector that is named
// `sorted` is in time order.
#pragma once

#include <gevchain/detail/series.hpp>
#include <gevchain/empirical/blocks.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace gevchain::detail {

/// This is one reading of a time series. Its value is NaN if it is missing.
struct dated_value {
  std::chrono::sys_seconds when;
  double value;
  /// A reading counts if it has a value, or if it is part of a complete moving window.
  bool counts_for_coverage;
};

inline std::chrono::sys_days day_of(std::chrono::sys_seconds when) {
  return std::chrono::floor<std::chrono::days>(when);
}

inline std::chrono::year_month month_of(std::chrono::sys_seconds when) {
  const std::chrono::year_month_day day(day_of(when));
  return day.year() / day.month();
}

inline bool is_weekend(std::chrono::sys_seconds when) {
  return std::chrono::weekday(day_of(when)).iso_encoding() > 5;
}

/// Returns the middle value, or the lesser of the two in the middle. There must be at least one.
template <class T>
T lower_median(std::vector<T> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Estimates the sampling interval as the median time between readings. Readings within a day are
/// often at uneven hours, so for those it divides a day by their median number in a day.
inline std::chrono::seconds sampling_interval(const std::vector<dated_value>& sorted) {
  constexpr std::chrono::seconds day = std::chrono::days(1);
  std::vector<std::chrono::seconds> spacings;
  std::vector<int> daily_counts{1};
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const std::chrono::sys_seconds previous = sorted[i - 1].when;
    const std::chrono::sys_seconds current = sorted[i].when;
    if (current == previous) continue;
    spacings.push_back(current - previous);
    if (day_of(current) > day_of(previous)) daily_counts.push_back(0);
    ++daily_counts.back();
  }
  if (spacings.empty()) return day;
  const std::chrono::seconds spacing = lower_median(std::move(spacings));
  return spacing < day ? day / lower_median(std::move(daily_counts)) : spacing;
}

/// Returns whether the series leaves out weekends, as a market's prices do. That takes 20 days with
/// a value. Under 2% of them may fall at weekends, because a market may open on the odd Saturday.
inline bool skips_weekends(const std::vector<dated_value>& sorted) {
  std::size_t days = 0;
  std::size_t weekend_days = 0;
  std::optional<std::chrono::sys_days> previous_day;
  for (const dated_value& reading : sorted) {
    const std::chrono::sys_days day = day_of(reading.when);
    if (is_nan(reading.value) || previous_day == day) continue;
    previous_day = day;
    ++days;
    if (is_weekend(day)) ++weekend_days;
  }
  return days >= 20 && 50 * weekend_days < days;
}

/// A schedule says when readings are due: at what interval, and whether at weekends too.
struct schedule {
  /// If `given_interval` is 0, the interval is estimated from the readings.
  schedule(const std::vector<dated_value>& sorted, std::chrono::seconds given_interval)
      : interval(given_interval.count() > 0 ? given_interval : sampling_interval(sorted)),
        weekdays_only(interval <= std::chrono::days(1) && skips_weekends(sorted)) {}

  /// Returns whether the interval is counted in calendar months, whose lengths differ.
  bool is_monthly() const { return interval >= std::chrono::days(28); }
  /// Returns the interval to the nearest whole month.
  std::int64_t months() const { return std::chrono::round<std::chrono::months>(interval).count(); }

  /// Returns whether no reading was due between these two.
  bool are_consecutive(std::chrono::sys_seconds earlier, std::chrono::sys_seconds later) const {
    if (is_monthly()) return (month_of(later) - month_of(earlier)).count() == months();
    const std::chrono::seconds spacing = later - earlier;
    if (2 * spacing < 3 * interval) return true;
    // A weekend, with a holiday on either side of it, breaks no run of working days.
    return weekdays_only && interval == std::chrono::days(1) && spacing <= std::chrono::days(5);
  }

  std::chrono::seconds interval;
  bool weekdays_only;
};

/// Throws if two readings lie so close that a window would count one interval twice.
inline void check_window_spacing(std::chrono::sys_seconds earlier, std::chrono::sys_seconds later,
                                 const schedule& due) {
  if (2 * (later - earlier) >= due.interval) return;
  raise_invalid("block_extrema",
                "a window needs evenly spaced readings, but two in " +
                    std::to_string(int{month_of(earlier).year()}) +
                    " are less than half an interval apart: keep one reading in each interval, "
                    "or take the years of each spacing apart");
}

/// Returns the sum or the mean of the last `window.steps` values. Each sum is taken afresh, and is
/// not updated from the one before, so that equal windows give exactly equal values.
inline double trailing_window_value(const std::vector<double>& values,
                                    const running_window& window) {
  const double sum = std::accumulate(values.end() - window.steps, values.end(), 0.0);
  return window.is_sum ? sum : sum / window.steps;
}

/// Replaces each value by the sum or the mean of the window that ends with it, or by NaN if that
/// window is incomplete. Afterwards only the readings in a complete window count for coverage.
inline void apply_window(std::vector<dated_value>& sorted, const schedule& due,
                         const running_window& window) {
  if (due.weekdays_only) {
    // An empty row for a weekend must not break a run of working days.
    std::erase_if(sorted,
                  [](const dated_value& r) { return is_nan(r.value) && is_weekend(r.when); });
  }
  const auto steps = static_cast<std::size_t>(window.steps);
  std::vector<double> run;  // This holds the original values since the last gap.
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    dated_value& reading = sorted[i];
    if (i > 0) {
      const std::chrono::sys_seconds previous = sorted[i - 1].when;
      check_window_spacing(previous, reading.when, due);
      if (!due.are_consecutive(previous, reading.when)) run.clear();
    }
    if (is_nan(reading.value)) {
      run.clear();
    } else {
      run.push_back(reading.value);
    }

    const bool is_complete = run.size() >= steps;
    reading.value = is_complete ? trailing_window_value(run, window) : not_a_number;
    reading.counts_for_coverage = is_complete;
    if (run.size() == steps) {
      // The first complete window of a run also covers the readings that led up to it.
      for (std::size_t k = 1; k < steps; ++k) sorted[i - k].counts_for_coverage = true;
    }
  }
}

}  // namespace gevchain::detail
