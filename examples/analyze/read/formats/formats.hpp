// Files in an agency's own format. Each format has a file here, which recognises it and hands over
// its cells as a plain table. The general reader does the rest.
#pragma once

#include <map>

#include "read/layout.hpp"

namespace analyze {

/// How many cells carry each mark. It owns the marks, as a rewritten cell dies with its row.
struct mark_counts : std::map<std::string, int> {
  int& operator[](std::string_view mark) { return try_emplace(std::string(mark)).first->second; }
};

/// A header and rows, with what their format says about reading them.
struct plain_table {
  explicit plain_table(read_options given) : options(std::move(given)) {}

  /// Adds the header, and after that each row, with the line of the file that it comes from.
  void add(std::size_t line, const std::vector<std::string_view>& row) { cells.add(line, row); }

  /// Whether the flags read the values of a header's column j.
  bool reads(const record& header, std::size_t j) const;

  /// Sets the columns of the value and the time, unless flags have.
  void suggest(const std::string& value, const std::vector<std::string>& time);

  /// The same for a file with one peak in each water year.
  void suggest_water_years();

  /// Says that the format has acted on a flag, so that the reader need not warn of it.
  void explain(std::string_view flag);

  /// Notes how often each of some marks stood in the file, and what became of them.
  void note_counts(const mark_counts& counts, const std::string& outcome);

  cell_table cells;
  read_options options;  // the user's flags, in which it may fill those that are empty
  format_facts facts;
  char delimiter = '\t';  // the file's own, which hints at its decimal mark
  notices notes;
  notices warnings;
};

/// The table of the first format that knows the text, if any does.
std::optional<plain_table> translate(std::string_view text, const read_options& options);

std::optional<plain_table> from_ehyd(std::string_view text, const read_options& options);
std::optional<plain_table> from_ghcn_csv(std::string_view text, const read_options& options);
std::optional<plain_table> from_ghcn(std::string_view text, const read_options& options);
std::optional<plain_table> from_knmi(std::string_view text, const read_options& options);
std::optional<plain_table> from_lists(std::string_view text, const read_options& options);
std::optional<plain_table> from_met_office(std::string_view text, const read_options& options);
std::optional<plain_table> from_month_columns(std::string_view text, const read_options& options);
std::optional<plain_table> from_nrfa(std::string_view text, const read_options& options);
std::optional<plain_table> from_smhi(std::string_view text, const read_options& options);
std::optional<plain_table> from_usgs(std::string_view text, const read_options& options);
std::optional<plain_table> from_water_data(std::string_view text, const read_options& options);
std::optional<plain_table> from_watstore(std::string_view text, const read_options& options);
std::optional<plain_table> from_wrapped_list(std::string_view text, const read_options& options);

/// GHCN's measurement flag P marks a day that was not observed, but presumed to be 0. This counts
/// such a day, and returns whether it is missing. It is unless --absent says that it may be 0.
bool is_unobserved(std::string_view measurement_flag, const read_options& options,
                   mark_counts& counts);
/// Says what became of GHCN's flagged values.
void note_ghcn_flags(const mark_counts& failed, const mark_counts& unobserved, plain_table& table);

/// The names of the columns that the USGS's rules read.
struct usgs_columns {
  std::string date = "peak_dt";
  std::string flow = "peak_va";
  std::string code = "peak_cd";
};

/// Applies the USGS's rules to its other formats, once they are tables with its letters as codes.
/// Without a column for the date of a peak, the rows are daily or instantaneous values.
plain_table with_usgs_rules(plain_table table, const usgs_columns& names);

/// Reads on to the first row that passes a test, within as many lines as a preamble may have.
template <class Test>
bool find_row(record_reader& reader, record& row, Test test) {
  while (reader.next(row) && row.line < 2000) {
    if (test(row)) return true;
  }
  return false;
}

/// The same for a table that a spreadsheet may have saved with another delimiter. It returns a
/// reader that stands after that row.
template <class Test>
std::optional<record_reader> find_header_row(std::string_view text, record& row, Test test) {
  for (const char delimiter : {'\t', ',', ';'}) {
    record_reader reader(text, delimiter);
    if (find_row(reader, row, [&](const record& r) { return !r.comment && test(r); }))
      return reader;
  }
  return {};
}

/// The place of the first cell with one of these lower-case names, or else the number of cells.
std::size_t position_of(const record& header, std::initializer_list<std::string_view> names);

/// Spaces cannot show an empty cell. This gives a short row an empty cell wherever none of its own
/// ends where the cell of a full row does. Both rows must be views of `text`.
void fill_by_position(record& row, const record& full, std::string_view text);

}  // namespace analyze
