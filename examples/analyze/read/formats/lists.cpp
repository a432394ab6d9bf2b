// A series that is written across: a list on one line, perhaps with a line of years above it. A
// line may start with its name, and a list may stand in brackets, as in R or Python.
#include <algorithm>

#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// The line's name, and then its numbers. Empty if it is no list.
std::vector<std::string_view> list_in(std::string_view line, char delimiter) {
  if (const std::size_t open = line.find_first_of("([");
      open != std::string_view::npos && (line.ends_with(')') || line.ends_with(']')))
    line = line.substr(open + 1, line.size() - open - 2);
  record row;
  record_reader(line, delimiter).next(row);
  if (kind_of(row[0]) != cell_kind::text) row.cells.insert(row.cells.begin(), "");
  const auto is_value = [](std::string_view cell) {
    return kind_of(cell) == cell_kind::number || is_missing_word(cell);
  };
  if (row.cells.size() < 6 || !std::all_of(row.cells.begin() + 1, row.cells.end(), is_value))
    return {};
  return row.cells;
}

}  // namespace

std::optional<plain_table> from_lists(std::string_view text, const read_options& options) {
  std::vector<record> lines;
  record_reader reader(text, no_delimiter);
  for (record row; lines.size() < 3 && reader.next(row);) {
    if (!row.comment && !row.cells.empty()) lines.push_back(row);
  }
  if (lines.empty() || lines.size() > 2) return {};
  // A comma comes last, as it may be the decimal mark.
  for (const char delimiter : {'\t', ';', ' ', ','}) {
    std::vector values = list_in(lines.back()[0], delimiter);
    if (values.empty() || (delimiter == ' ' && values[1].ends_with(','))) continue;
    std::vector years =
        lines.size() == 2 ? list_in(lines[0][0], delimiter) : std::vector<std::string_view>();
    if (lines.size() == 2 && years.empty()) {
      // The first line may be a title, but not a header above one row, nor data.
      record above;
      record_reader(lines[0][0], delimiter).next(above);
      if (above.cells.size() + 1 >= values.size() || kind_of(above[0]) != cell_kind::text)
        return {};
    }
    if (!years.empty() && years.size() < values.size())
      throw input_error(lines.back().line,
                        "this list is longer than that of the years above it: correct one");

    plain_table table(options);
    table.delimiter = delimiter == ' ' ? '\t' : delimiter;
    if (values[0].empty()) values[0] = "value";
    if (!years.empty() && years[0].empty()) years[0] = "time";
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::string_view value = values[k].empty() ? "NA" : values[k];
      table.add(lines.back().line,
                years.empty() ? std::vector{value} : std::vector{years[k], value});
    }
    table.notes.emplace_back(years.empty() ? "the line is read as a series, from left to right"
                                           : "the two lines are read as the times and the values");
    return table;
  }
  return {};
}

}  // namespace analyze
