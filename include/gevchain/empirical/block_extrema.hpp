// Block extrema from dated observations. Blocks are whole calendar months, so they cannot drift.
#pragma once

#include <gevchain/detail/series.hpp>
#include <gevchain/empirical/extremes.hpp>

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

namespace gevchain {

/// Which months of each year make a block. The default is the calendar year.
struct block_rule {
  std::chrono::month first = std::chrono::January;  ///< The block's first month.
  std::chrono::month last = std::chrono::December;  ///< Its last, which may lie past New Year.
  bool named_for_end = false;  ///< Whether it takes its last month's year, and not its first's.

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

  /// Returns the number of months in a block.
  constexpr int months() const { return static_cast<int>((last - first).count()) + 1; }

  /// Returns the year that names the block which holds `month`, or nothing if it is out of season.
  constexpr std::optional<int> year_of(std::chrono::year_month month) const {
    const std::chrono::months since_first = month.month() - first;
    if (since_first.count() >= months()) return {};
    return int{(month - since_first).year()} + (named_for_end && last < first ? 1 : 0);
  }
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
};

/// One block.
struct block_extremum {
  int year;                       ///< Its name.
  double value;                   ///< Its extremum; NaN for a gap.
  double coverage;                ///< The share of its intervals that have a value.
  std::chrono::sys_seconds when;  ///< The time of the extremum, if it has any value.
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

/// A `std::chrono::year_month_day`, or a time point of the system clock such as `sys_days`.
template <class T>
concept date_like = std::same_as<T, std::chrono::year_month_day> || requires(const T& t) {
  { std::chrono::floor<std::chrono::seconds>(t) } -> std::same_as<std::chrono::sys_seconds>;
};

namespace detail {

struct dated_value {
  std::chrono::sys_seconds when;
  double value;
};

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

/// One block's span, cut into the slots that coverage counts.
class block_span {
 public:
  block_span(std::chrono::year_month first, int months, std::chrono::seconds interval)
      : begin_(std::chrono::sys_days(first / 1)),
        end_(std::chrono::sys_days((first + std::chrono::months(months)) / 1)),
        monthly_(interval >= std::chrono::days(28)),
        length_(monthly_ ? months : (end_ - begin_).count()) {
    constexpr std::int64_t day = 86400;
    const std::int64_t width =
        monthly_ ? std::chrono::round<std::chrono::months>(interval).count() : interval.count();
    slots_ = std::max<std::int64_t>(1, length_ / (monthly_ ? width : std::max(width, day)));
    if (!monthly_) per_slot_ = std::max<std::int64_t>(1, day / width);
  }

  std::chrono::sys_seconds end() const { return end_; }
  std::int64_t slots() const { return slots_; }
  /// The readings that fill a slot, which is never shorter than a day.
  std::int64_t per_slot() const { return per_slot_; }

  std::int64_t slot_of(std::chrono::sys_seconds when) const {
    return (monthly_ ? (month_of(when) - month_of(begin_)).count() : (when - begin_).count()) *
           slots_ / length_;
  }

  static std::chrono::year_month month_of(std::chrono::sys_seconds when) {
    const std::chrono::year_month_day day(std::chrono::floor<std::chrono::days>(when));
    return day.year() / day.month();
  }

 private:
  std::chrono::sys_seconds begin_;
  std::chrono::sys_seconds end_;
  bool monthly_;
  std::int64_t length_;  // in months or in seconds
  std::int64_t slots_ = 1;
  std::int64_t per_slot_ = 1;
};

inline block_series form_blocks(std::vector<dated_value> data, const block_options& options) {
  const block_rule& rule = options.rule;
  check_probability("block_extrema", "min_coverage", options.min_coverage);
  check(rule.first.ok(), "block_extrema", "the first month", unsigned{rule.first}, "from 1 to 12");
  check(rule.last.ok(), "block_extrema", "the last month", unsigned{rule.last}, "from 1 to 12");
  check_at_least("block_extrema", "interval", options.interval.count(), 0);
  if (!data.empty() && data.front().when > data.back().when) std::reverse(data.begin(), data.end());
  const auto earlier = [](const dated_value& a, const dated_value& b) { return a.when < b.when; };
  if (!std::is_sorted(data.begin(), data.end(), earlier))
    std::sort(data.begin(), data.end(), earlier);

  block_series result{{}, options.interval.count() > 0 ? options.interval : usual_interval(data)};
  const double sign = options.kind == extremes::minima ? -1 : 1;
  for (auto next = data.begin(); next != data.end();) {
    const std::chrono::year_month month = block_span::month_of(next->when);
    const std::optional<int> year = rule.year_of(month);
    if (!year) {
      ++next;
      continue;
    }
    const block_span span(month - (month.month() - rule.first), rule.months(), result.interval);
    block_extremum b{*year, not_a_number, 0, {}};
    std::int64_t filled = 0;
    std::int64_t room = 0;
    std::optional<std::chrono::sys_seconds> previous;
    for (std::int64_t slot = -1; next != data.end() && next->when < span.end(); ++next) {
      if (is_nan(next->value)) continue;
      if (const std::int64_t here = span.slot_of(next->when); here != std::exchange(slot, here))
        room = span.per_slot();
      if (std::exchange(previous, next->when) != next->when && room-- > 0) ++filled;
      if (sign * next->value <= sign * b.value) continue;
      b.value = next->value;
      b.when = next->when;
    }
    b.coverage = static_cast<double>(filled) / static_cast<double>(span.slots() * span.per_slot());
    if (b.coverage < options.min_coverage) b.value = not_a_number;
    while (!result.blocks.empty() && result.blocks.back().year + 1 < b.year) {
      result.blocks.push_back({result.blocks.back().year + 1, not_a_number, 0, {}});
    }
    result.blocks.push_back(b);
  }
  return result;
}

}  // namespace detail

/// Finds the maximum or minimum of each block of dated observations. A block with too little
/// coverage becomes a gap, so that it cannot pass for a mild extreme.
/// @param dates A range of `date_like` values, in any order.
/// @param values The value at each date, or NaN where it is missing.
/// @param options The months of a block, the kind of extreme and the coverage that a block needs.
/// @return The consecutive blocks. Minima are not negated.
/// @throws std::invalid_argument if the two sizes differ, a value is infinite, a date is not in the
///   calendar or the interval is negative.
/// @throws std::domain_error if `min_coverage` is not in [0, 1], or a month of the rule is invalid.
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
      data.push_back({std::chrono::sys_days(when), value});
    } else {
      data.push_back({std::chrono::floor<std::chrono::seconds>(when), value});
    }
  }
  return detail::form_blocks(std::move(data), options);
}

}  // namespace gevchain
