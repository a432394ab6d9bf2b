#include "rows.hpp"

#include <algorithm>
#include <set>

#include "common/format.hpp"
#include "text.hpp"

namespace analyze {

std::string some_of(const std::set<std::string_view>& values) {
  std::vector<std::string> listed;
  listed.reserve(values.size());
  for (const std::string_view value : values) listed.push_back(shown(value));
  return common::some_of(listed);
}

void for_each_row(const layout& file, const std::vector<row_filter>& filters,
                  const row_visitor& visit) {
  bool any = false;
  std::vector<std::set<std::string_view>> seen(filters.size());
  file.rows([&](const record& row) {
    if (row.line < file.first_line || row.comment ||
        (!row.cells.empty() && row.cells == file.header))
      return;
    const bool is_blank = std::all_of(row.cells.begin(), row.cells.end(), is_missing_word);
    if (file.columns.size() > 1 ? is_blank : row.cells.empty() && !any) return;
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

}  // namespace analyze
