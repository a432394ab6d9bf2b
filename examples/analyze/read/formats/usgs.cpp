// The tab-separated files of the US Geological Survey (RDB): annual peaks, and daily or
// instantaneous values. A row of formats follows the header, and columns named *_cd qualify others.
#include <algorithm>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// Calls visit(row) for each row of data.
template <class Visit>
void for_each_reading(record_reader reader, const record& header, Visit visit) {
  for (record row; reader.next(row);) {
    if (row.comment || row.cells.empty() || row.cells == header.cells) continue;
    if (row[0] == header[0]) {
      throw input_error(row.line,
                        "another site starts here, with other columns: keep one site in the file");
    }
    if (row[0].size() > 1 && is_digit(row[0].front()) && row[0].back() == 's') continue;  // formats
    row.cells.resize(std::max(row.cells.size(), header.cells.size()));
    visit(row);
  }
}

// Two sites' peaks seldom share a date, so the general reader would not see that there are two.
void check_one_site(const record_reader& reader, const record& header,
                    const read_options& options) {
  const auto names_site = [](const std::string& condition) {
    return lowercase(condition).starts_with("site_no=");
  };
  if (std::any_of(options.where.begin(), options.where.end(), names_site)) return;
  const std::size_t site = position_of(header, {"site_no"});
  std::string first;
  for_each_reading(reader, header, [&](const record& row) {
    if (first.empty()) first = row[site];
    if (row[site] == first || row[site].empty()) return;
    throw input_error(row.line,
                      "a second site starts here: choose one with --where site_no=" + first);
  });
}

// Unknown parts are 00, or absent. Without a month the year is the water year, and June is in both.
std::string whole_date(std::string_view date) {
  while (date.ends_with("-00")) date.remove_suffix(3);
  return std::string(date) + (date.size() == 4 ? "-06-01" : date.size() == 7 ? "-01" : "");
}

void add_peaks(const record_reader& reader, const record& header, plain_table& table) {
  table.suggest("peak_va", {"peak_dt"});
  table.suggest_water_years();
  const std::size_t when = position_of(header, {"peak_dt"});
  const std::size_t flow = position_of(header, {"peak_va"});
  const std::size_t code = position_of(header, {"peak_cd"});
  std::vector<std::string> historic;
  std::vector<std::string> bounds;
  std::map<std::string_view, int> altered;
  for_each_reading(reader, header, [&](record& row) {
    const auto has = [&](const char* codes) {
      return row[code].find_first_of(codes) != std::string_view::npos;
    };
    const std::string peak = std::string(row[when]) + " (" +
                             std::string(row[flow].empty() ? "no flow" : row[flow]) + ')';
    if (has("7O")) {
      if (table.options.historic.empty()) return historic.push_back(peak);
      table.options.historic_lines.push_back(row.line);
    }
    const std::string bound = (has("4") ? '<' : '>') + std::string(row[flow]);
    if (has("48") && kind_of(row[flow]) == cell_kind::number && is_digit(row[flow].front())) {
      bounds.push_back(peak);
      row.cells[flow] = bound;
    }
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
  if (!bounds.empty()) {
    table.notes.push_back("these peaks are only bounds (code 4 or 8), and are censored: " +
                          common::joined(bounds));
  }
  table.note_counts(
      altered, "in peak_cd show a river changed by dams, diversion or land use; they are kept");
}

bool is_status(std::string_view cell) {
  return is_one_of(cell, {"bkw", "dis", "dry", "eqp", "fld", "ice", "mnt", "pr", "pmp", "rat",
                          "ssn", "tst", "zfl", "***"});
}

void add_series(const record_reader& reader, const record& header, plain_table& table) {
  std::vector<std::string> series;  // the columns that have a column of codes
  for (std::size_t j = 0; j < header.cells.size(); ++j) {
    if (header[j + 1] == std::string(header[j]) + "_cd") series.emplace_back(header[j]);
  }
  if (table.options.value.empty() && series.size() > 1)
    throw input_error("the values could be " + common::joined(series) + ": choose with --value");
  table.suggest(series.empty() ? "" : series[0], {});
  std::map<std::string_view, int> missing;
  std::map<std::string_view, int> zero;
  for_each_reading(reader, header, [&](record& row) {
    for (std::size_t j = 0; j < header.cells.size(); ++j) {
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
}

}  // namespace

std::optional<plain_table> from_usgs(std::string_view text, const read_options& options) {
  // A spreadsheet may have saved the file with another delimiter.
  for (const char delimiter : {'\t', ',', ';'}) {
    record_reader reader(text, delimiter);
    record header;
    if (!find_row(reader, header,
                  [](const record& r) { return !r.comment && is_one_of(r[0], {"agency_cd"}); }))
      continue;
    check_one_site(reader, header, options);
    plain_table table(options);
    table.delimiter = delimiter;
    if (delimiter == '\t' && options.decimal.empty()) table.options.decimal = "point";
    table.add(header.line, header.cells);
    const bool has_peaks = position_of(header, {"peak_dt"}) < header.cells.size();
    (has_peaks ? add_peaks : add_series)(reader, header, table);
    return table;
  }
  return {};
}

}  // namespace analyze
