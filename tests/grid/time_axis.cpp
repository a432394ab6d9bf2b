#include "grid/time_axis.hpp"

#include <map>
#include <numeric>

#include "support/catch.hpp"

namespace {

grid::time_axis axis_of(const std::vector<double>& values, const std::string& units,
                        const std::string& name = "", const std::string& block = "") {
  const grid::cf_calendar known(name);
  std::vector<grid::time_step> steps;
  for (const double day : known.days_of(values, units)) steps.push_back({day, 0});
  return make_time_axis(steps, known, {block});
}

}  // namespace

TEST_CASE("times in years or CF units become blocks, with absent years as gaps") {
  struct axis {
    std::vector<double> values;
    const char* units;
    const char* calendar;
  };
  for (const axis& a :
       {axis{{1950, 1951, 1953}, "", ""}, axis{{1950.5, 1951.5, 1953.5}, "year", ""},
        axis{{0, 365, 1096}, "days since 1950-01-01", ""},
        axis{{364.9, 365.1, 1300}, "Days since 1950-1-1 00:00:00", "gregorian"},
        axis{{730, 1095, 1826}, "days since 1948-01-02", "julian"},
        axis{{364.5, 729.5, 1460.5}, "days since 1950-01-01", "julian"},
        axis{{0, 365, 1095}, "days since 1950-01-01", "noleap"},
        axis{{36000, 36360, 37080}, "days since 1850-01-01", "360_day"},
        axis{{12, 8772, 26316}, "hours since 1949-12-31T12:00:00Z", "standard"},
        axis{{6, 18, 42}, "months since 1950-01-15", ""},
        axis{{17084664, 17093424, 17110968}, "hours since 1-1-1 00:00:0.0", ""},
        axis{{19500701, 19510701, 19530701}, "day as %Y%m%d.%f", ""},
        axis{{364, 730, 1460}, "days since 1950-01-01", ""}}) {
    CAPTURE(a.values, a.units);
    const grid::time_axis found = axis_of(a.values, a.units, a.calendar);
    CHECK(found.first == 1950);
    CHECK(found.block == std::vector<long>{0, 1, 3});
  }
  CHECK(axis_of({2002, 2001, 2000}, "", "").block.front() == 2);
  CHECK_ERROR(std::runtime_error, axis_of({0, 31, 365, 730, 1100}, "days since 1950-01-01", ""),
              "fall in one year");
  CHECK_ERROR(std::runtime_error, axis_of({197107, 197108}, "YYYYMM", ""), "to be years");
  CHECK_ERROR(std::runtime_error, axis_of({0, 365, 730}, "", ""), "to be years");
  CHECK_ERROR(std::runtime_error, axis_of({0, 365}, "days", ""), "lack 'since'");
  CHECK_ERROR(std::runtime_error, axis_of({0, 365}, "days since 1950-01-01", "lunar"),
              "'lunar' is not known");
}

TEST_CASE("every calendar has its own lengths of months, and the standard one its reform") {
  namespace chrono = std::chrono;
  const grid::cf_calendar standard;
  for (int month = 12 * 1583; month < 12 * 2500; month += 7) {
    const chrono::sys_days day(chrono::year(month / 12) / (month % 12 + 1) / 1);
    REQUIRE(standard.day_at(month) - standard.day_at(12 * 1970) == day.time_since_epoch().count());
    REQUIRE(standard.months_at(standard.day_at(month)) == month);
  }
  CHECK(standard.day_at(12 * 1583) - standard.day_at(12 * 1582) == 355);
  for (const auto& [name, february] : std::map<std::string, double>{
           {"standard", 28}, {"julian", 29}, {"noleap", 28}, {"all_leap", 29}, {"360_day", 30}}) {
    const grid::cf_calendar known(name);
    CHECK(known.day_at(12 * 1900 + 2) - known.day_at(12 * 1900 + 1) == february);
  }
}

TEST_CASE("months are grouped into blocks, and part blocks are dropped") {
  std::vector<double> months(30);
  std::iota(months.begin(), months.end(), 0);
  const grid::time_axis winters = axis_of(months, "months since 1950-01-16", "360_day", "djf");
  CHECK((winters.first == 1950 && winters.blocks == 2));
  CHECK(std::vector(winters.block.begin() + 10, winters.block.begin() + 15) ==
        std::vector<long>{-1, 0, 0, 0, -1});
  CHECK_THAT(winters.notes.at(0), testing::says("1949 (66%)"));
  // Monthly maxima, of which the last is of three days.
  const auto short_month = grid::make_time_axis({{15, 30}, {45, 30}, {75, 30}, {91.5, 3}},
                                                grid::cf_calendar("360_day"), {"month"});
  CHECK(short_month.blocks == 3);
  CHECK(axis_of({0, 12, 24}, "months since 1950-10-01", "", "water-year").first == 1951);
  CHECK(axis_of(months, "months since 1950-01-16", "", "quarter").name(9) == "1952-04");
  CHECK_ERROR(std::runtime_error, axis_of({0, 3, 6, 9}, "months since 1950-01-16", "", "month"),
              "shorter than");
  CHECK_ERROR(std::runtime_error, axis_of({0, 31, 59}, "days since 1950-01-01"),
              "name it with --block");
}

TEST_CASE("the zone of a time's origin is honoured, and what cannot be read is refused") {
  const grid::cf_calendar standard;
  for (const auto& [origin, hours] :
       std::map<std::string, double>{{"2000-01-01 00:00:00 +10:00", -10},
                                     {"2000-01-01 -06:00", 6},
                                     {"2000-1-1 15:15:36.0 -6:00", 21.26},
                                     {"2000-01-01T00:00:00+0530", -5.5},
                                     {"2000-01-01T06:00-03", 9},
                                     {"2000-01-01 12", 12},
                                     {"2000-01-01 00:00:0.0 0:00", 0},
                                     {"2000-01-01 03:00 UTC", 3},
                                     {"2000-01-01 00:00 UTC+2", -2},
                                     {"2000-01-01Z", 0},
                                     {"2000", 0}}) {
    CAPTURE(origin);
    const double day = standard.days_of({0}, "hours since " + origin)[0];
    CHECK_THAT(24 * (day - standard.day_at(12 * 2000)), testing::near(hours, 1e-4));
  }
  for (const std::string origin :
       {"2000-01-01 00:00 AEST", "2000-01-01T1200", "2000-13-01", "then"})
    CHECK_ERROR(std::runtime_error, standard.days_of({0}, "days since " + origin),
                "in a form such");
}

TEST_CASE("days without bounds count in full among days that have them") {
  std::vector<grid::time_step> days(1080);
  for (int t = 0; t < 1080; ++t)
    days[t] = t < 720 ? grid::time_step{t + 0.5, 1, t + 1.0} : grid::time_step{t + 1.0, 0};
  const grid::time_axis axis = grid::make_time_axis(days, grid::cf_calendar("360_day"), {"year"});
  CHECK((axis.blocks == 3 && axis.notes.empty() && axis.block.back() == 2));
}
