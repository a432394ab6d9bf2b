#include "rows.hpp"

#include <algorithm>
#include <chrono>
#include <set>

#include "common/format.hpp"
#include "text.hpp"

namespace analyze {
namespace {

std::string some_of(const std::set<std::string_view>& values) {
  std::vector<std::string> listed;
  listed.reserve(values.size());
  for (const std::string_view value : values) listed.push_back(shown(value));
  return common::some_of(listed);
}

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

// Two sites' peaks seldom share a date, but they share years. A station that moved shares few.
void check_sites_apart(const layout& file, const selection& chosen, const times& when,
                       const read_options& options) {
  for (std::size_t j = 0; j < file.columns.size() && !when.dates.empty(); ++j) {
    if (j == chosen.value || !names_sites(file.columns[j]) || is_filtered(j, chosen)) continue;
    other_column sites{j, {}, {}};
    std::set<std::pair<int, std::string_view>> site_years;
    for_each_row(file, chosen.filters, [&](const record& row) {
      if (sites.cells.size() == when.dates.size()) return;  // a footer
      const auto day = std::chrono::floor<std::chrono::days>(when.dates[sites.cells.size()]);
      sites.cells.push_back(row[j]);
      if (row[j].empty()) return;
      if (file.facts.has_fixed_sites && !sites.values.empty() && !sites.values.contains(row[j])) {
        throw input_error(row.line, "a second site starts here: choose one with --where " +
                                        file.columns[j].label + '=' +
                                        std::string(*sites.values.begin()));
      }
      sites.values.insert(row[j]);
      site_years.emplace(std::chrono::year_month_day(day).year(), row[j]);
    });
    keys years;
    for (const auto& [year, site] : site_years) years.push_back(year);
    const repeats shared = count_repeats(years);
    if (years.size() > shared.distinct + 1 && !are_few(shared, years.size()))
      refuse_split("years", sites, file, options);
  }
}

}  // namespace

void for_each_row(const layout& file, const std::vector<row_filter>& filters,
                  const row_visitor& visit) {
  bool any = false;
  std::vector<std::set<std::string_view>> seen(filters.size());
  file.rows([&](const record& row) {
    if (row.line < file.first_line || row.comment ||
        (!row.cells.empty() && row.cells == file.header))
      return;
    if (row.cells.empty() && (file.columns.size() > 1 || !any)) return;
    for (std::size_t k = 0; k < filters.size() && !any && seen[k].size() < 13; ++k)
      seen[k].insert(row[filters[k].column]);
    if (!std::all_of(filters.begin(), filters.end(),
                     [&](const row_filter& f) { return f.admits(row); }))
      return;
    any = true;
    visit(row);
  });
  if (any || filters.empty()) return;
  std::vector<std::string> holdings;
  for (std::size_t k = 0; k < filters.size(); ++k)
    holdings.push_back(shown(file.columns[filters[k].column].label) + " holds " + some_of(seen[k]));
  throw input_error("no row meets --where: " + common::joined(holdings, "; "));
}

void warn_of_idle_exclusions(const layout& file, const selection& chosen, notices& warnings) {
  for (const row_filter& f : chosen.filters) {
    if (!f.excludes) continue;
    bool is_used = false;
    for_each_row(file, chosen.choosing_filters(),
                 [&](const record& row) { is_used = is_used || !f.admits(row); });
    if (is_used) continue;
    warnings.push_back("no row has " + shown(f.value) + " in " +
                       shown(file.columns[f.column].label) + ", so --where leaves none out for it");
  }
}

void warn_of_excluded_events(const layout& file, const selection& chosen,
                             const read_options& options, notices& warnings) {
  if (options.historic.empty()) return;
  const auto passes_a_level = [&](std::string_view cell) {
    const double y = parse_number(cell, '.').value_or(parse_number(cell, ',').value_or(NAN));
    return std::any_of(options.historic.begin(), options.historic.end(),
                       [&](const auto& p) { return options.minima ? y < p.level : y > p.level; });
  };
  std::vector<std::string> beyond;
  for_each_row(file, chosen.choosing_filters(), [&](const record& row) {
    if (!chosen.admits(row) && passes_a_level(row[chosen.value]))
      beyond.push_back(std::to_string(row.line));
  });
  if (beyond.empty()) return;
  warnings.push_back("--where leaves out a value beyond the level of --historic, on line " +
                     common::some_of(beyond) +
                     ". Within that period its year counts as not passing the level: keep the row "
                     "instead, with " +
                     (options.minima ? "<" : ">") + "LEVEL in its cell");
}

void check_one_series(const layout& file, const selection& chosen, const times& when,
                      const read_options& options) {
  keys rows(when.years.begin(), when.years.end());
  for (const auto date : when.dates) rows.push_back(date.time_since_epoch().count());
  const bool is_one = are_few(count_repeats(rows), rows.size());
  if (is_one || file.facts.has_fixed_sites) check_sites_apart(file, chosen, when, options);
  if (is_one) return;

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
