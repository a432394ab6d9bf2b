// The times that number consecutive blocks, and their names.
#pragma once

#include <string>

namespace analyze {

/// Blocks a year apart are numbered by their year. Shorter ones are counted from the year 0.
struct block_calendar {
  int per_year = 1;
  int first_month = 1;  // of a year's first block

  /// "year", "quarter" or "month".
  std::string unit() const { return per_year == 1 ? "year" : per_year == 4 ? "quarter" : "month"; }

  /// The time of the block that starts in this month.
  long time_of(long year, int month) const { return year * per_year + (month - 1) * per_year / 12; }

  /// Such as "2001", or for a shorter block its first month, "2001-04".
  std::string name(long time) const {
    if (per_year == 1) return std::to_string(time);
    const long month = time % per_year * 12 / per_year + first_month;
    return std::to_string(time / per_year) + (month < 10 ? "-0" : "-") + std::to_string(month);
  }
};

}  // namespace analyze
