// From readings to each block's extremum and coverage.
#pragma once

#include <gevchain/empirical/detail/readings.hpp>

namespace gevchain::detail {

/// One block's span, cut into the slots that coverage counts.
class block_span {
 public:
  block_span(std::chrono::year_month first, int months, const schedule& due)
      : begin_(std::chrono::sys_days(first / 1)),
        end_(std::chrono::sys_days((first + std::chrono::months(months)) / 1)),
        monthly_(due.is_monthly()),
        length_(monthly_ ? months : (end_ - begin_).count()) {
    constexpr std::int64_t day = 86400;
    const std::int64_t width = monthly_ ? due.months() : due.interval.count();
    slots_ = std::max<std::int64_t>(1, length_ / (monthly_ ? width : std::max(width, day)));
    if (!monthly_) per_slot_ = std::max<std::int64_t>(1, day / width);
    expected_ = slots_ * per_slot_;
    for (auto t = begin_; due.weekdays_only && t < end_; t += std::chrono::days(1))
      expected_ -= is_weekend(t) ? per_slot_ : 0;
  }

  std::chrono::sys_seconds begin() const { return begin_; }
  std::chrono::sys_seconds end() const { return end_; }
  /// The readings that fill a slot, which is never shorter than a day.
  std::int64_t per_slot() const { return per_slot_; }

  std::int64_t slot_of(std::chrono::sys_seconds when) const {
    return (monthly_ ? (month_of(when) - month_of(begin_)).count() : (when - begin_).count()) *
           slots_ / length_;
  }

  double coverage(std::int64_t readings) const {
    return std::min(1.0, static_cast<double>(readings) / static_cast<double>(expected_));
  }

 private:
  std::chrono::sys_seconds begin_;
  std::chrono::sys_seconds end_;
  bool monthly_;
  std::int64_t length_;  // in months or in seconds
  std::int64_t slots_ = 1;
  std::int64_t per_slot_ = 1;
  std::int64_t expected_ = 1;
};

inline void check_block_options(const block_options& options) {
  const block_rule& rule = options.rule;
  check_probability("block_extrema", "min_coverage", options.min_coverage);
  check(rule.first.ok(), "block_extrema", "the first month", unsigned{rule.first}, "from 1 to 12");
  check(rule.last.ok(), "block_extrema", "the last month", unsigned{rule.last}, "from 1 to 12");
  check(rule.length == 0 || (rule.length > 0 && 12 % rule.length == 0 &&
                             rule.last + std::chrono::months(1) == rule.first),
        "block_extrema", "the length", rule.length, "0, or a divisor of a rule's twelve months");
  check_at_least("block_extrema", "interval", options.interval.count(), 0);
  check_at_least("block_extrema", "the window's steps", options.window.steps, 1);
}

/// Takes one block's readings from `next` on, and leaves `next` at the first that lies beyond it.
template <class Iterator>
block_extremum take_block(Iterator& next, Iterator end, std::chrono::year_month start,
                          const schedule& due, const block_options& options) {
  const block_span span(start, options.rule.months(), due);
  const double sign = options.kind == extremes::minima ? -1 : 1;
  block_extremum b{options.rule.year_of(start).value_or(0), not_a_number, 0, span.begin()};
  std::int64_t filled = 0;
  std::int64_t room = 0;
  std::optional<std::chrono::sys_seconds> previous;
  for (std::int64_t slot = -1; next != end && next->when < span.end(); ++next) {
    if (!next->counts || next->when < span.begin()) continue;
    if (const std::int64_t here = span.slot_of(next->when); here != std::exchange(slot, here))
      room = span.per_slot();
    if (std::exchange(previous, next->when) != next->when && room-- > 0) ++filled;
    if (is_nan(next->value) || sign * next->value <= sign * b.value) continue;
    b.value = next->value;
    b.when = next->when;
  }
  b.coverage = is_nan(b.value) ? 0 : span.coverage(filled);
  if (b.coverage < options.min_coverage) b.value = not_a_number;
  return b;
}

inline block_series form_blocks(std::vector<dated_value> data, const block_options& options) {
  check_block_options(options);
  if (!data.empty() && data.front().when > data.back().when) std::reverse(data.begin(), data.end());
  const auto earlier = [](const dated_value& a, const dated_value& b) { return a.when < b.when; };
  if (!std::is_sorted(data.begin(), data.end(), earlier))
    std::sort(data.begin(), data.end(), earlier);

  const schedule due(data, options.interval);
  if (options.window.steps > 1) apply_window(data, due, options.window);
  const auto start_of = [&](const dated_value& r) {
    return options.rule.start_of(month_of(r.when));
  };
  while (!data.empty() && !start_of(data.back())) data.pop_back();

  block_series result{{}, due.interval};
  std::optional<std::chrono::year_month> start;
  for (auto next = data.begin(); next != data.end();) {
    start = start ? *start + std::chrono::months(options.rule.spacing()) : start_of(*next);
    if (start) {
      result.blocks.push_back(take_block(next, data.end(), *start, due, options));
    } else {
      ++next;
    }
  }
  return result;
}

}  // namespace gevchain::detail
