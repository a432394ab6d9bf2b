// Dated readings in time order: how often they come, and windows over them.
#pragma once

#include <gevchain/detail/series.hpp>
#include <gevchain/empirical/blocks.hpp>

#include <algorithm>
#include <numeric>
#include <utility>

namespace gevchain::detail {

struct dated_value {
  std::chrono::sys_seconds when;
  double value;
  bool counts;  // towards coverage
};

inline std::chrono::year_month month_of(std::chrono::sys_seconds when) {
  const std::chrono::year_month_day day(std::chrono::floor<std::chrono::days>(when));
  return day.year() / day.month();
}

inline bool is_weekend(std::chrono::sys_seconds when) {
  return std::chrono::weekday(std::chrono::floor<std::chrono::days>(when)).iso_encoding() > 5;
}

template <class T>
T lower_median(std::vector<T> values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// Finds the usual time between readings. Those within a day are often at uneven hours, so their
/// number in a day is a better guide than their spacing.
inline std::chrono::seconds usual_interval(const std::vector<dated_value>& sorted) {
  constexpr std::chrono::seconds day = std::chrono::days(1);
  const auto day_of = [&](std::size_t i) {
    return std::chrono::floor<std::chrono::days>(sorted[i].when);
  };
  std::vector<std::chrono::seconds> steps;
  std::vector<int> in_day{1};
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (sorted[i].when == sorted[i - 1].when) continue;
    steps.push_back(sorted[i].when - sorted[i - 1].when);
    if (day_of(i) > day_of(i - 1)) in_day.push_back(0);
    ++in_day.back();
  }
  const std::chrono::seconds spacing = steps.empty() ? day : lower_median(std::move(steps));
  return spacing < day ? day / lower_median(std::move(in_day)) : spacing;
}

/// How often readings are expected.
struct schedule {
  schedule(const std::vector<dated_value>& sorted, std::chrono::seconds given)
      : interval(given.count() > 0 ? given : usual_interval(sorted)) {
    if (interval > std::chrono::days(1)) return;
    std::size_t days = 0;
    std::size_t at_weekends = 0;
    std::optional<std::chrono::sys_days> last;
    for (const dated_value& reading : sorted) {
      const auto day = std::chrono::floor<std::chrono::days>(reading.when);
      if (is_nan(reading.value) || std::exchange(last, day) == day) continue;
      ++days;
      at_weekends += is_weekend(day) ? 1 : 0;
    }
    // A market may open on the odd Saturday.
    weekdays_only = days >= 20 && 50 * at_weekends < days;
  }

  bool is_monthly() const { return interval >= std::chrono::days(28); }
  std::int64_t months() const { return std::chrono::round<std::chrono::months>(interval).count(); }

  /// Whether b is the reading that is due after a.
  bool follows(std::chrono::sys_seconds a, std::chrono::sys_seconds b) const {
    if (is_monthly()) return (month_of(b) - month_of(a)).count() == months();
    if (2 * (b - a) < 3 * interval) return true;
    // A weekend, with a holiday on either side of it, breaks no run of working days.
    return weekdays_only && interval == std::chrono::days(1) && b - a <= std::chrono::days(5);
  }

  std::chrono::seconds interval;
  bool weekdays_only = false;
};

/// Replaces each reading by the window that ends with it.
inline void apply_window(std::vector<dated_value>& sorted, const schedule& due,
                         const running_window& window) {
  if (due.weekdays_only)
    std::erase_if(sorted,
                  [](const dated_value& r) { return is_nan(r.value) && is_weekend(r.when); });
  const auto steps = static_cast<std::size_t>(window.steps);
  std::vector<double> run;  // the unbroken readings so far
  std::optional<std::chrono::sys_seconds> last;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    dated_value& reading = sorted[i];
    if (last && 2 * (reading.when - *last) < due.interval) {
      raise_invalid("block_extrema",
                    "a window needs evenly spaced readings, but two in " +
                        std::to_string(int{month_of(*last).year()}) +
                        " are less than half an interval apart: keep one reading in each interval, "
                        "or take the years of each spacing apart");
    }
    if (is_nan(reading.value) || (last && !due.follows(*last, reading.when))) run.clear();
    if (!is_nan(reading.value)) run.push_back(reading.value);
    last = reading.when;
    reading.value = not_a_number;
    reading.counts = false;
    if (run.size() < steps) continue;
    // Each sum is taken afresh, so that equal windows give equal values.
    reading.value = std::accumulate(run.end() - window.steps, run.end(), 0.0) /
                    (window.is_sum ? 1 : window.steps);
    for (std::size_t k = 0; k < (run.size() == steps ? steps : 1); ++k) sorted[i - k].counts = true;
  }
}

}  // namespace gevchain::detail
