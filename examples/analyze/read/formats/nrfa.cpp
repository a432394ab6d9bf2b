// The annual maxima of the UK's National River Flow Archive (.am): sections in brackets, of which
// [AM Values] has the date, the flow and the stage, and [AM Rejected] has ranges of water years.
#include <algorithm>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

std::vector<record> section(std::string_view text, std::string_view name) {
  record_reader reader(text, ',');
  record row;
  std::vector<record> rows;
  if (!find_row(reader, row, [&](const record& r) { return is_one_of(r[0], {name}); })) return rows;
  while (reader.next(row) && !row[0].starts_with('[')) {
    if (!row.cells.empty()) rows.push_back(row);
  }
  return rows;
}

struct peak_date {
  explicit peak_date(const record& row) {
    const auto date = parse_date(row[0]);
    if (!date || date->count != 3 || std::max(date->digits[0], date->digits[2]) != 4)
      throw input_error(row.line, shown(row[0]) + " is not a date such as 26 Jan 1971: correct it");
    const bool year_first = date->digits[0] == 4;
    const bool month_first = date->digits[0] == 0;  // only a month's name may stand there
    const int month = date->parts[month_first ? 0 : 1];
    water_year = date->parts[year_first ? 0 : 2] + (month >= 10 ? 1 : 0);
    is_first_day = month == 10 && date->parts[year_first ? 2 : month_first ? 1 : 0] == 1;
    seconds = date->seconds;
  }

  int water_year;  // named for its end, where the archive names it for its start
  bool is_first_day;
  int seconds;
};

// A water year starts at 09:00. Without a time, a second peak in that year shows where one belongs.
bool ends_the_year_before(const peak_date& peak, const record* next) {
  if (!peak.is_first_day) return false;
  if (peak.seconds > 0) return peak.seconds < 9 * 3600;
  return next != nullptr && peak_date(*next).water_year == peak.water_year;
}

bool is_rejected(int water_year, const std::vector<record>& ranges) {
  return std::any_of(ranges.begin(), ranges.end(), [&](const record& range) {
    const auto first = parse_number(range[0], '.');
    const auto last = parse_number(range.cells.back(), '.');
    if (!first || !last) throw input_error(range.line, "this is not a range of years: correct it");
    return *first <= water_year - 1 && water_year - 1 <= *last;
  });
}

}  // namespace

std::optional<plain_table> from_nrfa(std::string_view text, const read_options& options) {
  const std::vector<record> peaks = section(text, "[am values]");
  if (peaks.empty()) return {};
  const std::vector<record> ranges = section(text, "[am rejected]");
  plain_table table(options);
  table.suggest("flow", {"date"});
  table.suggest_water_years();
  table.options.decimal = "point";
  table.options.date_order = "dmy";
  table.add(0, {"date", "flow", "stage"});
  std::vector<std::string> rejected;
  for (const record& row : peaks) {
    peak_date peak(row);
    std::string date(row[0]);
    if (ends_the_year_before(peak, &row == &peaks.back() ? nullptr : &row + 1)) {
      date = std::to_string(--peak.water_year) + "-09-30";
      table.notes.push_back("the peak of " + shown(row[0]) +
                            " ends the water year before that day's");
    }
    if (is_rejected(peak.water_year, ranges)) {
      rejected.push_back(std::to_string(peak.water_year));
      table.add(row.line, {date});
    } else {
      table.add(row.line, {date, row[1].starts_with('-') ? "" : row[1],
                           row[2].starts_with("-9") ? "" : row[2]});
    }
  }
  if (!rejected.empty()) {
    table.notes.push_back("the archive rejects the water years that end in " +
                          common::joined(rejected) + ", so they are left out");
  }
  return table;
}

}  // namespace analyze
