// The tab-separated files of the US Geological Survey (RDB): annual peaks, and daily or
// instantaneous values. A row of formats follows the header, and columns named *_cd qualify others.
#include <algorithm>
#include <utility>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// Calls visit(row) for each row of data.
template <class Visit>
void for_each_reading(const row_source& rows, const record& header, Visit visit) {
  rows([&](record row) {
    if (row.comment || row.cells.empty() || row.cells == header.cells) return;
    if (!row[0].empty() && row[0] == header[0]) {
      throw input_error(row.line,
                        "another site starts here, with other columns: keep one site in the file");
    }
    if (row[0].size() > 1 && is_digit(row[0].front()) && row[0].back() == 's') return;  // formats
    row.cells.resize(std::max(row.cells.size(), header.cells.size()));
    visit(row);
  });
}

// Unknown parts are 00, or absent. Without a month the year is the water year, and June is in both.
std::string whole_date(std::string_view date) {
  while (date.ends_with("-00")) date.remove_suffix(3);
  return std::string(date) + (date.size() == 4 ? "-06-01" : date.size() == 7 ? "-01" : "");
}

void add_peaks(const row_source& rows, const record& header, const usgs_columns& names,
               plain_table& table) {
  table.suggest(names.flow, {names.date});
  table.suggest_water_years();
  if (lowercase(table.options.value) == names.flow) table.facts.explained_flags.add_all();
  const std::size_t when = position_of(header, {names.date});
  const std::size_t flow = position_of(header, {names.flow});
  const std::size_t code = position_of(header, {names.code});
  std::vector<std::string> daily;
  std::vector<std::string> undated;
  std::vector<std::string> historic;
  std::vector<std::string> bounds;
  mark_counts altered;
  for_each_reading(rows, header, [&](record& row) {
    const auto has = [&](const char* codes) {
      return row[code].find_first_of(codes) != std::string_view::npos;
    };
    const std::string peak = std::string(row[when]) + " (" +
                             std::string(row[flow].empty() ? "no flow" : row[flow]) + ')';
    if (has("7O")) {
      if (table.options.historic.empty()) return historic.push_back(peak);
      table.facts.historic_lines.push_back(row.line);
    }
    const std::string bound = (has("4") ? '<' : '>') + std::string(row[flow]);
    if (has("48") && kind_of(row[flow]) == cell_kind::number && is_digit(row[flow].front())) {
      bounds.push_back(peak);
      row.cells[flow] = bound;
    }
    if (has("1")) daily.push_back(peak);
    if (has("A")) undated.push_back(peak);
    if (has("356C")) ++altered[row[code]];
    const std::string date = whole_date(row[when]);
    row.cells[when] = date;
    table.add(row.line, row.cells);
  });
  if (!historic.empty()) {
    table.warnings.push_back(
        "these peaks lie outside the gauged record (code 7 or O), and are left out: " +
        common::joined(historic) + "; --historic FROM-TO:LEVEL brings them in");
  }
  const auto note = [&](const std::vector<std::string>& peaks, const std::string& text) {
    if (!peaks.empty())
      table.notes.push_back("these peaks " + text + ": " + common::some_of(peaks));
  };
  note(bounds, "are only bounds (code 4 or 8), and are censored");
  note(daily, "are daily means (code 1), which fall short of the true peak, and are kept");
  note(undated, "have an uncertain year (code A), and are kept in the year that is given");
  table.note_counts(
      altered,
      "in " + names.code + " show a river changed by dams, diversion or land use; they are kept");
}

bool is_status(std::string_view cell) {
  return is_one_of(cell, {"bkw", "dis", "dry", "eqp", "fld", "ice", "mnt", "pr", "pmp", "rat",
                          "ssn", "tst", "zfl", "***"});
}

void add_series(const row_source& rows, const record& header, plain_table& table) {
  std::vector<std::string> series;  // the columns that have a column of codes
  for (std::size_t j = 0; j < header.cells.size(); ++j) {
    if (header[j + 1] == std::string(header[j]) + "_cd") series.emplace_back(header[j]);
  }
  if (table.options.value.empty() && !table.options.each_column && series.size() > 1)
    throw input_error("the values could be " + common::joined(series) + ": choose with --value");
  table.suggest(series.empty() ? "" : series[0], {});
  mark_counts missing;
  mark_counts zero;
  mark_counts bounded;
  std::vector<std::string> bounds(header.cells.size());
  for_each_reading(rows, header, [&](record& row) {
    for (std::size_t j = 0; j < header.cells.size(); ++j) {
      const std::string_view codes = header[j + 1].ends_with("_cd") ? row[j + 1] : "";
      if (const std::size_t sign = codes.find_first_of("<>");
          sign != std::string_view::npos && kind_of(row[j]) == cell_kind::number &&
          without_bound(row[j]) == row[j]) {
        ++bounded[codes.substr(sign, 1)];
        table.explain(codes);
        row.cells[j] = bounds[j] = codes[sign] + std::string(row[j]);
      }
      if (!is_status(row[j]) || header[j].ends_with("_cd")) continue;
      // The parameter 00060 is discharge, of which a dry bed has none.
      const bool is_zero =
          is_one_of(row[j], {"zfl", "dry"}) && header[j].find("00060") != std::string_view::npos;
      ++(is_zero ? zero : missing)[row[j]];
      row.cells[j] = is_zero ? "0" : "";
    }
    table.add(row.line, row.cells);
  });
  table.note_counts(missing, "are taken as missing");
  table.note_counts(zero, "are taken as a flow of 0");
  table.note_counts(bounded, "are only bounds, and are censored");
}

// Adds the header and the rows to a table that has none yet.
plain_table read_rdb(const row_source& rows, const record& header, const usgs_columns& names,
                     plain_table table) {
  table.facts.has_fixed_sites = true;
  if (table.delimiter == '\t' && table.options.decimal.empty()) table.options.decimal = "point";
  table.add(header.line, header.cells);
  if (position_of(header, {names.date}) < header.cells.size()) {
    add_peaks(rows, header, names, table);
  } else {
    add_series(rows, header, table);
  }
  return table;
}

}  // namespace

std::optional<plain_table> from_usgs(std::string_view text, const read_options& options) {
  record header;
  const auto reader =
      find_header_row(text, header, [](const record& r) { return is_one_of(r[0], {"agency_cd"}); });
  if (!reader) return {};
  plain_table table(options);
  table.delimiter = reader->delimiter();
  return read_rdb(reader->rows(), header, {}, std::move(table));
}

plain_table with_usgs_rules(plain_table table, const usgs_columns& names) {
  const cell_table given = std::exchange(table.cells, {});
  record header;
  given.get(0, header);
  return read_rdb(given.rows(1), header, names, std::move(table));
}

}  // namespace analyze
