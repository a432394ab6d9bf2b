#include "grid/time_axis.hpp"

#include "support/catch.hpp"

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
        axis{{0, 365, 1095}, "days since 1950-01-01", "noleap"},
        axis{{36000, 36360, 37080}, "days since 1850-01-01", "360_day"},
        axis{{12, 8772, 26316}, "hours since 1949-12-31T12:00:00Z", "standard"},
        axis{{6, 18, 42}, "months since 1950-01-15", ""},
        axis{{17084664, 17093424, 17110968}, "hours since 1-1-1 00:00:0.0", ""},
        axis{{19500701, 19510701, 19530701}, "day as %Y%m%d.%f", ""},
        axis{{364, 730, 1460}, "days since 1950-01-01", ""}}) {
    CAPTURE(a.values, a.units);
    const grid::time_axis found = grid::make_time_axis(a.values, a.units, a.calendar);
    CHECK(found.first_year == 1950);
    CHECK(found.block == std::vector<std::size_t>{0, 1, 3});
  }
  CHECK(grid::make_time_axis({2002, 2001, 2000}, "", "").block.front() == 2);
  CHECK_ERROR(std::runtime_error, grid::make_time_axis({0, 31, 59}, "days since 1950-01-01", ""),
              "fall in one year");
  CHECK_ERROR(std::runtime_error, grid::make_time_axis({197107, 197108}, "YYYYMM", ""),
              "to be years");
  CHECK_ERROR(std::runtime_error, grid::make_time_axis({0, 365, 730}, "", ""), "to be years");
  CHECK_ERROR(std::runtime_error, grid::make_time_axis({0, 365}, "days", ""), "lack 'since'");
  CHECK_ERROR(std::runtime_error, grid::make_time_axis({0, 365}, "days since 1950-01-01", "lunar"),
              "'lunar' is not known");
}
