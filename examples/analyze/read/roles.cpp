// Which columns hold a time, or a part of one.
#include <algorithm>
#include <cmath>

#include "layout.hpp"
#include "text.hpp"

namespace analyze {
namespace {

// The sampled cells of one column.
class column_sample {
 public:
  column_sample(std::span<const record> rows, std::size_t j) : rows_(rows), j_(j) {}

  bool lies_in(double least, double most) const {
    return share([&](std::size_t i) {
             const double x = number(i);
             return x >= least && x <= most && x == std::floor(x);
           }) >= 0.9;
  }

  /// The share of rows that are this much above the one before.
  double steps_by(double step) const {
    return share([&](std::size_t i) { return i > 0 && number(i) == number(i - 1) + step; });
  }

  /// Such as 2001.042.
  bool holds_decimal_years() const {
    return share([&](std::size_t i) {
             return i == 0 || (number(i) > number(i - 1) && number(i) < number(i - 1) + 0.6 &&
                               number(i) > 1500 && number(i) < 2500);
           }) >= 0.95;
  }

  /// Text that is mostly digits and changes from row to row, unlike the name of a station.
  bool holds_stamps(std::size_t least_digits) const {
    return share([&](std::size_t i) {
             const std::string_view cell = rows_[i][j_];
             const auto digits =
                 static_cast<std::size_t>(std::count_if(cell.begin(), cell.end(), is_digit));
             return digits >= least_digits && 5 * digits >= 2 * cell.size() &&
                    (i == 0 || cell != rows_[i - 1][j_]);
           }) >= 0.8;
  }

 private:
  double number(std::size_t i) const {
    return parse_number(rows_[i][j_], '.').value_or(std::nan(""));
  }

  template <class Test>
  double share(Test test) const {
    double count = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) count += test(i) ? 1 : 0;
    return count / static_cast<double>(rows_.size());
  }

  std::span<const record> rows_;
  std::size_t j_;
};

bool mentions(const column_info& column, std::initializer_list<const char*> words) {
  const std::string name = lowercase(column.name);
  return std::any_of(words.begin(), words.end(),
                     [&](const char* word) { return name.find(word) != std::string::npos; });
}

// A looser name, such as "Hydrological year" or "MESS_DATUM", needs cells that bear it out.
time_role named_role(const column_info& column, const column_sample& cells, bool is_first) {
  if (mentions(column, {"year", "jahr", "season", "winter"}) && cells.lies_in(1500, 2500))
    return time_role::year;
  if (mentions(column, {"date", "datum"}) && cells.lies_in(1e4, 1e12)) return time_role::date;
  if (lowercase(column.name) == "mm" && !is_first && cells.lies_in(1, 12)) return time_role::month;
  const time_role role = role_of(column.name);
  if (cells.lies_in(1, 366) &&
      (is_one_of(column.name, {"doy", "yday", "jday", "ddd", "julian"}) ||
       mentions(column, {"day of year", "day_of_year", "dayofyear", "julian day", "julian_day"}) ||
       (role == time_role::day && !cells.lies_in(1, 31))))
    return time_role::day_of_year;
  return role;
}

// Without a header, a year that repeats is followed by the month and the day, or the day of year.
void find_unnamed_calendar(std::vector<column_info>& columns, std::span<const record> rows) {
  for (std::size_t j = 0; j + 2 < columns.size(); ++j) {
    const column_sample year(rows, j);
    const column_sample next(rows, j + 1);
    if (!year.lies_in(1500, 2500) || year.steps_by(0) < 0.5) continue;
    const bool counts_on = next.steps_by(1) >= 0.5;
    if (next.lies_in(1, 12) && counts_on) {
      columns[j + 1].role = time_role::month;
    } else if (next.lies_in(1, 12) && column_sample(rows, j + 2).lies_in(1, 31) &&
               j + 3 < columns.size()) {
      columns[j + 1].role = time_role::month;
      columns[j + 2].role = time_role::day;
    } else if (next.lies_in(1, 366) && !next.lies_in(1, 53) && counts_on) {
      columns[j + 1].role = time_role::day_of_year;
    } else {
      continue;
    }
    columns[j].role = time_role::year;
    return;
  }
}

}  // namespace

time_role role_of(std::string_view name) {
  const std::string lower = lowercase(trimmed(name.substr(0, name.find_first_of("(["))));
  if (is_one_of(lower, {"year", "years", "yr", "yyyy", "wy", "jahr", "année", "annee", "anno",
                        "año", "ano", "jaar", "år"}))
    return time_role::year;
  if (is_one_of(lower, {"month", "mon", "mo", "monat", "mois", "mese", "mes", "maand", "månad"}))
    return time_role::month;
  if (is_one_of(lower, {"day", "dy", "dd", "tag", "jour", "giorno", "día", "dia", "dag"}))
    return time_role::day;
  if (is_one_of(lower, {"date", "datetime", "date_time", "timestamp", "time", "yyyymmdd", "datum",
                        "fecha"}))
    return time_role::date;
  return time_role::none;
}

void find_roles(std::vector<column_info>& columns, std::span<const record> rows) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    column_info& column = columns[j];
    const column_sample cells(rows, j);
    column.role = named_role(column, cells, j == 0);
    const bool named =
        column.role != time_role::none || mentions(column, {"time", "date", "datum"});
    column.resembles_time =
        column.kind == cell_kind::text
            ? cells.holds_stamps(named ? 2 : 6)
            : column.kind == cell_kind::clock || (rows.size() > 5 && cells.holds_decimal_years());
  }
  if (std::all_of(columns.begin(), columns.end(),
                  [](const column_info& c) { return c.name.empty(); }))
    find_unnamed_calendar(columns, rows);
}

}  // namespace analyze
