// The annual maxima of the UK's National River Flow Archive (.am): sections in brackets, of which
// [AM Values] has the date, the flow and the stage, and [AM Rejected] has ranges of water years.
#include <algorithm>

#include "common/format.hpp"
#include "formats.hpp"
#include "read/columns.hpp"
#include "read/rules.hpp"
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

namespace chrono = std::chrono;

std::vector<chrono::sys_seconds> dates_of(const std::vector<record>& peaks, plain_table& table) {
  std::vector<std::size_t> lines;
  column dates{"date", {}, &lines};
  for (const record& row : peaks) {
    lines.push_back(row.line);
    dates.cells.push_back(row[0]);
  }
  notices unused;  // the general reader gives them
  times found = read_times({dates}, table.options, unused);
  if (found.dates.empty()) throw dates.error(0, "is not a date such as 26 Jan 1971: correct it");
  return std::move(found.dates);
}

// It is named for its end, where the archive names it for its start.
int water_year_of(chrono::sys_seconds when) {
  const chrono::year_month_day day(chrono::floor<chrono::days>(when));
  return gevchain::block_rule::water_year().year_of(day.year() / day.month()).value_or(0);
}

// A water year starts at 09:00. Without a time, a second peak in that year shows where one belongs.
bool ends_the_year_before(const std::vector<chrono::sys_seconds>& dates, std::size_t i) {
  const int year = water_year_of(dates[i]);
  if (dates[i] > chrono::floor<chrono::days>(dates[i]))
    return water_year_of(dates[i] - chrono::hours(9)) < year;
  return water_year_of(dates[i] - chrono::days(1)) < year && i + 1 < dates.size() &&
         water_year_of(dates[i + 1]) == year;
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
  const std::vector<chrono::sys_seconds> dates = dates_of(peaks, table);
  for (std::size_t i = 0; i < peaks.size(); ++i) {
    const record& row = peaks[i];
    int water_year = water_year_of(dates[i]);
    std::string date(row[0]);
    if (ends_the_year_before(dates, i)) {
      date = std::to_string(--water_year) + "-09-30";
      table.notes.push_back("the peak of " + shown(row[0]) +
                            " ends the water year before that day's");
    }
    if (is_rejected(water_year, ranges)) {
      rejected.push_back(std::to_string(water_year));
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
