#include "formats.hpp"

#include <algorithm>

#include "common/format.hpp"
#include "read/text.hpp"

namespace analyze {

bool plain_table::reads(const record& header, std::size_t j) const {
  return options.each_column || lowercase(header[j]) == lowercase(options.value) ||
         std::to_string(j + 1) == options.value;
}

void plain_table::suggest(const std::string& value, const std::vector<std::string>& time) {
  if (options.value.empty() && !options.each_column) options.value = value;
  if (options.time.empty()) options.time = time;
}

void plain_table::suggest_water_years() {
  if (options.time == std::vector<std::string>{"none"}) return;
  if (options.block.empty()) options.block = "water-year";
  if (options.interval_hours == 0) options.interval_hours = 365.25 * 24;
}

void plain_table::explain(std::string_view flag) { facts.explained_flags.add(flag); }

void plain_table::note_counts(const mark_counts& counts, const std::string& outcome) {
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [mark, count] : counts)
    parts.push_back(shown(mark) + " (" + std::to_string(count) + ")");
  if (!parts.empty()) notes.push_back("cells marked " + common::joined(parts) + ' ' + outcome);
}

std::optional<plain_table> translate(std::string_view text, const read_options& options) {
  if (options.layout == "rows") return {};
  if (options.layout == "list") return from_wrapped_list(text, options);
  if (!options.layout.empty()) return from_month_columns(text, options);
  for (const auto format : {from_nrfa, from_ghcn, from_ghcn_csv, from_usgs, from_water_data,
                            from_watstore, from_met_office, from_knmi, from_smhi, from_ehyd,
                            from_month_columns, from_lists, from_wrapped_list}) {
    if (auto table = format(text, options)) return table;
  }
  return {};
}

std::size_t position_of(const record& header, std::initializer_list<std::string_view> names) {
  return std::find_if(header.cells.begin(), header.cells.end(),
                      [&](std::string_view cell) { return is_one_of(cell, names); }) -
         header.cells.begin();
}

void fill_by_position(record& row, const record& full, std::string_view text) {
  const auto end_of = [&](std::string_view cell) {
    const auto end = static_cast<std::size_t>(cell.data() + cell.size() - text.data());
    return static_cast<long>(end - text.rfind('\n', end - 1));
  };
  std::vector<std::string_view> cells(full.cells.size());
  std::size_t j = 0;
  for (const std::string_view cell : row.cells) {
    while (j < cells.size() && end_of(full[j]) + 1 < end_of(cell)) ++j;
    if (j == cells.size() || end_of(full[j]) > end_of(cell) + 1)
      throw input_error(row.line, "the row is short of cells: write NA for an empty one");
    cells[j++] = cell;
  }
  row.cells = std::move(cells);
}

}  // namespace analyze
