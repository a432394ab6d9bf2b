// What a block is, how blocks are formed, and what forming them gives. Blocks are whole calendar
// months, so they cannot drift.
#pragma once

#include <gevchain/empirical/extremes.hpp>

#include <chrono>
#include <optional>
#include <vector>

namespace gevchain {

/// Which months of each year make a block. The default is the calendar year.
struct block_rule {
  std::chrono::month first = std::chrono::January;  ///< The block's first month.
  std::chrono::month last = std::chrono::December;  ///< Its last, which may lie past New Year.
  bool named_for_end = false;  ///< Whether it takes its last month's year, and not its first's.
  int length = 0;              ///< If not 0, the twelve months are cut into blocks of this many.

  /// Returns the rule for twelve months from `first`, named for the year in which they start.
  static constexpr block_rule year_from(std::chrono::month first) {
    return {first, first - std::chrono::months(1)};
  }
  /// Returns the rule for October to September, named for the year in which the block ends.
  static constexpr block_rule water_year() {
    return {std::chrono::October, std::chrono::September, true};
  }
  /// Returns the rule for the months from `first` to `last`, such as December to February. A season
  /// is named for the year in which it starts.
  static constexpr block_rule season(std::chrono::month first, std::chrono::month last) {
    return {first, last};
  }

  /// Returns the rule by which every month is a block.
  static constexpr block_rule monthly() {
    return {std::chrono::January, std::chrono::December, false, 1};
  }
  /// Returns the rule for four blocks a year, one of which starts in the month `first`.
  static constexpr block_rule quarterly(std::chrono::month first = std::chrono::January) {
    return {first, first - std::chrono::months(1), false, 3};
  }

  /// Returns the number of months in a block.
  constexpr int months() const {
    return length > 0 ? length : static_cast<int>((last - first).count()) + 1;
  }

  /// Returns the number of months from the start of one block to that of the next.
  constexpr int spacing() const { return length > 0 ? length : 12; }

  /// Returns the first month of the block which holds `month`, or nothing if it is out of season.
  constexpr std::optional<std::chrono::year_month> start_of(std::chrono::year_month month) const {
    const std::chrono::months into_block = (month.month() - first) % spacing();
    if (into_block.count() >= months()) return {};
    return month - into_block;
  }

  /// Returns the year that names the block which holds `month`, or nothing if it is out of season.
  constexpr std::optional<int> year_of(std::chrono::year_month month) const {
    const auto start = start_of(month);
    if (!start) return {};
    return int{(*start + std::chrono::months(named_for_end ? months() - 1 : 0)).year()};
  }
};

/// A mean or a sum over consecutive readings, which is taken before the extremum. A window belongs
/// to the block of its last reading, and has no value if any of its readings is missing.
struct running_window {
  int steps = 1;        ///< The number of readings.
  bool is_sum = false;  ///< Whether they are added up, and not averaged.

  /// Returns the window for the mean of `steps` readings, as in a 7-day low flow.
  static constexpr running_window mean_over(int steps) { return {steps, false}; }
  /// Returns the window for the sum of `steps` readings, as in a 5-day rainfall.
  static constexpr running_window sum_over(int steps) { return {steps, true}; }
};

/// How to form blocks.
struct block_options {
  block_rule rule{};                 ///< The months of a block.
  extremes kind = extremes::maxima;  ///< Minima come back as they are, not negated.
  double min_coverage = 0.9;         ///< A block with less becomes a gap.
  /// The time between observations, by which coverage is counted. With 0, it is the median spacing
  /// of the dates; if that is under a day, it is a day divided by the median number of readings in
  /// a day. An interval of 28 days or more is counted in calendar months.
  std::chrono::seconds interval{0};
  running_window window{};  ///< A reading counts for coverage only if it is in a whole window.
};

/// One block.
struct block_extremum {
  int year;                       ///< Its name, which blocks shorter than a year share.
  double value;                   ///< Its extremum; NaN for a gap.
  double coverage;                ///< The share of its intervals that have a value.
  std::chrono::sys_seconds when;  ///< The time of the extremum; without any value, its start.
};

/// Consecutive blocks, from the first to the last that holds a date.
struct block_series {
  std::vector<block_extremum> blocks;  ///< Gaps too, with the coverage that made them so.
  std::chrono::seconds interval;       ///< The interval by which coverage was counted.

  /// Returns the extrema as a series, ready to fit.
  std::vector<double> values() const {
    std::vector<double> y;
    y.reserve(blocks.size());
    for (const block_extremum& b : blocks) y.push_back(b.value);
    return y;
  }
};

}  // namespace gevchain
