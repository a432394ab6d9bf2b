// The times that number consecutive blocks, and their names.
#pragma once

#include <algorithm>
#include <chrono>
#include <string>

namespace analyze {

/// Blocks a year apart are numbered by their year. Months and quarters are counted from the year 0,
/// and days from 1970-01-01.
struct block_calendar {
  int per_year = 1;
  int first_month = 1;  // of a year's first block

  static constexpr block_calendar days() { return {365, 1}; }
  bool is_daily() const { return per_year == 365; }

  /// "year", "quarter", "month" or "day".
  std::string unit() const {
    return is_daily() ? "day" : per_year == 1 ? "year" : per_year == 4 ? "quarter" : "month";
  }

  /// The time of the block that starts in this month.
  long time_of(long year, int month) const { return year * per_year + (month - 1) * per_year / 12; }

  /// The month in which a block starts, counted from the year 0.
  long month_of(long time) const {
    if (!is_daily()) return time * (12 / per_year) + first_month - 1;
    const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(time))};
    return 12L * int{day.year()} + unsigned{day.month()} - 1;
  }

  /// The time of the last block that starts in this year.
  long last_of(long year) const {
    if (!is_daily()) return year * per_year + per_year - 1;
    const std::chrono::year held(static_cast<int>(std::clamp(year, -30'000L, 30'000L)));
    return std::chrono::sys_days(held / 12 / 31).time_since_epoch().count();
  }

  /// A time as a place on an axis of years.
  double in_years(double time) const {
    return is_daily() ? 1970 + time / 365.2425 : time / per_year;
  }

  /// Such as "2001", or for a month or a quarter its first month, "2001-04", or "2001-04-30".
  std::string name(long time) const {
    const auto then = [](long part) { return (part < 10 ? "-0" : "-") + std::to_string(part); };
    if (per_year == 1) return std::to_string(time);
    if (!is_daily())
      return std::to_string(time / per_year) + then(time % per_year * 12 / per_year + first_month);
    const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(time))};
    return std::to_string(int{day.year()}) + then(unsigned{day.month()}) +
           then(unsigned{day.day()});
  }
};

}  // namespace analyze
