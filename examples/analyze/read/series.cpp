#include "series.hpp"

#include <algorithm>

#include "common/format.hpp"
#include "readings.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// A block's extremum lies between that of its rows' lower bounds and that of their upper ones.
void add_bounds(const observations& rows, const read_options& options, input& result) {
  constexpr double endless = 1e300;  // stands for an infinity, which could not be averaged
  const auto extrema = [&](int side) {
    if (rows.bounds.empty()) return result.values;
    observations ends{rows.when, rows.values, {}, {}, rows.lines, rows.elapsed};
    for (std::size_t i = 0; i < ends.values.size(); ++i) {
      ends.values[i] =
          std::clamp(side < 0 ? rows.bounds[i].lower : rows.bounds[i].upper, -endless, endless);
    }
    input formed;
    form_blocks(ends, options, formed);
    for (double& value : formed.values)
      value = side * value > 1e-9 * endless ? side * HUGE_VAL : value;
    return formed.values;
  };
  const std::vector<double> lower = extrema(-1);
  const std::vector<double> upper = extrema(1);
  result.bounds.resize(lower.size());
  for (std::size_t t = 0; t < lower.size(); ++t) {
    if (!std::isnan(lower[t])) result.bounds[t] = {lower[t], upper[t]};
    result.values[t] = lower[t] == upper[t] ? lower[t] : std::nan("");
  }
}

// Adds blocks without a row, so that the series takes in these times.
void extend(long first, long last, raw_blocks& raw, input& result) {
  const long before = std::max(0L, result.first_time - first);
  const long size = before + std::max(std::ssize(result.values), last - result.first_time + 1);
  if (size > max_blocks)
    throw input_error("--historic makes the series span over 1,000,000 blocks");
  const auto pad = [&](auto& all, auto blank) {
    all.insert(all.begin(), before, blank);
    all.resize(size, blank);
  };
  pad(result.values, std::nan(""));
  pad(result.bounds, block_bounds{});
  pad(raw.coverage, std::nan(""));
  for (long& t : raw.block_of_row) t += t < 0 ? 0 : before;
  result.first_time -= before;
}

void add_history(const observations& rows, const read_options& options, raw_blocks& raw,
                 input& result) {
  if (result.calendar.per_year > 1) throw input_error("--historic needs blocks of a year");
  for (const historic_period& period : options.historic)
    extend(period.first, period.last, raw, result);
  std::vector<bool> has_row(result.values.size());
  std::vector<bool> is_gauged(has_row.size());
  for (std::size_t i = 0; i < rows.lines.size(); ++i) {
    const long t = raw.block_of_row[i];
    if (t < 0) continue;
    has_row[t] = true;
    const auto& marked = rows.historic_lines;
    if (std::find(marked.begin(), marked.end(), rows.lines[i]) == marked.end()) is_gauged[t] = true;
  }
  std::vector<std::string> outside;
  std::vector<std::string> unknown;
  long filled = 0;
  for (long t = 0; t < std::ssize(has_row); ++t) {
    const long year = result.first_time + t;
    const historic_period* const period = options.period_of(year);
    if (period == nullptr) {
      if (!has_row[t] || is_gauged[t]) continue;
      outside.push_back(std::to_string(year));
      result.values[t] = std::nan("");
      result.bounds[t] = {};
      continue;
    }
    const block_bounds quiet = options.minima ? block_bounds{.lower = period->level}
                                              : block_bounds{.upper = period->level};
    const block_bounds found = result.bounds[t];
    const bool is_quiet = found.lower >= quiet.lower && found.upper <= quiet.upper;
    const bool is_partial = options.falls_short(raw.coverage[t]);
    if (!has_row[t] || (is_partial && is_quiet)) {
      result.values[t] = std::nan("");
      result.bounds[t] = quiet;
      ++filled;
    } else if (found.is_gap()) {
      unknown.push_back(std::to_string(year));
    }
  }
  if (filled == 0) result.warnings.emplace_back("--historic changes no year, as each has a row");
  if (!outside.empty()) {
    result.warnings.push_back("the historic peaks of " + common::joined(outside) +
                              " lie outside --historic, and are left out");
  }
  if (!unknown.empty()) {
    result.warnings.push_back(
        "within --historic, " + common::joined(unknown) +
        " have a row but no value, and so are missing. If they passed the level, leaving them out "
        "makes the results too mild: write " +
        (options.minima ? "<" : ">") + "LEVEL in their cells");
  }
}

void list_gaps(const raw_blocks& raw, const read_options& options, input& result) {
  for (std::size_t t = 0; t < result.bounds.size(); ++t) {
    if (!result.bounds[t].is_gap() || (!raw.unexpected.empty() && raw.unexpected[t])) continue;
    const double coverage = raw.coverage[t];
    std::string reason = std::isnan(coverage) ? "no row" : "no value";
    if (options.falls_short(coverage)) {
      reason = "coverage " + percent(coverage) + ", below " +
               common::significant(100 * options.min_coverage) + "%";
    }
    result.dropped.push_back({result.first_time + static_cast<long>(t), reason});
  }
}

// A code that the reader does not know, or a slip of the keyboard, would rule the fit.
void note_outliers(const read_options& options, input& result) {
  std::vector<double> sorted;
  std::copy_if(result.values.begin(), result.values.end(), std::back_inserter(sorted),
               [&](double y) {
                 return options.minima ? y < options.threshold.value_or(HUGE_VAL)
                                       : y > options.threshold.value_or(-HUGE_VAL);
               });
  if (sorted.empty()) return;
  std::sort(sorted.begin(), sorted.end());
  const double spread = sorted[sorted.size() * 3 / 4] - sorted[sorted.size() / 4];
  for (const double end : {sorted.front(), sorted.back()}) {
    if (spread == 0 || std::abs(end - sorted[sorted.size() / 2]) < 30 * spread) continue;
    const auto t =
        std::find(result.values.begin(), result.values.end(), end) - result.values.begin();
    result.notes.push_back(
        common::significant(end) + ", at time " + result.calendar.name(result.first_time + t) +
        ", lies very far from the other blocks; if it means missing, name it with --missing");
  }
}

// `lead` is the number of blocks that were trimmed from the start.
void add_covariates(const observations& rows, const raw_blocks& raw, long lead, input& result) {
  for (std::size_t k = 0; k < rows.covariates.size(); ++k) {
    block_means means(raw.coverage.size());
    for (std::size_t i = 0; i < rows.lines.size(); ++i)
      means.add(raw.block_of_row[i], rows.covariates[k][i]);
    auto& x = result.covariates.emplace_back(means.values());
    x.erase(x.begin(), x.begin() + lead);
    const std::string& name = result.covariate_names[k];
    const bool is_time = result.blocking.empty() && result.time_columns == std::vector{name};
    for (long t = 0; t < std::ssize(result.bounds); ++t) {
      if (is_time) x[t] = static_cast<double>(result.first_time + t);
      if (result.bounds[t].is_gap() || !std::isnan(x[t])) continue;
      const auto row = std::find(raw.block_of_row.begin(), raw.block_of_row.end(), lead + t);
      if (row == raw.block_of_row.end()) {
        throw input_error("the covariate " + shown(name) + " is needed in " +
                          std::to_string(result.first_time + t) +
                          " too: in place of --historic, give such years a row with <LEVEL as the "
                          "value, or give --covariates");
      }
      throw input_error(rows.lines[row - raw.block_of_row.begin()],
                        "the covariate " + shown(name) +
                            " is missing for an observed block: fill it in, or delete the row");
    }
  }
}

// The lines that alone hold a block's extremum. Of days, only those beyond the threshold count.
std::vector<std::size_t> extreme_lines(const observations& rows, const raw_blocks& raw,
                                       const read_options& options, const input& result) {
  const double sign = options.minima ? -1 : 1;
  const double least = options.threshold ? sign * *options.threshold : -HUGE_VAL;
  std::vector<std::pair<double, std::size_t>> best(result.bounds.size(), {least, 0});
  for (std::size_t i = 0; i < rows.values.size(); ++i) {
    const long t = raw.block_of_row[i];
    const double value = sign * rows.values[i];
    if (t < 0 || result.bounds[t].is_gap() || !(value >= best[t].first)) continue;
    best[t] = {value, value > best[t].first ? rows.lines[i] : 0};
  }
  std::sort(best.rbegin(), best.rend());
  std::vector<std::size_t> lines;
  for (const auto& [value, line] : best) {
    if (line > 0) lines.push_back(line);
  }
  return lines;
}

}  // namespace

std::vector<std::size_t> form_series(const observations& rows, const read_options& options,
                                     input& result) {
  raw_blocks raw = form_blocks(rows, options, result);
  add_bounds(rows, options, result);
  if (!options.historic.empty()) add_history(rows, options, raw, result);
  list_gaps(raw, options, result);
  std::vector<std::size_t> extreme = extreme_lines(rows, raw, options, result);
  const std::string cure = coverage_cure(rows, raw, options);

  const auto is_known = [](const block_bounds& block) { return !block.is_gap(); };
  const std::vector<block_bounds>& all = result.bounds;
  const long lead = std::find_if(all.begin(), all.end(), is_known) - all.begin();
  const long end = std::find_if(all.rbegin(), all.rend(), is_known).base() - all.begin();
  if (end == 0) {
    throw input_error(
        rows.when.dates.empty()
            ? "every value in " + shown(result.value_column) + " is missing"
            : "no block has the coverage that --min-coverage asks for; the first has " +
                  result.dropped.front().reason + (cure.empty() ? "" : ". ") + cure);
  }
  if (!cure.empty()) result.notes.push_back("blocks are dropped for their coverage. " + cure);
  const auto trim = [&](auto& blocks) { blocks = {blocks.begin() + lead, blocks.begin() + end}; };
  trim(result.values);
  trim(result.bounds);
  result.first_time += lead;
  note_outliers(options, result);
  add_covariates(rows, raw, lead, result);
  return extreme;
}

}  // namespace analyze
