#include "flags.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "common/format.hpp"
#include "rows.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// A flag belongs to the measurement on its left, unless its name gives the value's. One that comes
// before all measurements belongs to each, and its namesakes to the measurement on their right.
std::vector<std::size_t> flag_columns(const layout& file, const selection& chosen) {
  const std::string value = lowercase(file.columns[chosen.value].name);
  std::vector<std::size_t> own;
  std::vector<std::size_t> named;
  std::vector<std::string_view> leading;  // the names of those that come first
  std::optional<std::size_t> owner;
  for (std::size_t j = 0; j < file.columns.size(); ++j) {
    const column_info& c = file.columns[j];
    if (j == chosen.value) owner = j;
    if (j == chosen.value || c.role != time_role::none ||
        std::count(chosen.time.begin(), chosen.time.end(), j) > 0)
      continue;
    const bool is_covariate = std::count(chosen.covariates.begin(), chosen.covariates.end(), j) > 0;
    if (is_covariate || (c.kind == cell_kind::number && !c.holds_codes && !is_named_as_flag(c))) {
      owner = j;
      continue;
    }
    if (!owner && !c.name.empty()) leading.emplace_back(c.name);
    const bool leads = !owner || std::count(leading.begin(), leading.end(), c.name) > 0;
    const bool names_value = !value.empty() && lowercase(c.name).find(value) != std::string::npos;
    if ((leads ? j + 1 == chosen.value : owner == chosen.value) ||
        (is_named_as_flag(c) && (!owner || names_value))) {
      own.push_back(j);
    } else if (is_named_as_flag(c)) {
      named.push_back(j);
    }
  }
  const auto is_named = [&](std::size_t j) { return is_named_as_flag(file.columns[j]); };
  // A lone flag is that of the whole row.
  if (named.size() == 1 && std::none_of(own.begin(), own.end(), is_named)) own.push_back(named[0]);
  return own;
}

struct flag_count {
  std::size_t rows = 0;
  std::size_t extrema = 0;
  std::size_t first = max_rows;  // among the extreme lines
  std::string_view value{};      // on that line
};

using flag_counts = std::map<std::string_view, flag_count>;

// One sentence on all the rare flags that a column has on extrema; empty if there are none.
std::string warning_of(const layout& file, std::size_t j, const flag_counts& counts,
                       std::size_t rows, const std::vector<std::size_t>& extreme) {
  const column_info& column = file.columns[j];
  const bool is_unique =
      !column.name.empty() &&
      std::count_if(file.columns.begin(), file.columns.end(),
                    [&](const column_info& c) { return c.name == column.name; }) == 1;
  const std::string name = is_unique ? column.name : std::to_string(j + 1);
  std::size_t rare = 0;
  flag_count all;
  std::vector<std::string> flags;
  std::string cure;
  for (const auto& [flag, count] : counts) {
    if (20 * count.rows > rows && count.rows > 1) continue;
    rare += count.rows;
    if (count.extrema == 0 || file.facts.explained_flags.contains(flag)) continue;
    all.rows += count.rows;
    all.extrema += count.extrema;
    if (count.first < all.first)
      std::tie(all.first, all.value) = std::pair(count.first, count.value);
    flags.push_back(flag.empty() ? "nothing" : shown(flag));
    cure += " --where " + for_shell(name + "!=" + std::string(flag));
  }
  if (flags.empty() || 4 * rare > rows) return "";
  return "the extremum " + std::string(all.value) + " on line " +
         std::to_string(extreme[all.first]) +
         (all.extrema > 1 ? " and " + std::to_string(all.extrema - 1) + " more have " : " has ") +
         common::joined(flags, " or ") + " in " + shown(column.label) + ", as only " +
         std::to_string(all.rows) + " of the " + std::to_string(rows) +
         (all.rows > 1 ? " rows do" : " rows does") +
         "; if that marks a doubtful value, leave such rows out with" + cure;
}

}  // namespace

void warn_of_flags(const layout& file, const selection& chosen,
                   const std::vector<std::size_t>& extreme, notices& warnings) {
  constexpr std::size_t most_kinds = 40;  // more are measurements, names or remarks
  const std::vector<std::size_t> columns = flag_columns(file, chosen);
  if (columns.empty()) return;
  std::unordered_map<std::size_t, std::size_t> rank_of;
  for (const std::size_t line : extreme) rank_of.emplace(line, rank_of.size());
  std::vector<flag_counts> counts(columns.size());
  std::size_t rows = 0;
  for_each_row(file, chosen.filters, [&](const record& row) {
    if (is_missing_word(row[chosen.value])) return;
    ++rows;
    const auto rank = rank_of.find(row.line);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (counts[k].size() > most_kinds) continue;
      flag_count& count = counts[k][row[columns[k]]];
      ++count.rows;
      if (rank == rank_of.end()) continue;
      ++count.extrema;
      if (rank->second < count.first)
        std::tie(count.first, count.value) = std::pair(rank->second, row[chosen.value]);
    }
  });
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (counts[k].size() > most_kinds) continue;
    std::string warning = warning_of(file, columns[k], counts[k], rows, extreme);
    if (!warning.empty()) warnings.push_back(std::move(warning));
  }
}

}  // namespace analyze
