#include "input.hpp"

#include <algorithm>
#include <numeric>

#include "absent.hpp"
#include "covariates.hpp"
#include "flags.hpp"
#include "readings.hpp"
#include "rows.hpp"
#include "series.hpp"
#include "source.hpp"
#include "stations.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// The cells of the wanted columns, row by row.
struct gathered {
  std::vector<std::size_t> lines;
  std::vector<column> columns;
  std::optional<input_error> ragged;  // no fault if its line proves to be in a footer
  std::size_t ragged_line = 0;

  void drop_last() {
    lines.pop_back();
    for (column& c : columns) c.cells.pop_back();
  }
};

std::optional<input_error> width_error(const record& row, const layout& file) {
  const std::size_t width = file.columns.size();
  // Between spaces an empty cell shifts the others, unless it is a flag at the end.
  const bool lacks_flag = row.cells.size() + 1 == width &&
                          file.columns.back().kind == cell_kind::text && !row.cells.empty() &&
                          kind_of(row.cells.back()) != cell_kind::text;
  const bool shifted =
      file.delimiter == ' ' && width > 2 && row.cells.size() < width && !lacks_flag;
  const bool is_remark = row.cells.size() > width && row[width].starts_with('#');
  if ((row.cells.size() <= width || is_remark) && !shifted) return {};
  return input_error(
      row.line,
      "there are " + std::to_string(row.cells.size()) + " cells, but " + std::to_string(width) +
          " columns: " +
          (shifted ? "write NA for an empty cell"
                   : "quote any cell that holds the delimiter, such as a "
                     "decimal comma, or name every column in a header, or see --delimiter"));
}

void gather(const layout& file, const selection& chosen, gathered& out, notices& notes) {
  std::vector<std::size_t> wanted{chosen.value};
  wanted.insert(wanted.end(), chosen.time.begin(), chosen.time.end());
  wanted.insert(wanted.end(), chosen.covariates.begin(), chosen.covariates.end());
  for (const std::size_t j : wanted)
    out.columns.push_back({file.columns[j].label, {}, &out.lines, file.columns[j].role});
  std::vector<std::size_t> blank_lines;
  for_each_row(file, chosen.filters, [&](const record& row) {
    if (row.cells.empty()) blank_lines.push_back(row.line);
    if (!out.ragged && (out.ragged = width_error(row, file))) out.ragged_line = row.line;
    out.lines.push_back(row.line);
    for (std::size_t k = 0; k < wanted.size(); ++k) out.columns[k].cells.push_back(row[wanted[k]]);
  });
  // In a single column, a spreadsheet writes an empty cell as an empty line.
  for (; !blank_lines.empty() && blank_lines.back() == out.lines.back(); blank_lines.pop_back())
    out.drop_last();
  if (!blank_lines.empty()) {
    notes.push_back("empty lines in the column, from line " + std::to_string(blank_lines.front()) +
                    ", are taken as missing blocks; delete them if they are not");
  }
}

// Notes and totals under the table. The first column is the value, and any second the time.
void drop_footer(gathered& data, bool has_time, notices& notes) {
  std::optional<std::size_t> first;
  for (int k = 0; k < 30 && data.lines.size() > 1; ++k) {
    const std::string_view value = data.columns[0].cells.back();
    std::string_view lead = data.columns[has_time ? 1 : 0].cells.back();
    if (has_time && is_missing_word(lead)) lead = {};
    const bool is_total =
        is_one_of(lead.substr(0, lead.find(':')),
                  {"total", "totals", "sum", "mean", "average", "max", "maximum", "min", "minimum",
                   "count", "median", "range", "sd", "std", "stdev", "n"});
    const bool is_sentence =
        lead.find_first_of(" :") != std::string_view::npos && !is_digit(lead.front());
    const bool is_note =
        has_time ? kind_of(value) != cell_kind::number && (lead.empty() || !is_digit(lead.front()))
                 : is_sentence || lead.empty();
    if ((kind_of(lead) != cell_kind::text && !lead.empty()) || !(is_note || (has_time && is_total)))
      break;
    first = data.lines.back();
    data.drop_last();
  }
  if (first)
    notes.push_back("the text from line " + std::to_string(*first) +
                    " on is taken for a footer, and skipped");
}

// Refuses a table that would run across headings such as [Values].
void check_sections(std::string_view text, std::size_t first_line) {
  record longest;  // the heading with the most lines under it
  std::size_t most = 0;
  record heading;
  std::size_t count = 0;
  for (const record& row : sample_records(text, no_delimiter)) {
    if (row[0].starts_with('[') && row[0].ends_with(']') && is_letter(row[0][1])) {
      heading = row;
      count = 0;
    } else if (heading.line > first_line && ++count > most) {
      longest = heading;
      most = count;
    }
  }
  if (most < 5) return;
  throw input_error(longest.line,
                    "the section " + shown(longest[0]) +
                        " is not understood: to read it as a plain table, give --skip " +
                        std::to_string(longest.line) + ", and delete any sections after it");
}

// Empties the first lines, so that the others keep their numbers.
void skip_lines(std::string& text, std::size_t count) {
  std::size_t start = 0;
  for (std::size_t k = 0; k < count; ++k) {
    start = text.find('\n', start) + 1;
    if (start == 0) throw input_error("--skip leaves nothing of the file");
  }
  text.replace(0, start, count, '\n');
}

}  // namespace

source::source(std::string bytes, const read_options& flags) : options(flags) {
  if (is_netcdf(bytes))
    throw input_error("this is a NetCDF file: gevchain-grid reads those, of one cell or of many");
  text_ = decode(std::move(bytes), notes);
  if (lowercase(text_.substr(0, 4)) == "sep=") text_.front() = '#';  // a hint for Excel
  skip_lines(text_, flags.skip);

  if (auto table = translate(text_, flags)) {
    notes.insert(notes.end(), table->notes.begin(), table->notes.end());
    warnings = table->warnings;
    options = table->options;
    table_ = std::move(table->cells);
    file = plain_layout(table_, table->delimiter);
    file.facts = table->facts;
  } else {
    std::vector<std::string> names = flags.time;
    for (const std::string& name : {flags.value, flags.each}) {
      if (!name.empty()) names.push_back(name);
    }
    file = find_layout(text_, find_delimiter(text_, flags.delimiter, notes), names, notes);
    check_sections(text_, file.first_line);
  }
  chosen = select_columns(file, options, notes);
  warn_of_idle_exclusions(file, chosen, warnings);
}

input read_series(const layout& file, const selection& chosen, const read_options& options,
                  input result) {
  notices& notes = result.notes;
  gathered data;
  gather(file, chosen, data, notes);
  drop_footer(data, !chosen.time.empty(), notes);
  if (data.lines.empty()) throw input_error("the file holds no data");
  if (data.ragged && data.ragged_line <= data.lines.back()) throw input_error(*data.ragged);
  result.rows = data.lines.size();
  result.value_column = data.columns[0].label;

  observations rows;
  rows.values = read_numbers(data.columns[0], file, options, notes, &rows.bounds);
  std::vector<column> time;
  for (std::size_t k = 1; k < data.columns.size(); ++k) {
    column& c = data.columns[k];
    if (k <= chosen.time.size()) {
      result.time_columns.push_back(c.label);
      time.push_back(std::move(c));
    } else {
      result.covariate_numbers[std::to_string(chosen.covariates[rows.covariates.size()] + 1)] =
          c.label;
      result.covariate_names.push_back(c.label);
      rows.covariates.push_back(read_numbers(c, file, options, notes));
    }
  }
  if (time.empty()) {
    rows.when.years.resize(result.rows);
    std::iota(rows.when.years.begin(), rows.when.years.end(), 1);
  } else {
    rows.when = read_times(time, options, notes);
    check_one_series(file, chosen, rows.when, options);
  }
  rows.lines = std::move(data.lines);
  rows.historic_lines = file.facts.historic_lines;
  result.rule = options.block;
  if (file.facts.merges_zeros) spread_zeros(rows, options, notes);
  fill_absent(rows, options, notes, result.warnings);
  follow_clock_changes(rows, notes);
  const std::vector<std::size_t> extreme = form_series(rows, options, result);
  warn_of_excluded_events(file, chosen, options, result.warnings);
  warn_of_flags(file, chosen, extreme, result.warnings);
  return result;
}

input read_input(std::string bytes, const read_options& options) {
  const covariate_file covariates(options);
  const source opened(std::move(bytes), covariates.own_options());
  input start;
  start.notes = opened.notes;
  start.warnings = opened.warnings;
  return covariates.join(read_series(opened.file, opened.chosen, opened.options, std::move(start)));
}

}  // namespace analyze
