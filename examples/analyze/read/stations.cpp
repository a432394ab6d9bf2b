#include "stations.hpp"

#include <gevchain/empirical/detail/readings.hpp>

#include <algorithm>
#include <bit>
#include <map>

#include "rows.hpp"
#include "text.hpp"

namespace analyze {
namespace {

namespace chrono = std::chrono;

using keys = std::vector<std::size_t>;  // equal for rows that nothing has told apart

struct repeats {
  std::size_t distinct = 0;
  std::size_t most = 0;  // of one key
};

repeats count_repeats(keys all) {
  std::sort(all.begin(), all.end());
  repeats found;
  for (auto first = all.begin(); first != all.end(); ++found.distinct) {
    const auto end = std::upper_bound(first, all.end(), *first);
    found.most = std::max<std::size_t>(found.most, end - first);
    first = end;
  }
  return found;
}

// A column that is neither time nor value.
struct other_column {
  std::size_t position;
  std::vector<std::string_view> cells;
  std::set<std::string_view> values;

  keys refine(keys all) const {
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = all[i] * 1'000'003 + std::hash<std::string_view>()(cells[i]);
    return all;
  }

  /// Whether it tells the readings of one day or year apart, as an hour does.
  bool is_time(const column_info& info) const {
    return info.role != time_role::none || info.kind == cell_kind::clock ||
           info.kind == cell_kind::date || info.kind == cell_kind::month ||
           clock_role_of(info.name) != time_role::none ||
           (info.name.empty() && values.size() > 2 && lie_in(0, 24));
  }

  bool lie_in(double least, double most) const {
    return std::all_of(values.begin(), values.end(), [&](std::string_view cell) {
      const double x = parse_number(cell, '.').value_or(NAN);
      return x >= least && x <= most;
    });
  }
};

bool names_sites(const column_info& info) {
  std::string name = lowercase(info.name);
  std::erase_if(name, [](char c) { return c < 'a' || c > 'z'; });
  for (const std::string_view ending : {"id", "no", "number", "name", "code"}) {
    if (name.ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return is_one_of(name, {"station", "site", "stn", "gauge", "monitoringlocation"});
}

// A few repeats are slips, which are reported by their lines.
bool are_few(const repeats& r, std::size_t rows) { return 10 * (rows - r.distinct) < rows; }

bool is_filtered(std::size_t column, const selection& chosen) {
  return std::any_of(chosen.filters.begin(), chosen.filters.end(),
                     [&](const row_filter& f) { return f.column == column && !f.excludes; });
}

// `time` has the names of the time's columns, if the splitting one could be a further part of it.
[[noreturn]] void refuse_split(const std::string& what, const other_column& c, const layout& file,
                               const read_options& options, const std::string& time = "") {
  const std::string& label = file.columns[c.position].label;
  throw input_error(
      what + " repeat, and " + shown(label) + " splits the rows into " + some_of(c.values) + ": " +
      (time.empty() ? ""
                    : "if it is the hour or the minute, give --time " + for_shell(time + label) +
                          ". If it names several series, ") +
      "choose one series with --where " + for_shell(label + '=' + std::string(c.cells[0])) +
      ", take each in turn with --each " + for_shell(label) + ", or pool them with --where " +
      for_shell(label + "=*") + (options.block.empty() ? " --block year" : ""));
}

// A time as a count of months.
long months_at(const times& when, std::size_t i) {
  if (when.dates.empty()) return 12 * when.years[i];
  const chrono::year_month month = gevchain::detail::month_of(when.dates[i]);
  return 12L * int{month.year()} + unsigned{month.month()} - 1;
}

// The years of such counts, for years that start so many months after January.
keys years_of(const std::vector<long>& months, long start) {
  keys years;
  years.reserve(months.size());
  for (const long month : months) years.push_back((month - start + 12 * 100'000L) / 12);
  return years;
}

// The times of the rows, grouped by their cell in one column.
struct grouping {
  other_column column;
  std::map<std::string_view, std::vector<long>> months{};
  std::size_t runs = 0;  // of neighbouring rows with one cell
  std::size_t rows = 0;

  void add(std::string_view cell, long month) {
    if (cell.empty()) return;
    if (column.cells.empty() || cell != column.cells.back()) {
      ++runs;
      column.cells.resize(std::min<std::size_t>(column.cells.size(), 1));
      column.cells.push_back(cell);
      column.values.insert(cell);
    }
    months[cell].push_back(month);
    ++rows;
  }

  bool is_stacked() const { return runs == months.size(); }

  // The number of years that the groups have between them, and the same if each counts its own.
  std::pair<std::size_t, std::size_t> years(long start) const {
    keys all;
    for (const auto& [cell, own] : months) {
      keys years = years_of(own, start);
      std::sort(years.begin(), years.end());
      all.insert(all.end(), years.begin(), std::unique(years.begin(), years.end()));
    }
    return {count_repeats(all).distinct, all.size()};
  }

  // A station that moved, or a flag that changed, shares no more than the year of each change.
  bool shares_years(bool are_dated) const {
    const auto [together, apart] = years(0);
    if (!are_dated) return apart > together;
    return apart > together + 1 && 10 * (apart - together) >= apart;
  }

  // Whether each group has one row in most of its years, and many years have several groups.
  bool holds_annual_peaks() const {
    long spans = 0;
    for (const auto& [cell, own] : months) {
      const auto [first, last] = std::minmax_element(own.begin(), own.end());
      spans += (*last - *first) / 12 + 1;
    }
    const auto count = static_cast<double>(rows);
    if (count < 0.6 * static_cast<double>(spans) || count > 1.5 * static_cast<double>(spans))
      return false;
    std::size_t most_together = 0;
    std::size_t most_apart = 0;
    for (long start = 0; start < 12; ++start) {
      const auto [together, apart] = years(start);
      most_together = std::max(most_together, together);
      most_apart = std::max(most_apart, apart);
    }
    return static_cast<double>(most_apart) > 0.95 * count &&
           static_cast<double>(most_together) < 0.8 * count;
  }
};

std::vector<grouping> group_by_each_column(const layout& file, const selection& chosen,
                                           const times& when) {
  const auto is_in = [](const std::vector<std::size_t>& all, std::size_t j) {
    return std::count(all.begin(), all.end(), j) > 0;
  };
  std::vector<grouping> all;
  for (std::size_t j = 0; j < file.columns.size(); ++j) {
    if (!is_in(chosen.values, j) && !is_in(chosen.time, j) && !is_filtered(j, chosen))
      all.push_back({{j, {}, {}}});
  }
  const std::size_t rows = std::max(when.dates.size(), when.years.size());
  std::size_t i = 0;
  for_each_row(file, chosen.filters, [&](const record& row) {
    if (i == rows || all.empty()) return;  // a footer
    for (grouping& g : all) g.add(row[g.column.position], months_at(when, i));
    ++i;
    // Measurements and flags change too often to name stacked series or annual peaks.
    std::erase_if(all, [&](const grouping& g) {
      if (i < 1024 || !std::has_single_bit(i) || g.is_stacked() ||
          names_sites(file.columns[g.column.position]))
        return false;
      const auto [together, apart] = g.years(0);
      return g.rows > 2 * apart || g.months.size() > 10'000;
    });
  });
  return all;
}

void check_one_site(const layout& file, const selection& chosen) {
  for (std::size_t j = 0; j < file.columns.size(); ++j) {
    if (j == chosen.value || !names_sites(file.columns[j]) || is_filtered(j, chosen)) continue;
    const std::string& label = file.columns[j].label;
    std::string first;
    for_each_row(file, chosen.filters, [&](const record& row) {
      if (first.empty()) first = row[j];
      if (row[j].empty() || row[j] == first) return;
      std::string message = "a second site starts here: choose one with --where ";
      message.append(label).append("=").append(first);
      throw input_error(row.line,
                        message.append(", or take each in turn with --each ").append(label));
    });
  }
}

// Whether the rows are regular readings, and not peaks. A measurement that follows the season would
// then have one row a year for each of its values.
bool are_evenly_spaced(std::vector<chrono::sys_seconds> dates) {
  if (dates.size() < 3) return false;
  std::sort(dates.begin(), dates.end());
  std::size_t even = 0;
  for (std::size_t i = 2; i < dates.size(); ++i) {
    const chrono::seconds step = dates[i] - dates[i - 1];
    const chrono::seconds before = dates[i - 1] - dates[i - 2];
    if (8 * chrono::abs(step - before) < step) ++even;
  }
  return 5 * even > 4 * (dates.size() - 2);
}

// Two stations' peaks seldom share a date, but they share years. Their column is known by its name,
// by rows that stand together, or by one row a year for each station.
void check_stations_apart(const layout& file, const selection& chosen, const times& when,
                          const read_options& options) {
  constexpr std::size_t least_mean_rows = 5;
  for (const grouping& g : group_by_each_column(file, chosen, when)) {
    const column_info& info = file.columns[g.column.position];
    if (g.months.size() < 2 || !g.shares_years(!when.dates.empty())) continue;
    const bool may_name_series =
        !g.column.is_time(info) && g.rows >= least_mean_rows * g.months.size();
    if (names_sites(info) ||
        (may_name_series &&
         (g.is_stacked() || (g.holds_annual_peaks() && !are_evenly_spaced(when.dates)))))
      refuse_split("years", g.column, file, options);
  }
}

}  // namespace

std::optional<chrono::month> start_of_peak_years(const std::vector<chrono::sys_seconds>& dates) {
  const times when{{}, dates};
  std::vector<long> months(dates.size());
  for (std::size_t i = 0; i < months.size(); ++i) months[i] = months_at(when, i);
  std::optional<chrono::month> best;
  std::size_t least_span = max_rows;
  for (const long start : {9, 0, 8, 3, 6, 10, 1, 2, 4, 5, 7, 11}) {
    const keys years = years_of(months, start);
    const auto [first, last] = std::minmax_element(years.begin(), years.end());
    if (count_repeats(years).most != 1 || *last - *first >= least_span) continue;
    least_span = *last - *first;
    best = chrono::month(static_cast<unsigned>(start + 1));
  }
  return best;
}

void check_one_series(const layout& file, const selection& chosen, const times& when,
                      const read_options& options) {
  keys rows(when.years.begin(), when.years.end());
  for (const auto date : when.dates) rows.push_back(date.time_since_epoch().count());
  const bool is_one = are_few(count_repeats(rows), rows.size());
  if (file.facts.has_fixed_sites) check_one_site(file, chosen);
  if (is_one) return check_stations_apart(file, chosen, when, options);

  std::vector<other_column> others;
  for (std::size_t j = 0; j < file.columns.size() && others.size() * rows.size() < max_rows; ++j) {
    if (j != chosen.value && std::count(chosen.time.begin(), chosen.time.end(), j) == 0)
      others.push_back({j, {}, {}});
  }
  for_each_row(file, chosen.filters, [&](const record& row) {
    for (other_column& c : others) {
      if (c.cells.size() == rows.size()) return;  // a footer
      c.cells.push_back(row[c.position]);
      if (c.values.size() <= 10'000) c.values.insert(row[c.position]);
    }
  });
  std::erase_if(others, [&](const other_column& c) {
    const bool settled = c.is_time(file.columns[c.position]) || is_filtered(c.position, chosen);
    if (settled) rows = c.refine(std::move(rows));
    return settled;
  });
  const repeats before = count_repeats(rows);
  if (are_few(before, rows.size())) return;

  const other_column* best = nullptr;
  std::size_t most_told_apart = before.distinct + (rows.size() - before.distinct) / 20;
  for (const other_column& c : others) {
    if (c.values.size() > 4 * before.most) continue;  // a measurement
    const std::size_t told_apart = count_repeats(c.refine(rows)).distinct;
    if (told_apart <= most_told_apart) continue;
    most_told_apart = told_apart;
    best = &c;
  }
  if (best == nullptr) return;
  std::string time;
  if (!when.dates.empty() && best->lie_in(0, 59) && !names_sites(file.columns[best->position])) {
    for (const std::size_t j : chosen.time) time += file.columns[j].label + ',';
  }
  refuse_split("times", *best, file, options, time);
}

}  // namespace analyze
