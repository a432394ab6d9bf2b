#include "blocks.hpp"

#include <gevchain/empirical/block_extrema.hpp>

#include "absent.hpp"
#include "common/format.hpp"
#include "rules.hpp"
#include "stations.hpp"
#include "text.hpp"

namespace analyze {
namespace {

namespace chrono = std::chrono;
using gevchain::detail::dated_value;
using gevchain::detail::schedule;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

template <class Time>
std::vector<std::size_t> noted_order(const std::vector<Time>& when, notices& notes) {
  std::vector<std::size_t> order = time_order(when);
  if (std::is_sorted(when.begin(), when.end())) return order;
  notes.emplace_back(std::is_sorted(when.rbegin(), when.rend())
                         ? "the rows stand newest first, and are reversed"
                         : "the rows are out of order, and are sorted by time");
  return order;
}

raw_blocks from_years(const observations& rows, input& result) {
  const std::vector<long>& years = rows.when.years;
  const std::vector<std::size_t> order = noted_order(years, result.notes);
  const long span = years[order.back()] - years[order.front()] + 1;
  for (std::size_t k = 1; k < order.size(); ++k) {
    const long year = years[order[k]];
    const long before = years[order[k - 1]];
    const std::string other_line = std::to_string(rows.lines[order[k - 1]]);
    if (year == before) {
      // Where most years repeat, the rows are months or days, which must not be fitted as blocks.
      const bool are_parts = 2 * span < std::ssize(years);
      throw input_error(
          rows.lines[order[k]],
          "the time " + std::to_string(year) + " stands twice, here and on line " + other_line +
              ": correct or delete one. For monthly or daily rows give --time YEAR,MONTH or --time "
              "YEAR,MONTH,DAY, by name or number" +
              (are_parts ? "" : ", and to take the rows as they stand, --time none"));
    }
    if (year - before > 1000 + 10 * std::ssize(years)) {
      throw input_error(rows.lines[order[k]],
                        "the time leaps to " + std::to_string(year) + " from " +
                            std::to_string(before) + " on line " + other_line +
                            ", past the limit on a gap in the span of years: correct one of them");
    }
  }
  if (span > max_blocks)
    throw input_error(
        "the series spans " + std::to_string(span) +
        " blocks, but the limit is 1,000,000: for raw observations, give dates and --block");
  result.first_time = years[order.front()];
  result.values.assign(span, no_value);
  raw_blocks raw{result.values, {}};
  for (std::size_t i = 0; i < years.size(); ++i) {
    const long t = raw.block_of_row.emplace_back(years[i] - result.first_time);
    result.values[t] = rows.values[i];
    raw.coverage[t] = 0;
  }
  return raw;
}

std::string describe_interval(chrono::seconds interval) {
  if (interval >= chrono::days(28)) {
    const auto months = chrono::round<chrono::months>(interval).count();
    return months == 1 ? "monthly" : months > 6 ? "yearly" : std::to_string(months) + "-monthly";
  }
  if (interval == chrono::days(1)) return "daily";
  return interval == chrono::hours(1)
             ? "hourly"
             : common::significant(static_cast<double>(interval.count()) / 3600, 3) + "-hourly";
}

// Two rows for one time, or in a yearly series for one block, are a mistake unless --block asks
// for the extremum of whatever there is.
void check_repeats(const observations& rows, const raw_blocks& raw, bool yearly,
                   const read_options& options, input& result) {
  const std::vector<std::size_t> order = noted_order(rows.when.dates, result.notes);
  const auto repeat =
      std::adjacent_find(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return yearly ? raw.block_of_row[a] == raw.block_of_row[b] && raw.block_of_row[a] >= 0
                      : rows.when.dates[a] == rows.when.dates[b];
      });
  if (repeat == order.end() || !rows.elapsed.empty()) return;
  const std::string what = std::string(yearly ? "this year" : "this date") +
                           " stands twice, here and on line " +
                           std::to_string(rows.lines[repeat[0]]);
  const auto start = yearly ? start_of_peak_years(rows.when.dates) : std::nullopt;
  if (start && parse_rule(options.block).months() == 12) {
    const std::string flag = block_flag(*start, *start - chrono::months(1));
    const std::string cause =
        "the peaks come one to " +
        std::string(*start == chrono::October ? "a water year" : "each year of " + flag) +
        ": give --block " + flag;
    if (options.block.empty())
      throw input_error(cause + ". Calendar years would lose the lesser of lines " +
                        std::to_string(rows.lines[repeat[0]]) + " and " +
                        std::to_string(rows.lines[repeat[1]]) + ", and of any such pair");
    result.warnings.push_back("--block " + options.block + " loses peaks, as " + cause);
  }
  if (options.block.empty()) {
    throw input_error(
        rows.lines[repeat[1]],
        what +
            ": correct or delete one if that is a slip. If the file lists events, give "
            "--block year, or another block over which to take the extremum");
  }
  result.notes.push_back("line " + std::to_string(rows.lines[repeat[1]]) + ": " + what +
                         "; the extremum is taken over all rows");
}

// Makes gaps of the blocks with too little coverage, and warns if one of them holds the record.
void drop_part_blocks(const std::vector<double>& coverage, const read_options& options,
                      input& result) {
  const double sign = options.minima ? -1 : 1;
  double kept = -HUGE_VAL;
  double dropped = -HUGE_VAL;
  std::size_t where = 0;
  for (std::size_t t = 0; t < coverage.size(); ++t) {
    const double value = sign * result.values[t];
    // In a historic period, a single row may record the year's flood.
    if (coverage[t] >= needed_weight(options.min_coverage) ||
        options.period_of(result.first_time + static_cast<long>(t)) != nullptr) {
      kept = std::fmax(kept, value);
      continue;
    }
    if (value > dropped) std::tie(dropped, where) = std::pair{value, t};
    result.values[t] = no_value;
  }
  if (!(dropped > kept)) return;
  result.warnings.push_back(result.calendar.name(result.first_time + static_cast<long>(where)) +
                            " is dropped for its coverage, but holds the record, " +
                            common::significant(sign * dropped) + ", against " +
                            common::significant(sign * kept) +
                            " in the blocks that remain; --min-coverage " +
                            common::significant(std::floor(100 * coverage[where] - 1e-9) / 100) +
                            " keeps it, and all others that are as full");
}

gevchain::running_window window_of(const read_options& options) {
  return options.sum_over > 1 ? gevchain::running_window::sum_over(options.sum_over)
                              : gevchain::running_window::mean_over(options.mean_over);
}

// The rows in time order, each replaced by its window, and how often they are due.
std::pair<std::vector<dated_value>, schedule> readings_of(const observations& rows,
                                                          const read_options& options) {
  const std::vector<chrono::sys_seconds>& when =
      rows.elapsed.empty() ? rows.when.dates : rows.elapsed;
  const std::vector<std::size_t> order = time_order(when);
  std::vector<dated_value> readings;
  readings.reserve(order.size());
  for (const std::size_t i : order)
    readings.push_back({when[i], rows.values[i], !std::isnan(rows.values[i])});
  const schedule due(readings, interval_of(options));
  if (window_of(options).steps > 1) apply_window(readings, due, window_of(options));
  if (rows.elapsed.empty()) return {std::move(readings), due};
  // Windows follow the time that passed, but blocks follow the file's own dates.
  auto row = order.begin();
  for (dated_value& reading : readings) {
    row = std::find_if(row, order.end(), [&](std::size_t i) { return when[i] == reading.when; });
    reading.when = rows.when.dates[*row];
  }
  return {std::move(readings), due};
}

// In days, over a leap year and three others.
double season_length(const gevchain::block_rule& rule) {
  double days = 0;
  for (int year = 2000; year < 2004; ++year) {
    const chrono::year_month start = chrono::year(year) / rule.first;
    const chrono::sys_days end((start + chrono::months(rule.months())) / 1);
    days += static_cast<double>((end - chrono::sys_days(start / 1)).count()) / 4;
  }
  return days;
}

std::string describe_readings(chrono::seconds interval, const read_options& options) {
  const auto [steps, is_sum] = window_of(options);
  const std::string window =
      steps == 1 ? "" : (is_sum ? "sums of " : "means of ") + std::to_string(steps) + ' ';
  return window + describe_interval(interval) + " values";
}

std::string describe_blocks(const gevchain::block_rule& rule, chrono::seconds interval,
                            const read_options& options) {
  return (options.minima ? "minima of " : "maxima of ") + describe_readings(interval, options) +
         " by " +
         (rule.months() == 12 && rule.first == chrono::January ? "calendar year" : options.block) +
         (rule.last >= rule.first ? ""
          : rule.named_for_end    ? ", named for its end"
                                  : ", named for its start");
}

raw_blocks from_dates(const observations& rows, const read_options& options, input& result) {
  const gevchain::block_rule rule = parse_rule(options.block);
  auto [readings, due] = readings_of(rows, options);
  // Coverage is applied later, so that the value of a dropped block is known.
  const gevchain::block_options blocks{
      .rule = rule,
      .kind = options.minima ? gevchain::extremes::minima : gevchain::extremes::maxima,
      .min_coverage = 0};
  gevchain::detail::check_block_options(blocks);
  gevchain::detail::sort_by_time(readings);  // the file's own dates go back when the clocks do
  const gevchain::block_series series = gevchain::detail::cut_into_blocks(readings, due, blocks);
  if (series.blocks.empty())
    throw input_error("no date falls in the months of --block " + options.block);
  if (rule.length > 0 && series.interval > chrono::days(32 * rule.length)) {
    throw input_error("--block " + options.block + " is shorter than the time between these " +
                      describe_interval(series.interval) + " values");
  }
  result.calendar = calendar_of(rule);
  const auto time_of = [&](chrono::sys_seconds when) -> std::optional<long> {
    const chrono::year_month_day day(chrono::floor<chrono::days>(when));
    const auto start = rule.start_of(day.year() / day.month());
    if (!start) return {};
    return result.calendar.time_of(rule.year_of(*start).value_or(0),
                                   static_cast<int>(unsigned{start->month()}));
  };
  result.first_time = time_of(series.blocks.front().when).value_or(0);
  result.values = series.values();
  result.blocking = describe_blocks(rule, series.interval, options);
  raw_blocks raw;
  for (const gevchain::block_extremum& b : series.blocks) raw.coverage.push_back(b.coverage);
  for (const chrono::sys_seconds when : rows.when.dates) {
    const long t = time_of(when).value_or(result.first_time - 1) - result.first_time;
    raw.block_of_row.push_back(t < std::ssize(raw.coverage) ? std::max(t, -1L) : -1);
  }
  check_repeats(rows, raw, series.interval > chrono::days(200), options, result);
  check_windows(rows, raw, options, result);
  drop_part_blocks(raw.coverage, options, result);
  return raw;
}

// Each day's extremum of its readings. Days out of season, and weekends in a series without them,
// are gaps that nobody misses.
raw_blocks from_days(const observations& rows, const read_options& options, input& result) {
  const gevchain::block_rule rule = parse_rule(options.block);
  if (rule.length > 0)
    throw input_error("with --threshold, --block chooses a season such as jja, and not " +
                      options.block);
  const auto [readings, due] = readings_of(rows, options);
  if (due.interval > chrono::days(1))
    throw input_error("--threshold needs daily values, but these are " +
                      describe_interval(due.interval) +
                      ". If days without an event were left out, add rows for them");

  const auto day_of = [](chrono::sys_seconds when) -> long {
    return chrono::floor<chrono::days>(when).time_since_epoch().count();
  };
  const auto [first, last] = std::minmax_element(rows.when.dates.begin(), rows.when.dates.end());
  result.first_time = day_of(*first);
  const long span = day_of(*last) - result.first_time + 1;
  if (span > max_blocks) throw input_error("the series spans over 1,000,000 days");
  result.calendar = block_calendar::days();
  result.values.assign(span, no_value);
  raw_blocks raw{std::vector(span, 0.0), {}, std::vector(span, false)};
  for (long t = 0; t < span; ++t) {
    const chrono::sys_days day{chrono::days(result.first_time + t)};
    raw.unexpected[t] = !rule.start_of(gevchain::detail::month_of(day)) ||
                        (due.weekdays_only && gevchain::detail::is_weekend(day));
  }
  const double sign = options.minima ? -1 : 1;
  const auto per_day = chrono::days(1) / due.interval;
  std::optional<chrono::sys_seconds> previous;
  std::vector<long> counts(span);
  for (const auto& [when, value, in_window] : readings) {
    const long t = day_of(when) - result.first_time;
    if (raw.unexpected[t] || std::isnan(value)) continue;
    result.values[t] = sign * std::fmax(sign * result.values[t], sign * value);
    if (std::exchange(previous, when) != when) ++counts[t];
    raw.coverage[t] = static_cast<double>(counts[t]) / static_cast<double>(per_day);
  }
  for (const chrono::sys_seconds when : rows.when.dates) {
    const long t = day_of(when) - result.first_time;
    raw.block_of_row.push_back(raw.unexpected[t] ? -1 : t);
  }
  if (std::count(raw.unexpected.begin(), raw.unexpected.end(), false) == 0)
    throw input_error("no date falls in the months of --block " + options.block);

  result.days_per_year = season_length(rule) * (due.weekdays_only ? 5.0 / 7 : 1);
  result.blocking =
      (per_day > 1 ? (options.minima ? "daily minima of " : "daily maxima of ") : "") +
      describe_readings(due.interval, options) + (rule.months() < 12 ? " in " + options.block : "");
  check_repeats(rows, raw, false, options, result);
  check_windows(rows, raw, options, result);
  if (!options.absent && rule.months() == 12 && lacks_most_windows(rows, options, 1)) {
    result.warnings.push_back(std::string("most days have no row and count as unknown, so the "
                                          "threshold may seem to be passed far too often. ") +
                              absent_cure);
  }
  drop_part_blocks(raw.coverage, options, result);
  return raw;
}

}  // namespace

raw_blocks form_blocks(const observations& rows, const read_options& options, input& result) {
  if (!rows.when.dates.empty()) {
    try {
      return (options.threshold ? from_days : from_dates)(rows, options, result);
    } catch (const std::invalid_argument& refusal) {
      if (!drops_most_windows(rows, options)) throw input_error(refusal.what());
      throw input_error(std::string("the rows are unevenly spaced. ") + absent_cure +
                        ". Otherwise, " + common::plain(refusal.what()));
    }
  }
  if (!options.block.empty() && lowercase(options.block) != "year") {
    throw input_error("--block " + options.block +
                      " needs dates, or years and months: name their columns with --time");
  }
  if (window_of(options).steps > 1)
    throw input_error("--mean-over and --sum-over need dates: name their columns with --time");
  return from_years(rows, result);
}

}  // namespace analyze
