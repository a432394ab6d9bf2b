#include "calendar.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <regex>
#include <sstream>
#include <stdexcept>

#include "read/text.hpp"

namespace grid {
namespace {

constexpr double gregorian_year = 365.2425;
constexpr double julian_year = 365.25;

struct cf_units {
  std::string unit;
  long month = 0;  // counted from the year 0
  int day = 1;
  double seconds = 0;  // after that day's midnight in UTC
  double zone = 0;     // hours ahead of UTC
};

cf_units parse_units(const std::string& units) {
  cf_units u;
  std::istringstream(units) >> u.unit;
  if (u.unit.size() > 2 && u.unit.ends_with('s')) u.unit.pop_back();
  // As in UDUNITS, a signed number after the date is a zone, and so is any number after a time.
  static const std::regex form(
      R"( *([-+]?\d{1,5})(?:-(\d\d?)(?:-(\d\d?))?)?)"
      R"((?:(?:t|_| +)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?)"
      R"( *\(?(?:z|utc?|gmt)?(?:(?: *([-+])| +)(\d\d?)(?::?(\d\d))?)?\)? *)");
  const std::string origin = units.substr(units.find(" since ") + 7);
  std::smatch parts;
  const auto part = [&](int k, double otherwise = 0) {
    return parts[k].matched ? std::stod(parts[k]) : otherwise;
  };
  const auto is_within = [&](int k, double least, double most) {
    return part(k, least) >= least && part(k, least) <= most;
  };
  if (origin.size() > 100 || !std::regex_match(origin, parts, form) ||
      !is_within(1, -30000, 30000) || !is_within(2, 1, 12) || !is_within(3, 1, 31) ||
      !is_within(4, 0, 24) || !is_within(8, 0, 14)) {
    throw std::runtime_error("the time's units '" + units +
                             "' have no date after 'since', in a form such as 1950-01-01 or "
                             "1950-01-01 09:00 +10:00");
  }
  u.month = std::lround(12 * part(1) + part(2, 1) - 1);
  u.day = static_cast<int>(part(3, 1));
  u.zone = (parts[7] == "-" ? -1 : 1) * (part(8) + part(9) / 60);
  u.seconds = 3600 * (part(4) - u.zone) + 60 * part(5) + part(6);
  return u;
}

double seconds_in(const std::string& unit) {
  const std::map<std::string, double> seconds{{"week", 604800},
                                              {"day", 86400},
                                              {"d", 86400},
                                              {"hour", 3600},
                                              {"hr", 3600},
                                              {"h", 3600},
                                              {"minute", 60},
                                              {"min", 60},
                                              {"second", 1},
                                              {"sec", 1},
                                              {"s", 1},
                                              {"millisecond", 1e-3},
                                              {"msec", 1e-3},
                                              {"millisec", 1e-3},
                                              {"ms", 1e-3},
                                              {"microsecond", 1e-6},
                                              {"usec", 1e-6},
                                              {"us", 1e-6},
                                              {"nanosecond", 1e-9},
                                              {"nsec", 1e-9},
                                              {"ns", 1e-9}};
  if (!seconds.contains(unit))
    throw std::runtime_error("the time's unit '" + unit + "' is not known");
  return seconds.at(unit);
}

}  // namespace

bool has_origin(const std::string& units) {
  return analyze::lowercase(units).find(" since ") != std::string::npos;
}

double zone_of(const std::string& units) {
  return has_origin(units) ? parse_units(analyze::lowercase(units)).zone : 0;
}

// Leap seconds cannot move a time by more than a minute, so utc and tai are the usual calendar
// here.
cf_calendar::cf_calendar(const std::string& name) : year_(gregorian_year) {
  const std::map<std::string, double> others{
      {"noleap", 365},  {"no_leap", 365}, {"365_day", 365},       {"all_leap", 366},
      {"366_day", 366}, {"360_day", 360}, {"julian", julian_year}};
  const std::string known = analyze::lowercase(name);
  is_mixed_ = analyze::is_one_of(known, {"", "standard", "gregorian"});
  if (is_mixed_ || analyze::is_one_of(known, {"proleptic_gregorian", "utc", "tai"})) return;
  if (!others.contains(known)) throw std::runtime_error("the calendar '" + name + "' is not known");
  year_ = others.at(known);
}

double cf_calendar::day_of(long month, int day) const {
  if (year_ == 360) return 30 * static_cast<double>(month) + day - 1;
  // Years that start in March have their leap day at the end.
  const double year = std::floor(static_cast<double>(month - 2) / 12);
  const double into_year =
      std::floor((153 * (static_cast<double>(month - 2) - 12 * year) + 2) / 5) + day - 1;
  if (year_ == 365 || year_ == 366) return year_ * year + year_ - 306 + into_year;
  const double julian = 365 * year + std::floor(year / 4) + 60 + into_year;
  if (year_ == julian_year) return julian;
  constexpr long reform = 12 * 1582 + 9;
  if (is_mixed_ && std::pair(month, day) < std::pair(reform, 15)) return julian - 2;
  return julian - std::floor(year / 100) + std::floor(year / 400);
}

double cf_calendar::day_at(double months) const {
  const auto whole = static_cast<long>(std::floor(months));
  return std::lerp(day_of(whole, 1), day_of(whole + 1, 1), months - std::floor(months));
}

bool cf_calendar::has_months(const std::vector<double>& lengths) const {
  bool same = lengths.size() == 12;
  for (long month = 0; same && month < 48; ++month)  // four years hold a leap day, if any do
    same = day_of(24001 + month, 1) - day_of(24000 + month, 1) == lengths[month % 12];
  return same;
}

double cf_calendar::months_at(double day) const {
  auto month = static_cast<long>(std::floor(12 * day / year_));
  while (day_of(month, 1) > day) --month;
  while (day_of(month + 1, 1) <= day) ++month;
  const double start = day_of(month, 1);
  return static_cast<double>(month) + (day - start) / (day_of(month + 1, 1) - start);
}

std::vector<double> cf_calendar::days_of(std::vector<double> values,
                                         const std::string& units) const {
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::abs(v) < 1e30; }))
    throw std::runtime_error("a time is missing or infinite");
  const std::string lower = analyze::lowercase(units);
  const auto convert = [&](double months_in_unit, double origin, const auto& day_from) {
    for (double& value : values) {
      // Days without units, or dates such as 197107, would otherwise pass for years.
      if (std::abs(origin + months_in_unit * value) > 12e5) {
        throw std::runtime_error(
            "the times are too large to be years: give them units such as 'days since 1950-01-01'");
      }
      value = day_from(value) + 1e-6;  // so that rounding cannot move midnight into the day before
    }
    return values;
  };
  if (lower.starts_with("day as %y%m%d")) {
    return convert(12e-4, 0, [&](double date) {
      const auto digits = static_cast<long>(date);
      return day_of(digits / 10000 * 12 + digits / 100 % 100 - 1, 1) + std::fmod(date, 100) - 1;
    });
  }
  if (!has_origin(lower)) {
    for (const char* unit : {"day", "hour", "month", "sec"}) {
      if (lower.starts_with(unit))
        throw std::runtime_error("the time's units '" + units + "' lack 'since' and a date");
    }
    return convert(12, 0, [&](double year) { return day_at(12 * year); });
  }
  const cf_units u = parse_units(lower);
  const double origin = day_of(u.month, u.day) + u.seconds / 86400;
  // Months are counted on the clock of the origin's own zone.
  const double start = months_at(origin + u.zone / 24);
  if (analyze::is_one_of(u.unit, {"year", "common_year", "yr", "month"})) {
    const double months = u.unit == "month" ? 1 : 12;
    return convert(months, start,
                   [&](double value) { return day_at(start + months * value) - u.zone / 24; });
  }
  const double days = seconds_in(u.unit) / 86400;
  return convert(days / 30, start, [&](double value) { return origin + days * value; });
}

}  // namespace grid
