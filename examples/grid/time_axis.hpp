// From time steps to blocks.
#pragma once

#include <array>
#include <cmath>

#include "calendar.hpp"
#include "read/calendar.hpp"

namespace grid {

struct time_step {
  double day;                   // the middle of its bounds, or else its stamp
  double length;                // of its bounds, in days; 0 without any
  double stamp = std::nan("");  // beside its bounds; NaN without any

  bool has_bounds() const { return length > 0 || !std::isnan(stamp); }
};

struct block_settings {
  std::string block;  // as --block gives it; empty for calendar years
  double min_coverage = 0.9;
  double interval_hours = 0;  // 0 for the usual time between the steps
};

/// Consecutive blocks, from the first to the last that is not dropped.
struct time_axis {
  analyze::block_calendar calendar;
  long first = 1;           // the time of the first block
  std::size_t blocks = 0;   // absent ones included
  std::vector<long> block;  // of each step; -1 for one that is not used
  // The next two are empty where each step is a block.
  std::vector<double> weight;  // what each step adds to its block's coverage
  std::vector<double> needed;  // the weight that each block needs
  std::vector<std::string> notes;
  /// Whether the first and the last block are steps without bounds, and so may be part years.
  std::array<bool, 2> unchecked_ends{};
  // The --block that gives blocks of the same months, and what it adds to their times.
  std::string rule;
  long rule_offset = 0;

  bool forms_blocks() const { return !needed.empty(); }
  std::string name(std::size_t t) const { return calendar.name(first + static_cast<long>(t)); }
  long year(std::size_t t) const { return (first + static_cast<long>(t)) / calendar.per_year; }
};

/// Whether the steps lie about a year apart, or there is only one.
bool are_yearly(const std::vector<time_step>& steps);

/// Steps about a year apart are blocks themselves, and closer ones are grouped into blocks. Throws
/// if two steps fall on one time, or two yearly ones in one year.
time_axis make_time_axis(const std::vector<time_step>& given, const cf_calendar& calendar,
                         const block_settings& settings);

}  // namespace grid
