#include "absent.hpp"

#include <gevchain/empirical/detail/readings.hpp>

#include <set>

#include "common/format.hpp"
#include "rules.hpp"

namespace analyze {
namespace {

namespace chrono = std::chrono;
using gevchain::detail::month_of;

// The time between readings: --interval, or else a short one of the times between rows. It is not
// the shortest, which may be a slip.
chrono::seconds reading_step(const observations& rows, const std::vector<std::size_t>& order,
                             const read_options& options) {
  if (options.interval_hours > 0) return interval_of(options);
  std::vector<chrono::seconds> steps;
  for (std::size_t k = 1; k < order.size(); ++k) {
    const chrono::seconds step = rows.when.dates[order[k]] - rows.when.dates[order[k - 1]];
    if (step.count() > 0) steps.push_back(step);
  }
  if (steps.empty()) return chrono::days(1);
  const auto short_one = steps.begin() + std::ssize(steps) / 20;
  std::nth_element(steps.begin(), short_one, steps.end());
  return *short_one;
}

int window_steps(const read_options& options) {
  return std::max(options.sum_over, options.mean_over);
}

// The number of steps in a time, to the nearest whole one.
long steps_in(chrono::seconds time, chrono::seconds step) { return (time + step / 2) / step; }

// The years within which readings are filled in. They start in the first month of a yearly block.
class filled_years {
 public:
  filled_years(const std::vector<chrono::sys_seconds>& dates, const gevchain::block_rule& rule)
      : first_month_(rule.length == 0 ? rule.first : chrono::January) {
    for (const chrono::sys_seconds when : dates) starts_.insert(start_of(when));
  }

  chrono::sys_seconds start_of(chrono::sys_seconds when, int years_later = 0) const {
    const chrono::year_month month = month_of(when);
    const int years = years_later - (month.month() < first_month_ ? 1 : 0);
    return chrono::sys_days((month.year() + chrono::years(years)) / first_month_ / 1);
  }
  chrono::sys_seconds end_of(chrono::sys_seconds when) const { return start_of(when, 1); }

  /// Whether a year without a row lies between two neighbouring rows.
  bool has_gap_after(chrono::sys_seconds when, chrono::sys_seconds next) const {
    return next >= end_of(when) && !starts_.contains(end_of(when));
  }

 private:
  chrono::month first_month_;
  std::set<chrono::sys_seconds> starts_;
};

// Builds the rows again in time order, with absent readings between them.
class row_filler {
 public:
  row_filler(const observations& given, double value, chrono::seconds step)
      : given_(given), value_(value), step_(step) {
    rows.covariates.resize(given.covariates.size());
    rows.historic_lines = given.historic_lines;
  }

  observations rows;

  void copy(std::size_t i) {
    add(given_.when.dates[i], given_.values[i], given_.lines[i]);
    if (!given_.bounds.empty()) rows.bounds.back() = given_.bounds[i];
    for (std::size_t k = 0; k < rows.covariates.size(); ++k)
      rows.covariates[k].back() = given_.covariates[k][i];
  }

  /// Adds the readings that lie from `first` to `last` steps after a time.
  void fill(chrono::sys_seconds origin, long first, long last) {
    if (std::ssize(rows.values) + last - first >= static_cast<long>(max_rows)) {
      throw input_error("with --absent, a reading every " + std::to_string(step_.count()) +
                        " seconds passes the limit of 20,000,000: give the hours between readings "
                        "as --interval, or sum the rows over longer times");
    }
    for (long k = first; k <= last; ++k) add(origin + k * step_, value_, 0);
  }

 private:
  void add(chrono::sys_seconds when, double value, std::size_t line) {
    rows.when.dates.push_back(when);
    rows.values.push_back(value);
    rows.lines.push_back(line);
    if (!given_.bounds.empty()) rows.bounds.push_back({value, value});
    for (std::vector<double>& x : rows.covariates) x.push_back(std::nan(""));
  }

  const observations& given_;
  double value_;
  chrono::seconds step_;
};

using spell = std::pair<chrono::seconds, std::size_t>;  // without rows, and the line before it

// Says how long the first of some sorted spells is. It is a warning if that looks like an outage.
void report_longest(const std::vector<spell>& spells, notices& notes, notices& warnings) {
  constexpr std::size_t usual_rank = 10;
  const auto& [length, line] = spells.front();
  const chrono::seconds usual = spells[std::min(usual_rank, spells.size() - 1)].first;
  const bool stands_apart = length > chrono::days(30) && length > 3 * usual;
  (stands_apart ? warnings : notes)
      .push_back("the longest spell without a row has " +
                 std::to_string(chrono::floor<chrono::days>(length).count()) +
                 " days, after line " + std::to_string(line) +
                 "; if the gauge was out of use, give that time rows with NA");
}

// Each block's greatest sum over a window, if the readings without a row are 0.
std::vector<double> greatest_sums(const observations& rows, const raw_blocks& raw,
                                  const read_options& options, int steps) {
  const std::vector<std::size_t> order = time_order(rows.when.dates);
  const chrono::seconds step = reading_step(rows, order, options);
  std::vector<double> greatest(raw.coverage.size(), -HUGE_VAL);
  for (auto last = order.rbegin(); last != order.rend(); ++last) {
    const long t = raw.block_of_row[*last];
    if (t < 0) continue;
    double sum = 0;
    for (auto i = last; i != order.rend(); ++i) {
      if (steps_in(rows.when.dates[*last] - rows.when.dates[*i], step) >= steps) break;
      sum += rows.values[*i];
    }
    greatest[t] = std::fmax(greatest[t], sum);
  }
  return greatest;
}

}  // namespace

void fill_absent(observations& rows, const read_options& options, notices& notes,
                 notices& warnings) {
  if (!options.absent) return;
  const std::vector<chrono::sys_seconds>& dates = rows.when.dates;
  const std::vector<std::size_t> order = time_order(dates);
  const chrono::seconds step = reading_step(rows, order, options);
  if (dates.empty() || step >= chrono::days(28)) {
    throw input_error(
        "--absent needs dated readings that are less than a month apart: give the hours between "
        "them as --interval, or add the rows that are lacking");
  }
  const filled_years years(dates, parse_rule(options.block));
  const auto starts_stretch = [&](std::size_t k) {
    return k == 0 || years.has_gap_after(dates[order[k - 1]], dates[order[k]]);
  };
  std::vector<spell> spells{{chrono::seconds(0), 0}};
  for (std::size_t k = 1; k < order.size(); ++k) {
    if (!starts_stretch(k))
      spells.emplace_back(dates[order[k]] - dates[order[k - 1]], rows.lines[order[k - 1]]);
  }
  std::sort(spells.rbegin(), spells.rend());
  const chrono::seconds longest = spells.front().first;
  // At either end of a stretch of years, a time longer than any within one is no dry spell. The
  // gauge was not there, and that year's coverage must show it.
  row_filler filled(rows, *options.absent, step);
  for (std::size_t k = 0; k < order.size(); ++k) {
    const chrono::sys_seconds when = dates[order[k]];
    if (const chrono::seconds lead = when - years.start_of(when);
        starts_stretch(k) && lead <= longest)
      filled.fill(when, -(lead / step), -1);
    filled.copy(order[k]);
    if (k + 1 < order.size() && !starts_stretch(k + 1)) {
      filled.fill(when, 1, steps_in(dates[order[k + 1]] - when, step) - 1);
    } else if (const chrono::seconds rest = years.end_of(when) - when; rest <= longest) {
      filled.fill(when, 1, (rest - chrono::seconds(1)) / step);
    }
  }
  notes.push_back(std::to_string(filled.rows.values.size() - rows.values.size()) +
                  " readings without a row are taken as " + common::significant(*options.absent) +
                  ", at a step of " +
                  common::significant(static_cast<double>(step.count()) / 3600, 3) + " h");
  report_longest(spells, notes, warnings);
  rows = std::move(filled.rows);
}

bool lacks_most_windows(const observations& rows, const read_options& options, int steps) {
  const std::vector<chrono::sys_seconds>& dates = rows.when.dates;
  const std::vector<std::size_t> order = time_order(dates);
  const chrono::seconds step = reading_step(rows, order, options);
  long due = 0;
  long lacking = 0;
  long run = 1;  // the number of rows since the last absent one
  for (std::size_t k = 1; k < order.size(); ++k) {
    const chrono::sys_seconds before = dates[order[k - 1]];
    const chrono::sys_seconds when = dates[order[k]];
    // A weekend is no gap in a series of working days.
    const bool is_weekend = step == chrono::days(1) && when - before == chrono::days(3) &&
                            gevchain::detail::is_weekend(before + chrono::days(1)) &&
                            gevchain::detail::is_weekend(before + chrono::days(2));
    const long passed = is_weekend ? 1 : steps_in(when - before, step);
    run = passed > 1 ? 1 : run + passed;
    if (passed == 0 || month_of(when).year() != month_of(before).year()) continue;
    due += passed;
    lacking += passed - (run >= steps ? 1 : 0);
  }
  return 2 * lacking > due;
}

bool drops_most_windows(const observations& rows, const read_options& options) {
  const int steps = window_steps(options);
  return steps > 1 && !options.absent && lacks_most_windows(rows, options, steps);
}

void check_windows(const observations& rows, const raw_blocks& raw, const read_options& options,
                   const input& result) {
  if (!drops_most_windows(rows, options)) return;
  const std::vector<double> sums = greatest_sums(rows, raw, options, window_steps(options));
  for (std::size_t t = 0; t < sums.size(); ++t) {
    if (sums[t] == -HUGE_VAL || raw.coverage[t] < needed_weight(options.min_coverage)) continue;
    const double found = result.values[t] * options.mean_over;
    if (!options.minima && std::abs(found - sums[t]) <= 1e-9 * std::abs(found)) continue;
    throw input_error(
        "most windows lack a row and are dropped, and one of them may hold the extremum of " +
        result.calendar.name(result.first_time + static_cast<long>(t)) + ". " + absent_cure +
        ". If they are unknown, give them rows with NA");
  }
}

}  // namespace analyze
