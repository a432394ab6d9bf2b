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

  /// The share of rows that have the cell of the one before.
  double repeats() const {
    return share([&](std::size_t i) { return i > 0 && rows_[i][j_] == rows_[i - 1][j_]; });
  }

  /// Whether it moves one way only, as long as another column stays the same.
  bool advances_within(std::size_t outer) const {
    const auto moves = [&](double sign) {
      return share([&](std::size_t i) {
        return i > 0 && rows_[i][outer] == rows_[i - 1][outer] &&
               sign * (number(i) - number(i - 1)) > 0;
      });
    };
    return std::max(moves(1), moves(-1)) > 10 * std::min(moves(1), moves(-1));
  }

  /// Such as 2001.042, in rising or in falling order.
  bool holds_decimal_years() const {
    const auto steps = [&](double sign) {
      return share([&](std::size_t i) {
        const double step = i == 0 ? 1 : sign * (number(i) - number(i - 1));
        return step > 0 && step < 1.01 && number(i) > 1500 && number(i) < 2500;
      });
    };
    return rows_.size() > 5 && std::max(steps(1), steps(-1)) >= 0.9 && !lies_in(1500, 2500);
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
    const std::string_view cell = rows_[i][j_];
    return parse_number(cell, '.').value_or(parse_number(cell, ',').value_or(std::nan("")));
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

// A looser name, such as "Hydrological year" or "MESS_DATUM", needs cells that bear it out.
time_role named_role(const column_info& column, const column_sample& cells, bool is_first) {
  if (mentions(column.name, {"year", "jahr", "season", "winter"}) && cells.lies_in(1500, 2500))
    return time_role::year;
  if (mentions(column.name, {"date", "datum"}) && cells.lies_in(1e4, 1e12)) return time_role::date;
  if (lowercase(column.name) == "mm" && !is_first && cells.lies_in(1, 12)) return time_role::month;
  const time_role role = role_of(column.name);
  const bool may_be_time = is_first || column.name.empty() || role != time_role::none ||
                           mentions(column.name, {"time", "date", "year", "yr"});
  if (may_be_time && cells.holds_decimal_years()) return time_role::date;
  if (cells.lies_in(1, 366) && (is_one_of(column.name, {"doy", "yday", "jday", "ddd", "julian"}) ||
                                mentions(column.name, {"day of year", "day_of_year", "dayofyear",
                                                       "julian day", "julian_day"}) ||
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

std::string_view first_word(std::string_view name) {
  return name.substr(0, name.find_first_of(" ("));
}

// Whether any run of letters in a name stands for this part of a clock.
bool has_word_for(time_role role, std::string_view name) {
  const std::vector<std::string_view> words = words_of(name, is_letter);
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
    return clock_role_of(word) == role ||
           (word.ends_with('s') && clock_role_of(word.substr(0, word.size() - 1)) == role);
  });
}

// An hour and a minute are parts of the time only where they tell the rows of one day apart.
void find_clock(std::vector<column_info>& columns, std::span<const record> rows) {
  const auto day = std::find_if(columns.begin(), columns.end(), [](const column_info& c) {
    return c.role == time_role::day || c.role == time_role::day_of_year ||
           c.role == time_role::date || c.kind == cell_kind::date;
  });
  if (day == columns.end() || column_sample(rows, day - columns.begin()).repeats() < 0.3) return;
  // Without names they must follow the day, and leave a column for the values.
  const auto is_next = [&](std::size_t j, std::size_t before) {
    return columns[j].name.empty() && j == before + 1 && j + 1 < columns.size();
  };
  // A looser name, such as "hr_utc", must follow the time's other columns and advance as a clock
  // does. "rain 1 hr" and "sun hours" are measurements.
  const auto is_named = [&](std::size_t j, time_role role, std::size_t outer) {
    return clock_role_of(columns[j].name) == role ||
           (j > 0 &&
            (columns[j - 1].role != time_role::none || columns[j - 1].kind == cell_kind::date) &&
            columns[j - 1].kind != cell_kind::clock && has_word_for(role, columns[j].name) &&
            column_sample(rows, j).advances_within(outer));
  };
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const column_sample hours(rows, j);
    const bool is_hour = is_named(j, time_role::hour, day - columns.begin());
    // A short name with values above 24 is more likely a height or a humidity.
    const bool has_minutes = is_hour && first_word(columns[j].name).size() > 2 &&
                             !hours.lies_in(0, 24) && hours.lies_in(0, 2400);
    if (!has_minutes && !((is_hour || is_next(j, day - columns.begin())) && hours.lies_in(0, 24)))
      continue;
    columns[j].role = time_role::hour;
    if (j + 1 < columns.size() && !has_minutes && column_sample(rows, j + 1).lies_in(0, 59) &&
        (is_named(j + 1, time_role::minute, j) || (is_next(j + 1, j) && hours.repeats() >= 0.3)))
      columns[j + 1].role = time_role::minute;
    return;
  }
}

}  // namespace

bool is_named_as_flag(const column_info& column) {
  const std::string name = lowercase(column.name);
  return mentions(name, {"flag", "qual", "kvalit", "status", "symbol", "attribut", "remark", "code",
                         "_cd", "_qc"}) ||
         name.starts_with("q_") || name.starts_with("qn") || name.starts_with("qc") ||
         name.ends_with("_q");
}

time_role role_of(std::string_view name) {
  const std::string lower = lowercase(trimmed(name.substr(0, name.find_first_of("(["))));
  if (is_one_of(lower, {"year", "years", "yr", "yy", "yyyy", "wy", "jahr", "année", "annee", "anno",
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

time_role clock_role_of(std::string_view name) {
  if (is_one_of(first_word(name), {"h", "hh", "hr", "hrs", "hour", "hhmm", "hrmn", "uur", "stunde",
                                   "heure", "hora", "ora"}))
    return time_role::hour;
  return is_one_of(first_word(name), {"mm", "mn", "mi", "min", "minute", "minuto", "minuut"})
             ? time_role::minute
             : time_role::none;
}

void find_roles(std::vector<column_info>& columns, std::span<const record> rows) {
  for (std::size_t j = 0; j < columns.size(); ++j) {
    column_info& column = columns[j];
    const column_sample cells(rows, j);
    column.role = named_role(column, cells, j == 0);
    const bool named =
        column.role != time_role::none || mentions(column.name, {"time", "date", "datum"});
    column.resembles_time = column.kind == cell_kind::text
                                ? cells.holds_stamps(named ? 2 : 6)
                                : column.kind == cell_kind::clock || cells.holds_decimal_years();
  }
  if (std::all_of(columns.begin(), columns.end(),
                  [](const column_info& c) { return c.name.empty(); }))
    find_unnamed_calendar(columns, rows);
  find_clock(columns, rows);
}

}  // namespace analyze
