// This file takes block maxima or minima. It cuts dated readings into blocks of whole months, and
// finds each block's extremum and its coverage, which is also known as data completeness.
// `block_extrema` calls `form_blocks`, at the end of the file. The reader of gevchain-analyze
// prepares its own readings, and calls `cut_into_blocks`.
#pragma once

#include <gevchain/empirical/detail/readings.hpp>

#include <span>

namespace gevchain::detail {

/// This is the time that one block spans, cut into equal bins by which coverage is counted. A bin
/// is about one sampling interval long, but never shorter than a day. It counts no more readings
/// than are due in it, so that a burst of readings cannot make up for a gap elsewhere.
class block_period {
 public:
  block_period(std::chrono::year_month first, int months, const schedule& due)
      : begin_(std::chrono::sys_days(first / 1)),
        end_(std::chrono::sys_days((first + std::chrono::months(months)) / 1)),
        is_monthly_(due.is_monthly()),
        length_(is_monthly_ ? months : (end_ - begin_).count()) {
    constexpr std::int64_t day = 86400;
    const std::int64_t interval = is_monthly_ ? due.months() : due.interval.count();
    const std::int64_t bin_width = is_monthly_ ? interval : std::max(interval, day);
    bins_ = std::max<std::int64_t>(1, length_ / bin_width);
    due_per_bin_ = bin_width / interval;
    const std::int64_t idle_bins = due.weekdays_only ? weekend_days() : 0;
    due_in_all_ = (bins_ - idle_bins) * due_per_bin_;
  }

  std::chrono::sys_seconds begin() const { return begin_; }
  /// Returns the first moment after the block.
  std::chrono::sys_seconds end() const { return end_; }

  /// Returns the share of the readings that were due which are present. `sorted` must lie within
  /// the block. Readings at one and the same time count once.
  double coverage(std::span<const dated_value> sorted) const {
    std::int64_t present = 0;
    std::int64_t current_bin = -1;
    std::int64_t in_current_bin = 0;
    std::optional<std::chrono::sys_seconds> previous;
    for (const dated_value& reading : sorted) {
      if (!reading.counts_for_coverage || previous == reading.when) continue;
      previous = reading.when;
      const std::int64_t bin = bin_of(reading.when);
      if (bin != current_bin) {
        current_bin = bin;
        in_current_bin = 0;
      }
      ++in_current_bin;
      if (in_current_bin <= due_per_bin_) ++present;
    }
    return std::min(1.0, static_cast<double>(present) / static_cast<double>(due_in_all_));
  }

 private:
  std::int64_t bin_of(std::chrono::sys_seconds when) const {
    const std::int64_t elapsed =
        is_monthly_ ? (month_of(when) - month_of(begin_)).count() : (when - begin_).count();
    return elapsed * bins_ / length_;
  }

  std::int64_t weekend_days() const {
    std::int64_t count = 0;
    for (auto day = begin_; day < end_; day += std::chrono::days(1)) {
      if (is_weekend(day)) ++count;
    }
    return count;
  }

  std::chrono::sys_seconds begin_;
  std::chrono::sys_seconds end_;
  bool is_monthly_;
  std::int64_t length_;  // The unit is a month if `is_monthly_`, and otherwise a second.
  std::int64_t bins_ = 1;
  std::int64_t due_per_bin_ = 1;
  std::int64_t due_in_all_ = 1;
};

inline void check_block_options(const block_options& options) {
  const block_rule& rule = options.rule;
  check_probability("block_extrema", "min_coverage", options.min_coverage);
  check(rule.first.ok(), "block_extrema", "the first month", unsigned{rule.first}, "from 1 to 12");
  check(rule.last.ok(), "block_extrema", "the last month", unsigned{rule.last}, "from 1 to 12");
  const bool spans_year = rule.last + std::chrono::months(1) == rule.first;
  const bool divides_year = rule.length > 0 && 12 % rule.length == 0;
  check(rule.length == 0 || (spans_year && divides_year), "block_extrema", "the length",
        rule.length, "0, or a divisor of a rule's twelve months");
  check_at_least("block_extrema", "interval", options.interval.count(), 0);
  check_at_least("block_extrema", "the window's steps", options.window.steps, 1);
}

/// Puts readings in time order. Those that are in order already, or newest first, need no sort.
inline void sort_by_time(std::vector<dated_value>& data) {
  if (!data.empty() && data.front().when > data.back().when) std::reverse(data.begin(), data.end());
  const auto earlier = [](const dated_value& a, const dated_value& b) { return a.when < b.when; };
  if (!std::is_sorted(data.begin(), data.end(), earlier))
    std::sort(data.begin(), data.end(), earlier);
}

/// Returns the readings that lie within a block.
inline std::span<const dated_value> readings_within(const block_period& period,
                                                    const std::vector<dated_value>& sorted) {
  const auto is_before = [](const dated_value& reading, std::chrono::sys_seconds when) {
    return reading.when < when;
  };
  const auto first = std::lower_bound(sorted.begin(), sorted.end(), period.begin(), is_before);
  const auto last = std::lower_bound(first, sorted.end(), period.end(), is_before);
  return {first, last};
}

/// Finds the extremum and the coverage of the block that starts in the month `start`. Of equal
/// extrema it takes the earliest.
inline block_extremum extremum_of_block(std::chrono::year_month start,
                                        const std::vector<dated_value>& sorted, const schedule& due,
                                        const block_options& options) {
  const block_period period(start, options.rule.months(), due);
  const std::span<const dated_value> readings = readings_within(period, sorted);
  const double sign = options.kind == extremes::minima ? -1 : 1;
  block_extremum block{.year = options.rule.year_of(start).value_or(0),
                       .value = not_a_number,
                       .coverage = 0,
                       .when = period.begin()};
  for (const dated_value& reading : readings) {
    if (is_nan(reading.value)) continue;
    if (is_nan(block.value) || sign * reading.value > sign * block.value) {
      block.value = reading.value;
      block.when = reading.when;
    }
  }
  if (!is_nan(block.value)) block.coverage = period.coverage(readings);
  if (block.coverage < options.min_coverage) block.value = not_a_number;
  return block;
}

/// Returns the first month of the block that holds the first reading in season, if any is in
/// season. With reverse iterators it finds the last block.
template <class Iterator>
std::optional<std::chrono::year_month> start_of_first_block(Iterator first, Iterator last,
                                                            const block_rule& rule) {
  for (Iterator reading = first; reading != last; ++reading) {
    const auto start = rule.start_of(month_of(reading->when));
    if (start) return start;
  }
  return {};
}

/// Returns every block from the first to the last that holds a reading. Any window has been applied
/// to the readings already.
inline block_series cut_into_blocks(const std::vector<dated_value>& data, const schedule& due,
                                    const block_options& options) {
  block_series result{{}, due.interval};
  const auto first = start_of_first_block(data.begin(), data.end(), options.rule);
  const auto last = start_of_first_block(data.rbegin(), data.rend(), options.rule);
  if (!first || !last) return result;
  const std::chrono::months spacing(options.rule.spacing());
  for (std::chrono::months offset(0); offset <= *last - *first; offset += spacing)
    result.blocks.push_back(extremum_of_block(*first + offset, data, due, options));
  return result;
}

/// Does all that `block_extrema` does, for readings in any order.
inline block_series form_blocks(std::vector<dated_value> data, const block_options& options) {
  check_block_options(options);
  sort_by_time(data);
  const schedule due(data, options.interval);
  if (options.window.steps > 1) apply_window(data, due, options.window);
  return cut_into_blocks(data, due, options);
}

}  // namespace gevchain::detail
