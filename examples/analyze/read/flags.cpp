#include "flags.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "rows.hpp"
#include "text.hpp"

namespace analyze {
namespace {

bool is_named_as_flag(const column_info& column) {
  const std::string name = lowercase(column.name);
  const auto mentions = [&](const char* word) { return name.find(word) != std::string::npos; };
  constexpr std::array words{"flag",     "qual",   "kvalit", "status", "symbol",
                             "attribut", "remark", "code",   "_cd",    "_qc"};
  return std::any_of(words.begin(), words.end(), mentions) || name.starts_with("q_") ||
         name.starts_with("qn") || name.starts_with("qc") || name.ends_with("_q");
}

// A flag belongs to the measurement on its left, unless its name gives the value's or it comes
// first.
std::vector<std::size_t> flag_columns(const layout& file, const selection& chosen) {
  const std::string value = lowercase(file.columns[chosen.value].name);
  std::vector<std::size_t> own;
  std::vector<std::size_t> named;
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
    } else if (owner == chosen.value ||
               (is_named_as_flag(c) &&
                (!owner ||
                 (!value.empty() && lowercase(c.name).find(value) != std::string::npos)))) {
      own.push_back(j);
    } else if (is_named_as_flag(c)) {
      named.push_back(j);
    }
  }
  return own.empty() && named.size() == 1 ? named : own;  // a lone flag is that of the whole row
}

struct flag_count {
  std::size_t rows = 0;
  std::size_t extrema = 0;
  std::size_t first = max_rows;  // among the extreme lines
  std::string_view value{};      // on that line
};

}  // namespace

void warn_of_flags(std::string_view text, const layout& file, const selection& chosen,
                   const std::vector<std::size_t>& extreme, notices& warnings) {
  constexpr std::size_t most_kinds = 40;  // more are measurements, names or remarks
  const std::vector<std::size_t> columns = flag_columns(file, chosen);
  if (columns.empty()) return;
  std::unordered_map<std::size_t, std::size_t> rank_of;
  for (const std::size_t line : extreme) rank_of.emplace(line, rank_of.size());
  std::vector<std::map<std::string_view, flag_count>> counts(columns.size());
  std::size_t rows = 0;
  for_each_row(text, file, chosen.filters, [&](const record& row) {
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
    const column_info& column = file.columns[columns[k]];
    const auto is_rare = [&](const auto& flag) { return 20 * flag.second.rows <= rows; };
    std::size_t rare = 0;
    for (const auto& flag : counts[k]) rare += is_rare(flag) ? flag.second.rows : 0;
    if (counts[k].size() > most_kinds || 4 * rare > rows) continue;
    const bool is_unique =
        std::count_if(file.columns.begin(), file.columns.end(),
                      [&](const column_info& c) { return c.name == column.name; }) == 1;
    const std::string name =
        is_unique && !column.name.empty() ? column.name : std::to_string(columns[k] + 1);
    for (const auto& each : counts[k]) {
      const auto& [flag, count] = each;
      if (flag.empty() || count.extrema == 0 || !is_rare(each)) continue;
      warnings.push_back(
          "the extremum " + std::string(count.value) + " on line " +
          std::to_string(extreme[count.first]) +
          (count.extrema > 1 ? " and " + std::to_string(count.extrema - 1) + " more have "
                             : " has ") +
          shown(flag) + " in " + shown(column.label) + ", as only " + std::to_string(count.rows) +
          " of the " + std::to_string(rows) +
          " rows do; if that marks a doubtful value, leave such rows out with --where '" + name +
          "!=" + std::string(flag) + '\'');
    }
  }
}

}  // namespace analyze
