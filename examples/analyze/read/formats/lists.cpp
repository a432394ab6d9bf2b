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
  std::string_view name;
  if (const std::size_t open = line.find_first_of("([");
      open != std::string_view::npos && (line.ends_with(')') || line.ends_with(']'))) {
    line = line.substr(open + 1, line.size() - open - 2);
  } else if (const std::size_t end = line.find_last_of(":=");
             end != std::string_view::npos && is_letter(line[0])) {
    name = trimmed(line.substr(0, end));
    line = trimmed(line.substr(end + 1));
    if (line.starts_with(delimiter)) line.remove_prefix(1);
  }
  record row;
  record_reader(line, delimiter).next(row);
  // A comma with a space after it parts two values, whatever other commas do.
  for (std::string_view& cell : row.cells) {
    if (delimiter == ' ' && cell.ends_with(',')) cell.remove_suffix(1);
  }
  if (kind_of(row[0]) != cell_kind::text) {
    row.cells.insert(row.cells.begin(), name);
  } else if (const std::size_t space = row[0].rfind(' ');
             space != std::string_view::npos && !row.first_quoted &&
             row[0].find('.', space) != std::string_view::npos &&
             is_value(row[0].substr(space + 1))) {
    // Only a space parts the name from the first value. A whole number may belong to the name.
    row.cells.insert(row.cells.begin() + 1, row[0].substr(space + 1));
    row.cells[0] = row[0].substr(0, space);
  }
  if (row.cells.size() < 6 || !std::all_of(row.cells.begin() + 1, row.cells.end(), is_value))
    return {};
  return row.cells;
}

// Whether a list's numbers rise throughout, fall throughout or are all years.
bool may_be_times(const std::vector<std::string_view>& list) {
  std::vector<double> x;
  for (std::size_t k = 1; k < list.size(); ++k) x.push_back(parse_number(list[k], '.').value_or(0));
  const auto is_year = [](double year) { return year >= 1500 && year < 2500; };
  return std::is_sorted(x.begin(), x.end()) || std::is_sorted(x.rbegin(), x.rend()) ||
         std::all_of(x.begin(), x.end(), is_year);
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
    if (delimiter == ' ' && options.delimiter == "comma") continue;
    std::vector values = list_in(lines.back()[0], delimiter);
    if (values.empty()) continue;
    const auto inner_commas = std::count_if(
        values.begin() + 1, values.end(),
        [](std::string_view cell) { return cell.find(',') != std::string_view::npos; });
    if (delimiter == ' ' && lines.back()[0].find(", ") != std::string_view::npos) {
      if (inner_commas == 0 && !list_in(lines.back()[0], ',').empty()) continue;
      if (inner_commas > 0 && 2 * inner_commas < std::ssize(values) && options.delimiter.empty() &&
          options.decimal.empty()) {
        throw input_error(lines.back().line,
                          "some commas have no space after them: give --delimiter comma if those "
                          "part values too, or --delimiter space if they stand within numbers");
      }
    }
    std::vector years =
        lines.size() == 2 ? list_in(lines[0][0], delimiter) : std::vector<std::string_view>();
    if (lines.size() == 2 && years.empty()) {
      // The first line may be a title, but not a header above one row, nor data.
      record above;
      record_reader(lines[0][0], delimiter).next(above);
      if (above.cells.size() + 1 >= values.size() || kind_of(above[0]) != cell_kind::text)
        return {};
    }
    if (!years.empty() && years[0].empty() && !may_be_times(years)) return {};  // one wrapped list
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
    table.notes.emplace_back(years.empty()
                                 ? "the line is read as a series, from " + shown(values[1]) +
                                       " on the left to " + shown(values.back())
                                 : "the two lines are read as the times and the values");
    return table;
  }
  return {};
}

}  // namespace analyze
