// One list of numbers that is wrapped over several lines, with no header and no times. It may stand
// in brackets, and each line may start with an index such as [11], as R prints it.
#include <algorithm>

#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// Takes indices, brackets and commas off a line. Returns whether it had a bracket.
bool strip_marks(record& row) {
  if (row[0].starts_with('[') && row[0].ends_with(']')) {
    row.cells.erase(row.cells.begin());
    return true;
  }
  bool has_bracket = false;
  for (std::string_view& cell : row.cells) {
    has_bracket = has_bracket || cell.find_first_of("([") != std::string_view::npos;
    cell = trimmed(cell.substr(cell.find_last_of("([") + 1));
    cell = trimmed(cell.substr(0, cell.find_last_not_of(",])") + 1));
  }
  return has_bracket;
}

// Whether a column rises or falls as years, dates or counts of rows do.
bool holds_times(const std::vector<record>& rows, std::size_t j) {
  std::vector<double> x;
  x.reserve(rows.size());
  for (const record& row : rows) x.push_back(parse_number(row[j], '.').value_or(NAN));
  const auto is_time = [](double t) {
    return (t >= 1500 && t < 2500) || (t > 150'000 && t == std::floor(t));
  };
  const bool counts = x.size() > 2 && std::abs(x[1] - x[0]) == 1 &&
                      std::abs(x.back() - x[0]) == static_cast<double>(x.size() - 1);
  return counts || std::all_of(x.begin(), x.end(), is_time);
}

}  // namespace

std::optional<plain_table> from_wrapped_list(std::string_view text, const read_options& options) {
  const bool is_asked = options.layout == "list";
  const bool names_column = !options.value.empty() || !options.time.empty() ||
                            !options.each.empty() || options.each_column ||
                            !options.covariates.empty() || !options.where.empty();
  if (!is_asked && names_column) return {};
  plain_table table(options);
  notices unused;
  table.delimiter = find_delimiter(text, options.delimiter, unused);
  std::vector<record> rows;
  bool has_brackets = false;
  record_reader reader(text, table.delimiter);
  for (record row; reader.next(row);) {
    if (row.comment || row.cells.empty()) continue;
    has_brackets = strip_marks(row) || has_brackets;
    const auto other = std::find_if_not(row.cells.begin(), row.cells.end(), is_value);
    if (other == row.cells.end()) {
      rows.push_back(row);
    } else if (is_asked) {
      throw input_error(row.line, shown(*other) + " is not a number: correct it, or see --skip");
    } else {
      return {};
    }
    if (!is_asked && (rows[0].cells.size() < 3 || rows.size() > sampled_rows)) return {};
  }
  if (rows.empty()) return {};
  if (!is_asked) {
    const std::size_t width = rows[0].cells.size();
    const auto is_full = [&](const record& row) { return row.cells.size() == width; };
    if (rows.size() < 2 || holds_times(rows, 0) || holds_times(rows, 1)) return {};
    const bool only_last_is_short =
        std::all_of(rows.begin(), rows.end() - 1, is_full) && rows.back().cells.size() < width;
    if (!has_brackets && !only_last_is_short) return {};
  }

  table.add(0, {"value"});
  for (const record& row : rows) {
    for (const std::string_view cell : row.cells) table.add(row.line, {cell.empty() ? "NA" : cell});
  }
  table.notes.push_back("the " + std::to_string(table.cells.size() - 1) +
                        " numbers are read as one list, line after line; if they stand in columns, "
                        "choose one with --value");
  return table;
}

}  // namespace analyze
