// Tables with a column for each month, from January to December. A row is a year, or one day of the
// month in a year. Any columns after December, such as an annual mean, are left out.
#include <algorithm>
#include <chrono>

#include "formats.hpp"
#include "read/layout.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// Where twelve months' names start in a row.
std::optional<std::size_t> find_january(const record& row) {
  for (std::size_t j = 0; j + 12 <= row.cells.size(); ++j) {
    int month = 0;
    while (month < 12 && parse_month_name(row[j + month]) == month + 1) ++month;
    if (month == 12) return j;
  }
  return {};
}

int whole_number(std::string_view cell) {
  const double x = parse_number(cell, '.').value_or(0);
  return x > 0 && x < 10'000 && x == static_cast<int>(x) ? static_cast<int>(x) : 0;
}

struct month_grid {
  std::vector<std::string> names;  // of the columns before January, of which any day is the last
  bool has_days = false;

  std::size_t january() const { return names.size(); }

  /// The column that is named for the year, or else the last that can hold it.
  std::size_t year() const {
    const auto last = names.end() - (has_days ? 2 : 1);
    const auto is_year = [](const std::string& name) { return role_of(name) == time_role::year; };
    return std::find_if(names.begin(), last, is_year) - names.begin();
  }

  /// Whether the month has the row's day. A row that makes no sense is left for the reader to
  /// refuse.
  bool has_day(const record& row, int month) const {
    const int day = has_days ? whole_number(row[january() - 1]) : 1;
    return day < 29 || day > 31 ||
           (std::chrono::year(whole_number(row[year()])) / month / day).ok();
  }
};

// Whether a row has twelve numbers with a cell that is no number after each but the last.
bool has_flags_between_months(const record& row) {
  const auto is_number = [&](std::size_t j) { return kind_of(row[j]) == cell_kind::number; };
  for (std::size_t first = 0; first + 22 < row.cells.size(); ++first) {
    std::size_t j = first;
    while (j < first + 22 && is_number(j) && !is_number(j + 1)) j += 2;
    if (j == first + 22 && is_number(j)) return true;
  }
  return false;
}

// Without --layout, only the names of some months show that the columns are months.
void check_no_flags(record_reader reader, const std::string& layout) {
  const auto names_month = [](std::string_view cell) { return parse_month_name(cell).has_value(); };
  bool has_months = !layout.empty();
  record row;
  const bool has_flags = find_row(reader, row, [&](const record& r) {
    has_months = has_months || std::count_if(r.cells.begin(), r.cells.end(), names_month) >= 3;
    return has_months && has_flags_between_months(r);
  });
  if (!has_flags) return;
  throw input_error(row.line,
                    "a column of flags stands between the months: delete those columns and any "
                    "before the year, and give --layout year-by-month");
}

// From the header, which the reader then has passed, or else from --layout alone.
std::optional<month_grid> find_grid(record_reader& reader, const std::string& layout) {
  record_reader ahead = reader;
  record header;
  if (find_row(ahead, header, [](const record& r) { return find_january(r).has_value(); })) {
    reader = ahead;
    month_grid grid{{header.cells.begin(),
                     header.cells.begin() + static_cast<long>(find_january(header).value_or(0))}};
    grid.has_days = layout == "year-day-by-month" ||
                    (!grid.names.empty() && is_one_of(grid.names.back(), {"day", "dd", "dy"}));
    if (grid.names.size() >= (grid.has_days ? 2 : 1)) return grid;
  } else if (layout.empty()) {
    return {};
  }
  if (layout == "year-day-by-month") return month_grid{{"year", "day"}, true};
  return month_grid{{"year"}};
}

}  // namespace

std::optional<plain_table> from_month_columns(std::string_view text, const read_options& options) {
  // A flag that names a column asks for the table as it stands.
  if (options.layout.empty() &&
      (!options.value.empty() || !options.time.empty() || options.each_column))
    return {};
  plain_table table(options);
  notices unused;
  const char delimiter = find_delimiter(text, options.delimiter, unused);
  table.delimiter =
      delimiter == ';' || delimiter == '\t' ? delimiter : ',';  // it hints at the decimal mark
  record_reader reader(text, delimiter);
  check_no_flags(reader, options.layout);
  const std::optional<month_grid> grid = find_grid(reader, options.layout);
  if (!grid) return {};

  std::vector<std::string_view> cells(grid->names.begin(), grid->names.end());
  cells[grid->year()] = "year";
  if (grid->has_days) cells.back() = "day";
  cells.insert(cells.end(), {"month", "value"});
  table.add(0, cells);
  table.suggest("value", grid->has_days ? std::vector<std::string>{"year", "month", "day"}
                                        : std::vector<std::string>{"year", "month"});
  record full;
  for (record row; reader.next(row);) {
    if (row.comment || row.cells.empty()) continue;
    const bool is_wide = row.cells.size() >= grid->january() + 12;
    if (row[grid->year()].empty() || !is_digit(row[grid->year()].front()) ||
        (full.cells.empty() && !is_wide && kind_of(row[grid->january()]) == cell_kind::text)) {
      table.notes.push_back("line " + std::to_string(row.line) + " has no year, and is skipped");
      continue;
    }
    // The rows may be something else, such as the days of one year.
    if (full.cells.empty() && options.layout.empty() && whole_number(row[grid->year()]) < 1000)
      return {};
    if (row.cells.size() >= full.cells.size()) full = row;
    if (delimiter == ' ' && row.cells.size() < full.cells.size()) fill_by_position(row, full, text);
    if (delimiter == ' ' && row.cells.size() < grid->january() + 12)
      throw input_error(row.line, "the row is short of cells: write NA for an empty one");
    for (std::size_t j = 0; j < grid->january(); ++j) cells[j] = row[j];
    for (int month = 1; month <= 12; ++month) {
      const std::string number = std::to_string(month);
      cells[grid->january()] = number;
      cells.back() = row[grid->january() + month - 1];
      if (grid->has_day(row, month)) table.add(row.line, cells);
    }
  }
  if (table.cells.size() == 1 && !options.layout.empty())
    throw input_error("no line starts with a year, as --layout " + options.layout +
                      " needs: delete any columns before it");
  if (table.notes.size() > 5)
    table.notes = {std::to_string(table.notes.size()) + " lines have no year, and are skipped"};
  return table;
}

}  // namespace analyze
