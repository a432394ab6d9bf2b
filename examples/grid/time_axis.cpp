#include "time_axis.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>
#include <sstream>
#include <stdexcept>

namespace grid {
namespace {

namespace chrono = std::chrono;

struct cf_units {
  std::string unit;
  int year = 0;
  int month = 1;
  int day = 1;
  double seconds = 0;
};

cf_units parse_units(const std::string& units) {
  cf_units u;
  const std::size_t since = units.find(" since ");
  std::istringstream(units) >> u.unit;
  if (u.unit.size() > 1 && u.unit.ends_with('s')) u.unit.pop_back();
  std::istringstream origin(units.substr(since + 7));
  const bool has_year = static_cast<bool>(origin >> u.year);
  if (origin.peek() == '-') origin.ignore() >> u.month;
  if (origin.peek() == '-') origin.ignore() >> u.day;
  if (!has_year || std::abs(u.year) > 30000 || u.month < 1 || u.month > 12 || u.day < 1 ||
      u.day > 31) {
    throw std::runtime_error("the time's units '" + units + "' have no date after 'since'");
  }
  for (const double size : {3600.0, 60.0, 1.0}) {
    double part = 0;
    if (origin.ignore() >> part) u.seconds += size * part;
    if (origin.peek() != ':') break;
  }
  return u;
}

double days_since_1970(chrono::year_month_day date) {
  return static_cast<double>(chrono::sys_days(date).time_since_epoch().count());
}

double gregorian_year(const cf_units& origin, double days, bool julian_before_1583) {
  days += days_since_1970(chrono::year(origin.year) / origin.month / origin.day);
  if (julian_before_1583 && std::array{origin.year, origin.month} < std::array{1582, 10}) {
    const double year = origin.year - (origin.month < 3 ? 1 : 0);
    days += std::floor(year / 100) - std::floor(year / 400) - 2;
  }
  // Beyond the range of std::chrono, the mean year is near enough.
  if (std::abs(days) > 1e7) return 1970 + days / 365.2425;
  const chrono::year year =
      chrono::year_month_day(chrono::sys_days(chrono::days(static_cast<long>(std::floor(days)))))
          .year();
  return int{year} + (days - days_since_1970(year / 1 / 1)) / (year.is_leap() ? 366 : 365);
}

// The year, with the share of it that has passed.
double to_year(double value, const cf_units& u, const std::string& calendar) {
  const std::map<std::string, double> days_in{{"day", 1},
                                              {"d", 1},
                                              {"hour", 1.0 / 24},
                                              {"hr", 1.0 / 24},
                                              {"h", 1.0 / 24},
                                              {"minute", 1.0 / 1440},
                                              {"min", 1.0 / 1440},
                                              {"second", 1.0 / 86400},
                                              {"sec", 1.0 / 86400},
                                              {"s", 1.0 / 86400},
                                              {"week", 7},
                                              {"millisecond", 1e-3 / 86400},
                                              {"microsecond", 1e-6 / 86400},
                                              {"nanosecond", 1e-9 / 86400}};
  const std::map<std::string, double> year_lengths{{"noleap", 365},   {"365_day", 365},
                                                   {"all_leap", 366}, {"366_day", 366},
                                                   {"360_day", 360},  {"julian", 365.25}};
  const double origin = u.year + (u.month - 1 + (u.day - 1) / 31.0) / 12;
  if (u.unit == "year" || u.unit == "common_year" || u.unit == "yr") return origin + value;
  if (u.unit == "month") return origin + value / 12;
  if (!days_in.contains(u.unit))
    throw std::runtime_error("the time's unit '" + u.unit + "' is not known");
  const double days = value * days_in.at(u.unit) + u.seconds / 86400 + 1e-6;
  if (calendar.empty() || calendar == "standard" || calendar.ends_with("gregorian"))
    return gregorian_year(u, days, calendar != "proleptic_gregorian");
  if (!year_lengths.contains(calendar))
    throw std::runtime_error("the calendar '" + calendar + "' is not known");
  const double length = year_lengths.at(calendar);
  const chrono::year like(length == 366 ? 2000 : 2001);
  const double before_month =
      length == 360 ? 30 * (u.month - 1)
                    : days_since_1970(like / u.month / 1) - days_since_1970(like / 1 / 1);
  // Julian years start up to three quarters of a day off their mean.
  return u.year + (before_month + u.day - 1 + days + (calendar == "julian" ? 0.75 : 0)) / length;
}

std::string lowered(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::vector<double> to_years(std::vector<double> values, const std::string& units,
                             const std::string& calendar) {
  if (units.find(" since ") != std::string::npos) {
    const cf_units u = parse_units(units);
    for (double& value : values) value = to_year(value, u, calendar);
  } else if (units.starts_with("day as %y%m%d")) {
    for (double& value : values) value = std::floor(value / 1e4);
  } else if (units.starts_with("day") || units.starts_with("hour") || units.starts_with("month") ||
             units.starts_with("sec")) {
    throw std::runtime_error("the time's units '" + units + "' lack 'since' and a date");
  }
  return values;
}

}  // namespace

time_axis make_time_axis(const std::vector<double>& values, const std::string& units,
                         const std::string& calendar) {
  if (values.empty()) throw std::runtime_error("the time dimension is empty");
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::abs(v) < 1e30; }))
    throw std::runtime_error("a time is missing or infinite");
  const std::vector<double> years = to_years(values, lowered(units), lowered(calendar));
  const auto [first, last] = std::minmax_element(years.begin(), years.end());
  // Days without units, or dates such as 197107, would otherwise pass for years.
  if (std::max(-*first, *last) > 100'000 ||
      *last - *first > 50 + 10 * static_cast<double>(years.size())) {
    throw std::runtime_error(
        "the times are too large or too far apart to be years: give them units such as 'days since "
        "1950-01-01'");
  }

  // Evenly spaced stamps may straddle New Year, as a winter's do. Others name their calendar year.
  const auto is_even = [origin = *first](double year) {
    return std::abs(std::remainder(year - origin, 1.0)) < 0.25;
  };
  const bool even = std::all_of(years.begin(), years.end(), is_even);
  time_axis axis{static_cast<long>(std::floor(*first)), 0, {}};
  std::map<std::size_t, std::size_t> steps;
  for (std::size_t i = 0; i < years.size(); ++i) {
    const auto block = static_cast<std::size_t>(even ? std::round(years[i] - *first)
                                                     : std::floor(years[i]) - std::floor(*first));
    if (const auto [other, fresh] = steps.emplace(block, i); !fresh) {
      throw std::runtime_error(
          "the time steps " + std::to_string(other->second) + " and " + std::to_string(i) +
          " fall in one year: the input must hold one extremum a year, as 'cdo yearmax' gives");
    }
    axis.block.push_back(block);
    axis.blocks = std::max(axis.blocks, block + 1);
  }
  return axis;
}

}  // namespace grid
