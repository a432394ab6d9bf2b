#include <algorithm>
#include <cmath>

#include "columns.hpp"
#include "text.hpp"

namespace analyze {
namespace {

namespace chrono = std::chrono;

long whole_number(const column& c, std::size_t i) {
  if (is_missing_word(c.cells[i]))
    throw c.error(i, "gives this row no time: fill it in, or delete the row");
  // A spreadsheet may write a year as 1,887, or as 1887,00.
  for (const char mark : {'.', ','}) {
    const auto number = parse_number(c.cells[i], mark);
    if (number && *number == std::floor(*number) && std::abs(*number) < 1e13)
      return static_cast<long>(*number);
  }
  throw c.error(i,
                "is not a whole year or a date: correct it, or name the time's column with --time");
}

chrono::sys_seconds make_date(const column& c, std::size_t i, long year, long month, long day,
                              int seconds = 0) {
  const bool in_range =
      std::abs(year) < 32000 && month >= 1 && month <= 12 && day >= 0 && day <= 31;
  // The USGS writes 00 for a day that is not known.
  const auto date = chrono::year(static_cast<int>(year)) / static_cast<int>(month) /
                    static_cast<int>(std::max(day, 1L));
  if (!in_range || !date.ok())
    throw c.error(i, "is not a day of the calendar: correct it, or see --date-order");
  return chrono::sys_days(date) + chrono::seconds(seconds);
}

// Winters such as 1950/51 and 1950-1951 are named for their first year.
bool holds_year_pairs(const column& c) {
  return std::all_of(c.cells.begin(), c.cells.end(), [](std::string_view cell) {
    const auto d = parse_date(cell);
    return d && d->count == 2 && d->digits[0] == 4 &&
           (d->parts[1] == d->parts[0] + 1 || d->parts[1] == (d->parts[0] + 1) % 100);
  });
}

int full_year(const column& c, std::size_t i, int year, int digits, const read_options& options) {
  if (digits > 2) return year;
  if (!options.first_year) {
    throw c.error(
        i,
        "has a year of two digits: save four, or give the series' earliest year with --first-year");
  }
  return *options.first_year + ((year - *options.first_year) % 100 + 100) % 100;
}

// Numbers below 100 may just count blocks, unless they wrap from the nineties to the noughts.
std::vector<long> read_years(const column& c, const read_options& options) {
  std::vector<long> years(c.cells.size());
  for (std::size_t i = 0; i < years.size(); ++i) years[i] = whole_number(c, i);
  if (!std::all_of(years.begin(), years.end(), [](long year) { return year >= 0 && year < 100; }))
    return years;
  const bool wraps = std::adjacent_find(years.begin(), years.end(), [](long a, long b) {
                       return std::abs(a - b) > 90;
                     }) != years.end();
  for (std::size_t i = 0; (wraps || options.first_year) && i < years.size(); ++i)
    years[i] = full_year(c, i, static_cast<int>(years[i]), 2, options);
  return years;
}

// Whole numbers: years, or dates as YYYYMM, YYYYMMDD, YYYYMMDDhh or YYYYMMDDhhmm.
times read_whole_numbers(const column& c, const read_options& options) {
  times result{read_years(c, options), {}};

  const std::size_t digits = std::to_string(result.years[result.years.size() / 2]).size();
  if (digits < 5 ||
      (digits < 8 && *std::min_element(result.years.begin(), result.years.end()) < 10000))
    return result;
  if (digits == 5 || digits % 2 == 1 || digits > 12) {
    throw c.error(0,
                  "looks like a count of days or seconds: save the column as dates, such as "
                  "2001-12-31. Only if each row is a block's extremum already, give --time none");
  }
  for (std::size_t i = 0; i < c.cells.size(); ++i) {
    long stamp = result.years[i];
    if (std::to_string(stamp).size() != digits)
      throw c.error(i, "has not as many digits as the other dates: correct it");
    for (std::size_t k = digits; k < 12; k += 2) stamp *= 100;
    const auto seconds =
        static_cast<int>(std::min(stamp / 100 % 100 * 3600 + stamp % 100 * 60, 86399L));
    result.dates.push_back(make_date(c, i, stamp / 100'000'000, stamp / 1'000'000 % 100,
                                     stamp / 10'000 % 100, seconds));
  }
  result.years.clear();
  return result;
}

written_date written_at(const column& c, std::size_t i) {
  if (const auto date = parse_date(c.cells[i])) return *date;
  throw c.error(i, is_missing_word(c.cells[i])
                       ? "gives this row no time: fill it in, or delete the row"
                       : "is not a date: write it like the others, or as 2001-12-31");
}

// Decides between day and month first for the dates that leave it open, when one first does.
class day_order {
 public:
  day_order(const column& c, const read_options& options, notices& notes)
      : column_(c), notes_(notes), order_(options.date_order) {}

  bool day_first(std::size_t asking) {
    for (std::size_t i = 0; order_.empty() && i < column_.cells.size(); ++i) {
      const written_date d = written_at(column_, i);
      if (d.count < 3 || d.digits[0] > 2 || d.digits[0] == 0 || d.digits[1] == 0) continue;
      if (d.parts[0] > 12 || d.parts[1] > 12) order_ = d.parts[0] > 12 ? "dmy" : "mdy";
    }
    if (order_.empty() && written_at(column_, asking).separator == '.') {
      notes_.push_back("dates such as " + shown(column_.cells[asking]) +
                       " are read with the day first; --date-order mdy reverses that");
      order_ = "dmy";
    }
    if (order_.empty() && !holds_only_new_years()) {
      throw column_.error(
          asking, "may have the day or the month first: give --date-order dmy or --date-order mdy");
    }
    if (order_.empty()) order_ = "dmy";
    return order_ == "dmy";
  }

 private:
  bool holds_only_new_years() const {
    return std::all_of(column_.cells.begin(), column_.cells.end(), [](std::string_view cell) {
      const auto d = parse_date(cell);
      return d && d->parts[0] == d->parts[1];
    });
  }

  const column& column_;
  notices& notes_;
  std::string order_;
};

// No --date-order can read a column that has the day first in some rows and the month in others.
void check_one_order(const column& c) {
  std::optional<std::size_t> latest;  // the last row that can be read in only one way
  bool had_day_first = false;
  for (std::size_t i = 0; i < c.cells.size(); ++i) {
    const written_date d = written_at(c, i);
    if (d.digits[0] > 2) return;
    if (d.count < 3 || d.digits[0] == 0 || d.digits[1] == 0 || d.digits[2] < 4) continue;
    if ((d.parts[0] > 12) == (d.parts[1] > 12)) continue;
    const bool has_day_first = d.parts[0] > 12;
    if (latest && has_day_first != had_day_first) {
      throw c.error(i, std::string("has the ") + (has_day_first ? "day" : "month") +
                           " first, but " + shown(c.cells[*latest]) + " on line " +
                           std::to_string((*c.lines)[*latest]) +
                           " has not, so the date order changes between those lines: write all "
                           "dates in one order, such as 2001-12-31");
    }
    latest = i;
    had_day_first = has_day_first;
  }
}

std::vector<chrono::sys_seconds> read_dates(const column& c, const read_options& options,
                                            notices& notes) {
  check_one_order(c);
  day_order order(c, options, notes);
  std::vector<chrono::sys_seconds> dates;
  dates.reserve(c.cells.size());
  for (std::size_t i = 0; i < c.cells.size(); ++i) {
    const written_date d = written_at(c, i);
    const bool year_first = d.digits[0] > 2 || options.date_order == "ymd";
    const int year_at = year_first ? 0 : d.count - 1;
    const int year = full_year(c, i, d.parts.at(year_at), d.digits.at(year_at), options);
    int month = d.parts.at(year_first ? 1 : 0);
    int day = d.count == 2 ? 1 : d.parts.at(year_first ? 2 : 1);
    if (d.count == 3 && !year_first && d.digits[0] != 0 && (d.digits[1] == 0 || order.day_first(i)))
      std::swap(month, day);
    dates.push_back(make_date(c, i, year, month, day, d.seconds));
  }
  return dates;
}

// A spreadsheet counts days from 30 December 1899, in five digits since 1927. Empty for any other
// kind of number, such as a count of rows.
std::vector<chrono::sys_seconds> read_serials(const column& c, notices& notes) {
  const std::string name = lowercase(c.label);
  const bool is_date =
      name.find("dat") != std::string::npos || name.find("serial") != std::string::npos;
  if (!is_date && c.role != time_role::date && c.role != time_role::day &&
      !name.starts_with("column "))
    return {};
  std::vector<chrono::sys_seconds> dates;
  for (const std::string_view cell : c.cells) {
    const auto point = parse_number(cell, '.');
    const double days = point ? *point : parse_number(cell, ',').value_or(0);
    if (days < (is_date ? 61 : 10'000) || days >= 100'000) return {};
    dates.push_back(chrono::sys_days(chrono::year(1899) / 12 / 30) +
                    chrono::seconds(std::lround(86400 * days)));
  }
  if (*std::max_element(dates.begin(), dates.end()) <
          chrono::sys_days(chrono::year(1928) / 1 / 1) &&
      name.find("serial") == std::string::npos)
    return {};
  const chrono::year_month_day first(chrono::floor<chrono::days>(dates[0]));
  notes.push_back(shown(c.label) + " is read as a spreadsheet's dates, so that " +
                  shown(c.cells[0]) + " is in " + std::to_string(int{first.year()}));
  return dates;
}

std::vector<chrono::sys_seconds> read_days_of_year(const std::vector<long>& years,
                                                   const column& c) {
  std::vector<chrono::sys_seconds> dates;
  for (std::size_t i = 0; i < years.size(); ++i) {
    const long day = whole_number(c, i);
    const chrono::sys_seconds new_year = make_date(c, i, years[i], 1, 1);
    if (day < 1 || day > (chrono::year(static_cast<int>(years[i])).is_leap() ? 366 : 365))
      throw c.error(i,
                    "is not a day of " + std::to_string(years[i]) + ", counted from 1: correct it");
    dates.push_back(new_year + chrono::days(day - 1));
  }
  return dates;
}

// Such as 2001.042. Their few digits may fall just short of a month or a day, so the usual step
// says which of those they count. Empty for any other kind of number.
std::vector<chrono::sys_seconds> read_decimal_years(const column& c, notices& notes) {
  std::vector<double> years;
  std::vector<double> steps;
  for (const std::string_view cell : c.cells) {
    const double year = parse_number(cell, '.').value_or(parse_number(cell, ',').value_or(0));
    if (year < 1500 || year >= 2500) return {};
    if (!years.empty()) steps.push_back(std::abs(year - years.back()));
    years.push_back(year);
  }
  const auto is_whole = [](double year) { return year == std::floor(year); };
  if (steps.empty() ||
      10 * std::count_if(years.begin(), years.end(), is_whole) > 6 * std::ssize(years))
    return {};
  const auto middle = steps.begin() + std::ssize(steps) / 2;
  std::nth_element(steps.begin(), middle, steps.end());
  std::vector<chrono::sys_seconds> dates;
  for (const double time : years) {
    const chrono::year year(static_cast<int>(time));
    const double share = time - std::floor(time);
    const double days = share * (year.is_leap() ? 366 : 365);
    const chrono::sys_days start(year / 1 / 1);
    if (*middle > 0.06) {
      dates.emplace_back(
          chrono::sys_days(year / 1 / 1 + chrono::months(static_cast<int>(12 * share + 0.25))));
    } else if (*middle > 0.7 / 365) {
      dates.emplace_back(start + chrono::days(static_cast<int>(days + 0.25)));
    } else {
      dates.emplace_back(start + chrono::minutes(std::lround(1440 * days)));
    }
  }
  notes.push_back(shown(c.label) + " is read as decimal years");
  return dates;
}

times read_one_column(const column& c, const read_options& options, notices& notes) {
  if (auto dates = read_decimal_years(c, notes); !dates.empty()) return {{}, std::move(dates)};
  if (auto serials = read_serials(c, notes); !serials.empty()) return {{}, std::move(serials)};
  const auto sample = c.cells.begin() + std::min<std::ptrdiff_t>(std::ssize(c.cells), 101);
  const auto dated = std::count_if(c.cells.begin(), sample, [](std::string_view cell) {
    return kind_of(cell) == cell_kind::date;
  });
  if (2 * dated <= sample - c.cells.begin()) return read_whole_numbers(c, options);
  if (!holds_year_pairs(c)) return {{}, read_dates(c, options, notes)};
  times result;
  for (std::size_t i = 0; i < c.cells.size(); ++i)
    result.years.push_back(written_at(c, i).parts[0]);
  return result;
}

// Adds a clock, an hour, or an hour and a minute. An hour may also be written as 0745.
void add_clock(std::span<const column> columns, std::vector<chrono::sys_seconds>& dates) {
  if (columns.empty()) return;
  const column& c = columns[0];
  std::vector<long> clocks(dates.size());
  if (kind_of(c.cells[0]) != cell_kind::number) {
    for (std::size_t i = 0; i < dates.size(); ++i) {
      const auto clock = is_missing_word(c.cells[i]) ? 0 : parse_clock(c.cells[i]);
      if (!clock) throw c.error(i, "is not a time of day such as 07:45: correct it");
      dates[i] += chrono::seconds(*clock);
    }
    return;
  }
  for (std::size_t i = 0; i < dates.size(); ++i) clocks[i] = whole_number(c, i);
  const bool has_minutes =
      columns.size() == 1 &&
      std::count_if(clocks.begin(), clocks.end(), [](long x) { return x >= 100; }) * 3 >
          std::ssize(clocks);
  for (std::size_t i = 0; i < dates.size(); ++i) {
    const long hour = has_minutes ? clocks[i] / 100 : clocks[i];
    const long minute = has_minutes          ? clocks[i] % 100
                        : columns.size() > 1 ? whole_number(columns[1], i)
                                             : 0;
    if (hour < 0 || hour > 24) throw c.error(i, "is not an hour from 0 to 24: correct it");
    if (minute < 0 || minute > 59)
      throw columns.back().error(i, "is not a minute from 0 to 59: correct it");
    // The hour 24 ends its day, and so belongs to it.
    dates[i] += chrono::seconds(std::min(60 * (60 * hour + minute), 86399L));
  }
}

// From the year and the month, and perhaps the day; or from the year and the day of the year.
times read_calendar(std::span<const column> columns, const read_options& options) {
  const column& second = columns[1];
  times result;
  const std::vector<long> years = read_years(columns[0], options);
  if (columns.size() == 2 && second.role == time_role::day_of_year)
    return {{}, read_days_of_year(years, second)};
  for (std::size_t i = 0; i < second.cells.size(); ++i) {
    const auto named = parse_month_name(second.cells[i]);
    const long month = named                                           ? *named
                       : kind_of(second.cells[i]) == cell_kind::number ? whole_number(second, i)
                                                                       : 0;
    if (month < 1 || month > 12)
      throw second.error(i, "is not a month: correct it, or order --time as year, month, day");
    result.dates.push_back(make_date(columns.back(), i, years[i], month,
                                     columns.size() > 2 ? whole_number(columns[2], i) : 1));
  }
  return result;
}

}  // namespace

times read_times(const std::vector<column>& columns, const read_options& options, notices& notes) {
  std::size_t count = std::min<std::size_t>(columns.size(), 3);  // of those that name the day
  if (count > 1 && columns[1].role == time_role::day_of_year) count = 2;
  if (count > 1 &&
      (kind_of(columns[0].cells[0]) == cell_kind::date || columns[1].role == time_role::hour ||
       kind_of(columns[1].cells[0]) == cell_kind::clock))
    count = 1;
  const std::span all(columns);
  times result = count == 1 ? read_one_column(columns[0], options, notes)
                            : read_calendar(all.first(count), options);
  if (!result.dates.empty()) add_clock(all.subspan(count), result.dates);
  return result;
}

}  // namespace analyze
