#include <algorithm>
#include <functional>

#include "common/format.hpp"
#include "layout.hpp"
#include "text.hpp"

namespace analyze {
namespace {

using positions = std::vector<std::size_t>;

positions columns_where(const layout& file, const std::function<bool(const column_info&)>& test) {
  positions found;
  for (std::size_t j = 0; j < file.columns.size(); ++j) {
    if (test(file.columns[j])) found.push_back(j);
  }
  return found;
}

std::string listed(const layout& file, const positions& columns) {
  std::vector<std::string> labels;
  for (const std::size_t j : columns) {
    const column_info& c = file.columns[j];
    labels.push_back(c.name.empty() ? c.label : shown(c.name) + " (" + std::to_string(j + 1) + ')');
  }
  return common::some_of(labels, 30);
}

std::size_t find_column(const layout& file, const std::string& name, const std::string& flag) {
  positions found = columns_where(file, [&](const column_info& c) { return c.name == name; });
  if (found.empty())
    found = columns_where(
        file, [&](const column_info& c) { return lowercase(c.label) == lowercase(trimmed(name)); });
  if (found.size() == 1) return found[0];
  if (found.size() > 1)
    throw input_error("several columns are named " + shown(name) + ": give " + flag +
                      " a column's number");
  const double number = parse_number(name, '.').value_or(0);
  if (number >= 1 && number <= static_cast<double>(file.columns.size()) &&
      number == std::floor(number))
    return static_cast<std::size_t>(number) - 1;
  throw unknown_column(flag + " names " + shown(name) + ", but the columns are " +
                       listed(file, columns_where(file, [](const auto& /*c*/) { return true; })));
}

bool is_row_names(const layout& file, std::size_t j) {
  const column_info& c = file.columns[j];
  const bool unnamed = file.header.empty() ||
                       is_one_of(c.name, {"x", "...1", "unnamed: 0", "index", "row", "id", "#"});
  return j == 0 && ((c.name.empty() && !file.header.empty()) || (unnamed && c.counts_rows));
}

// Puts the columns of a time in the order that `selection` promises, by name where they have one.
positions in_order(const layout& file, positions time) {
  const auto rank = [&](std::size_t j) {
    const column_info& c = file.columns[j];
    if (c.kind == cell_kind::clock) return time_role::hour;
    if (c.kind == cell_kind::date) return time_role::none;
    return c.kind == cell_kind::month ? time_role::month : c.role;
  };
  const auto unranked = std::count_if(time.begin(), time.end(),
                                      [&](std::size_t j) { return rank(j) == time_role::none; });
  const bool has_year = std::any_of(time.begin(), time.end(),
                                    [&](std::size_t j) { return rank(j) == time_role::year; });
  // Columns that follow a whole date can only be its hour and minute.
  if (file.columns[time[0]].kind == cell_kind::date && unranked > 1) return time;
  const auto place = [&](std::size_t j) {
    if (rank(j) != time_role::none) return 2 * static_cast<int>(rank(j));
    return has_year ? 2 * static_cast<int>(time_role::month) + 1 : 0;
  };
  if (unranked < std::ssize(time) && (unranked == 0 || time.size() <= 3))
    std::stable_sort(time.begin(), time.end(), [&](auto a, auto b) { return place(a) < place(b); });
  return time;
}

// Year, month and day columns, or year and day of year; empty unless there is a year.
positions calendar_columns(const layout& file, const positions& free) {
  positions time;
  for (const time_role role : {time_role::year, time_role::month, time_role::day}) {
    const auto found = std::find_if(free.begin(), free.end(), [&](std::size_t j) {
      return file.columns[j].role == role ||
             (role == time_role::month && file.columns[j].kind == cell_kind::month);
    });
    if (found == free.end()) break;
    time.push_back(*found);
  }
  const auto day_of_year = std::find_if(free.begin(), free.end(), [&](std::size_t j) {
    return file.columns[j].role == time_role::day_of_year;
  });
  if (!time.empty() && time.size() < 3 && day_of_year != free.end()) return {time[0], *day_of_year};
  return time;
}

// Adds the columns of the time of day to those of a day.
positions with_clock(const layout& file, const positions& free, positions time) {
  for (const time_role role : {time_role::hour, time_role::minute}) {
    std::copy_if(free.begin(), free.end(), std::back_inserter(time),
                 [&](std::size_t j) { return file.columns[j].role == role; });
  }
  const std::size_t next = time.back() + 1;
  if (file.columns[time.back()].role < time_role::hour && next < file.columns.size() &&
      file.columns[next].kind == cell_kind::clock && file.columns[next].filled > 0.99)
    time.push_back(next);
  return time;
}

positions detect_time(const layout& file, positions free, const read_options& options,
                      bool value_chosen, notices& notes) {
  std::erase_if(free, [&](std::size_t j) { return file.columns[j].filled < 0.5; });
  positions dates = free;
  std::erase_if(dates, [&](std::size_t j) {
    const column_info& c = file.columns[j];
    return c.kind != cell_kind::date && !(c.kind == cell_kind::number && c.role == time_role::date);
  });
  positions calendar = calendar_columns(file, free);
  // A year that runs on names the blocks already, and any date is that of the extremum.
  const bool is_annual =
      !calendar.empty() && file.columns[calendar[0]].runs_on && options.block.empty();
  if (is_annual) return {calendar[0]};
  if (dates.empty() && !calendar.empty())
    return file.columns[calendar.back()].role >= time_role::day ? with_clock(file, free, calendar)
                                                                : calendar;
  if (dates.size() > 1)
    throw input_error("the time could be " + listed(file, dates) + ": choose with --time");
  if (dates.size() == 1) return with_clock(file, free, dates);
  for (const std::size_t j : free) {
    if (!file.columns[j].resembles_time) continue;
    throw input_error(
        file.first_line,
        shown(file.columns[j].label) +
            " looks like a time, but cannot be read: save it as dates such as "
            "2001-12-31 07:00. Only if each row is a block's extremum already, give --time none");
  }
  if (free.size() > (value_chosen ? 1 : 2) && is_row_names(file, free[0])) free.erase(free.begin());
  std::erase_if(free, [&](std::size_t j) { return file.columns[j].kind == cell_kind::text; });
  if (free.empty() || (free.size() == 1 && !value_chosen && file.columns.size() != 2)) return {};
  const bool first_of_two = file.columns.size() == 2 && free[0] == 0 &&
                            file.columns[1].kind != cell_kind::text && !value_chosen &&
                            options.covariates.empty();
  if (first_of_two && (file.columns[0].runs_on || !file.columns[1].runs_on)) return {0};
  // Of the columns that run on, one that merely counts the rows is the last choice.
  std::erase_if(free, [&](std::size_t j) { return !file.columns[j].runs_on; });
  std::stable_partition(free.begin(), free.end(),
                        [&](std::size_t j) { return !file.columns[j].counts_rows; });
  if (free.empty()) return {};
  notes.push_back("the time is taken from " + shown(file.columns[free[0]].label) +
                  "; --time chooses another column, or none");
  return {free[0]};
}

// What a table of numbers without a header may be, other than a series in each column.
std::string other_layout(const layout& file, bool has_time) {
  const auto holds_numbers = [](const column_info& c) { return c.kind == cell_kind::number; };
  if (!file.header.empty() || !std::all_of(file.columns.begin(), file.columns.end(), holds_numbers))
    return "";
  if (!has_time)
    return "numbers with no header and no times are probably one list: give --layout list. "
           "Otherwise ";
  const std::size_t width = file.columns.size();
  if (width == 14 && file.columns[1].runs_on && !file.columns[0].runs_on)
    return "if a row is a year, a day and twelve months, give --layout year-day-by-month. "
           "Otherwise ";
  if ((width == 13 || width == 14) && file.columns[0].runs_on)
    return "if a row is a year and twelve months, give --layout year-by-month. Otherwise ";
  return "";
}

std::size_t detect_value(const layout& file, positions free, bool has_time, notices& notes) {
  if (free.size() > 1) {
    std::erase_if(free, [&](std::size_t j) {
      const column_info& c = file.columns[j];
      return !c.has_numbers || is_row_names(file, j) || (c.role != time_role::none);
    });
  }
  if (free.size() == 1) return free[0];
  if (free.empty())
    throw input_error(file.first_line,
                      "no column of values was found beside the time: name one with --value");
  for (const std::size_t j : free) {
    if (!is_one_of(file.columns[j].name, {"value"})) continue;
    notes.push_back("of " + listed(file, free) + ", the values are taken from " +
                    shown(file.columns[j].name) + "; --value chooses another");
    return j;
  }
  throw input_error(
      file.first_line,
      other_layout(file, has_time) + "the values could be " + listed(file, free) +
          ": choose one with --value, by name or number, or take each in turn with --each-column");
}

// The columns of --each-column. One that is empty is kept, so that it gets its reason.
positions all_values(const layout& file, const positions& free, notices& notes) {
  positions values;
  positions others;
  for (const std::size_t j : free) {
    const column_info& c = file.columns[j];
    const bool is_flag = is_named_as_flag(c) && c.holds_codes;
    const bool is_series = (c.has_numbers || c.kind == cell_kind::missing) && !is_flag &&
                           !is_row_names(file, j) && c.role == time_role::none;
    (is_series ? values : others).push_back(j);
  }
  if (values.empty())
    throw input_error(file.first_line, "no column of values was found beside the time");
  if (!others.empty())
    notes.push_back("these columns are not taken for series: " + listed(file, others));
  return values;
}

}  // namespace

bool selection::admits(const record& row) const {
  return std::all_of(filters.begin(), filters.end(),
                     [&](const row_filter& f) { return f.admits(row); });
}

std::vector<row_filter> selection::choosing_filters() const {
  std::vector<row_filter> choosing = filters;
  std::erase_if(choosing, [](const row_filter& f) { return f.excludes; });
  return choosing;
}

bool row_filter::admits(const record& row) const {
  const auto number = parse_number(value, '.');
  return excludes != ((value == "*" && !excludes) || row[column] == value ||
                      (number ? number == parse_number(row[column], '.')
                              : lowercase(row[column]) == lowercase(value)));
}

selection select_columns(const layout& file, const read_options& options, notices& notes) {
  selection chosen;
  positions free = columns_where(
      file, [](const column_info& c) { return c.kind != cell_kind::missing || !c.name.empty(); });
  for (const std::string& name : options.covariates) {
    chosen.covariates.push_back(find_column(file, name, "a covariate's flag"));
    if (file.columns[chosen.covariates.back()].role == time_role::none)
      std::erase(free, chosen.covariates.back());
  }
  for (const std::string& condition : options.where) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos)
      throw input_error("--where " + shown(condition) + " is not COLUMN=VALUE or COLUMN!=VALUE");
    const bool excludes = equals > 0 && condition[equals - 1] == '!';
    chosen.filters.push_back(
        {find_column(file, condition.substr(0, excludes ? equals - 1 : equals), "--where"),
         std::string(trimmed(std::string_view(condition).substr(equals + 1))), excludes});
    // A condition may also leave one value out of the values themselves.
    if (file.columns[chosen.filters.back().column].role == time_role::none &&
        (!excludes || free.size() > 2))
      std::erase(free, chosen.filters.back().column);
  }
  if (!options.each.empty()) {
    chosen.each = find_column(file, options.each, "--each");
    chosen.filters.push_back({*chosen.each, "*"});  // which accounts for its splitting the rows
    if (file.columns[*chosen.each].role == time_role::none) std::erase(free, *chosen.each);
  }
  if (!options.value.empty())
    std::erase(free, chosen.value = find_column(file, options.value, "--value"));

  const bool timeless = options.time.size() == 1 && is_one_of(options.time[0], {"none"});
  if (!options.time.empty() && !timeless) {
    for (const std::string& name : options.time)
      chosen.time.push_back(find_column(file, name, "--time"));
    if (chosen.time.size() > 5)
      throw input_error("--time takes at most five columns: year, month, day, hour and minute");
    chosen.time = in_order(file, chosen.time);
  } else if (!timeless && free.size() > (options.value.empty() ? 1 : 0)) {
    chosen.time = detect_time(file, free, options, !options.value.empty(), notes);
  }
  for (const std::size_t j : chosen.time) std::erase(free, j);
  if (options.value.empty() && !options.each_column)
    chosen.value = detect_value(file, free, !chosen.time.empty(), notes);
  chosen.values = options.each_column ? all_values(file, free, notes) : positions{chosen.value};
  chosen.value = chosen.values.front();
  if (std::count(chosen.time.begin(), chosen.time.end(), chosen.value) > 0)
    throw input_error("--time and --value name the same column");
  if (options.value.empty() && chosen.time.empty() &&
      file.columns[chosen.value].role == time_role::year) {
    throw input_error(
        options.covariates.empty()
            ? "there are years, but no column of values; if they are the values, name them with "
              "--value"
            : "there are years and covariates, but no column of values: a covariate is another "
              "column than the values, here or in --covariates");
  }
  if (chosen.time.empty() && file.columns.size() > 1 && !timeless) {
    notes.emplace_back(
        "no time column was found, so the rows are taken as consecutive blocks; --time names one");
  }
  return chosen;
}

}  // namespace analyze
