// The CSV of the USGS's Water Data API: peaks, and daily or continuous values. A row is one value
// of one parameter, and its `qualifier` has words such as ['HISTORIC'] where the older files had
// letters.
#include <algorithm>
#include <set>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

using code_book = std::map<std::string_view, std::string_view>;

// An empty code is a word that changes nothing here.
const code_book& peak_codes() {
  static const code_book codes{{"MAXDAILYMEAN", "1"},
                               {"ESTIMATED", "2"},
                               {"DAMFAILURE", "3"},
                               {"LESSTHAN", "4"},
                               {"UNKNOWNREGULATION", "5"},
                               {"REGULATED", "6"},
                               {"HISTORIC", "7"},
                               {"GREATERTHAN", "8"},
                               {"EVENT", "9"},
                               {"YEARUNKNOWN", "A"},
                               {"MONTHUNKNOWN", "Bm"},
                               {"DAYUNKNOWN", "Bd"},
                               {"URBAN", "C"},
                               {"OTHERAGENCY", "F"},
                               {"OPPORTUNISTIC", "O"},
                               {"REVISED", "R"},
                               {"BLWMIN", "4"},
                               {"GHNOTASSCPKQ", ""},
                               {"NOTMAXGH", ""}};
  return codes;
}

const code_book& series_codes() {
  static const code_book codes{{"LESSTHAN", "<"},   {"GREATERTHAN", ">"}, {"BLWMIN", "<"},
                               {"ZEROFLOW", "ZFl"}, {"DRY", "Dry"},       {"ESTIMATED", "e"},
                               {"REVISED", "R"}};
  return codes;
}

// Translates a qualifier's words into the older files' letters. Unknown words count in `others`.
std::string letters_of(std::string_view qualifier, const code_book& book, mark_counts& others) {
  std::vector<std::string_view> letters;
  const auto is_in_word = [](char c) { return is_letter(c) || c == '_'; };
  for (const std::string_view word : words_of(qualifier, is_in_word)) {
    if (const auto known = book.find(word); known != book.end()) {
      if (!known->second.empty()) letters.push_back(known->second);
    } else if (!is_missing_word(word)) {
      ++others[word];
    }
  }
  return common::joined(letters, ",");
}

// A spreadsheet drops the zeros at the start of a code.
double code_of(std::string_view cell) { return parse_number(cell, '.').value_or(0); }

// The parameter that --where names, or else discharge if the file has that. Otherwise all of them.
std::optional<double> chosen_parameter(record_reader reader, std::size_t column,
                                       plain_table& table) {
  for (const std::string& condition : table.options.where) {
    if (lowercase(condition).starts_with("parameter_code!=")) return {};
    if (!lowercase(condition).starts_with("parameter_code=")) continue;
    return parse_number(trimmed(condition.substr(condition.find('=') + 1)), '.');
  }
  std::set<double> all;
  for (record row; reader.next(row);) all.insert(code_of(row[column]));
  all.erase(0);
  if (all.size() < 2 || !all.contains(60)) return {};
  table.notes.emplace_back(
      "of the file's parameters, discharge is read; --where parameter_code=CODE chooses another");
  return 60;
}

}  // namespace

std::optional<plain_table> from_water_data(std::string_view text, const read_options& options) {
  record header;
  const auto has = [](const record& r, std::string_view name) {
    return position_of(r, {name}) < r.cells.size();
  };
  auto reader = find_header_row(text, header, [&](const record& r) {
    return (has(r, "monitoring_location_id") || has(r, "time_series_id")) && has(r, "time") &&
           has(r, "value");
  });
  if (!reader) return {};
  const auto place = [&](std::string_view name) { return position_of(header, {name}); };
  const std::size_t width = header.cells.size();
  const std::size_t time = place("time");
  const std::size_t value = place("value");
  const std::size_t parameter = place("parameter_code");
  const std::size_t qualifier = place("qualifier");
  const std::size_t water_year = place("water_year");
  const bool has_peaks = water_year < width || has(header, "peak_since");

  plain_table table(options);
  table.delimiter = reader->delimiter();
  table.suggest("value", {"time"});
  const std::optional<double> chosen = chosen_parameter(*reader, parameter, table);
  // The codes follow the values, as in the older files.
  const auto add = [&](const record& row, std::string_view codes) {
    std::vector<std::string_view> cells = row.cells;
    cells.insert(cells.begin() + static_cast<std::ptrdiff_t>(value) + 1, codes);
    table.add(row.line, cells);
  };
  add(header, "value_cd");
  mark_counts others;
  for (record row; reader->next(row);) {
    if (row.comment || row.cells.empty() || row.cells == header.cells) continue;
    if (chosen && code_of(row[parameter]) != *chosen) continue;
    if (row.cells.size() > width)
      throw input_error(
          row.line, "there are more cells than columns: quote any cell that holds the delimiter");
    row.cells.resize(width);
    const std::string codes =
        letters_of(row[qualifier], has_peaks ? peak_codes() : series_codes(), others);
    // Where the month is not known, the date holds a stand-in for it.
    if (!is_missing_word(row[water_year]) &&
        (is_missing_word(row[time]) || codes.find("Bm") != std::string::npos))
      row.cells[time] = row[water_year];
    const bool is_dry =
        codes.find("ZFl") != std::string::npos || codes.find("Dry") != std::string::npos;
    if (is_dry && is_missing_word(row[value]) && code_of(row[parameter]) == 60)
      row.cells[value] = "0";
    table.explain(codes);  // any warning names the file's own column
    if (is_dry || codes.find_first_of("<>") != std::string::npos) table.explain(row[qualifier]);
    add(row, codes);
  }
  table.note_counts(others, "in qualifier are kept as they stand");
  return with_usgs_rules(std::move(table), {has_peaks ? "time" : "peak_dt", "value", "value_cd"});
}

}  // namespace analyze
