#include <gevchain/core.hpp>

#include "support/catch.hpp"
#include "support/statistics.hpp"

using namespace gevchain;
using namespace testing;
using namespace std::chrono_literals;
namespace chrono = std::chrono;

namespace {

// Every day of 1896-2004, with its own date as its value, such as 19040229.
struct calendar {
  std::vector<chrono::year_month_day> dates;
  std::vector<double> values;

  calendar() {
    for (chrono::sys_days day = 1896y / 1 / 1; day < chrono::sys_days(2005y / 1 / 1);
         day += chrono::days(1)) {
      const auto& d = dates.emplace_back(day);
      values.push_back(int{d.year()} * 1e4 + unsigned{d.month()} * 1e2 + unsigned{d.day()});
    }
  }
};

}  // namespace

TEST_CASE("blocks follow the calendar through leap years and centuries") {
  const calendar c;
  for (const block_extremum& b : block_extrema(c.dates, c.values).blocks) {
    CHECK(b.value == b.year * 1e4 + 1231);
    CHECK(b.coverage == 1);
  }
  const auto winter = block_rule::season(chrono::December, chrono::February);
  const auto winters = block_extrema(c.dates, c.values, {.rule = winter}).blocks;
  REQUIRE(winters.size() == 110);
  CHECK(winters.front().year == 1895);
  CHECK(std::isnan(winters.front().value));
  CHECK(winters.front().coverage == 60.0 / 91);
  CHECK(winters.at(1899 - 1895).value == 19000228);
  CHECK(winters.at(1999 - 1895).value == 20000229);
  CHECK(winters.at(1999 - 1895).when == chrono::sys_days(2000y / 2 / 29));

  const auto water =
      block_extrema(c.dates, c.values, {.rule = block_rule::water_year(), .kind = extremes::minima})
          .blocks;
  CHECK(water.at(1).year == 1897);
  CHECK(water.at(1).value == 18961001);
  CHECK(block_extrema(c.dates, c.values, {.rule = block_rule::year_from(chrono::July)})
            .values()
            .at(1) == 18970630);
}

TEST_CASE("a block with too little coverage is a gap, whatever the order of the dates") {
  const calendar c;
  std::vector<std::pair<chrono::sys_days, double>> rows;
  for (std::size_t i = 0; i < c.dates.size(); ++i) {
    const double v = c.values[i];
    if (c.dates[i].year() == 1910y || (v > 19201120 && v < 19210000)) continue;
    rows.emplace_back(c.dates[i], v > 19301120 && v < 19310000 ? missing : v);
    if (c.dates[i].year() == 1920y) rows.push_back(rows.back());  // a repeat adds no coverage
  }
  std::shuffle(rows.begin(), rows.end(), seeded());
  std::vector<chrono::sys_days> dates;
  std::vector<double> values;
  for (const auto& [day, value] : rows) {
    dates.push_back(day);
    values.push_back(value);
  }
  for (const block_extremum& b : block_extrema(dates, values).blocks) {
    CHECK(std::isnan(b.value) == (b.year == 1910 || b.year == 1920 || b.year == 1930));
  }
  CHECK(block_extrema(dates, values, {.min_coverage = 0.85}).values().at(1930 - 1896) == 19301120);
}

TEST_CASE("coverage is counted in the series' own interval") {
  for (const int months : {1, 3, 12}) {
    std::vector<chrono::sys_days> dates;
    for (int k = 0; k < 60; k += months)
      dates.emplace_back((2001y / 1 + chrono::months(k)) / chrono::last);
    std::vector values(dates.size(), 1.0);
    values.back() = missing;
    const auto blocks = block_extrema(dates, values).blocks;
    CHECK(blocks.front().coverage == 1);
    CHECK_THAT(blocks.back().coverage, near(1 - months / 12.0, 1e-15));
  }
  std::vector<chrono::sys_time<chrono::hours>> hours;
  for (int h = 0; h < 365 * 24; ++h) {
    if (h % 24 < 18) hours.push_back(chrono::sys_days(2001y / 1 / 1) + chrono::hours(h));
  }
  const std::vector ones(hours.size(), 1.0);
  CHECK(block_extrema(hours, ones).blocks.at(0).coverage == 1);  // 18 readings make a full day here
  CHECK(block_extrema(hours, ones, {.interval = chrono::hours(1)}).blocks.at(0).coverage == 0.75);
  CHECK(block_extrema(hours, ones, {.interval = chrono::days(1)}).blocks.at(0).coverage == 1);
}

TEST_CASE("block extrema refuse bad input") {
  const std::vector dates{2001y / 2 / 28, 2001y / 2 / 29};
  CHECK_ERROR(std::invalid_argument, block_extrema(dates, std::vector{1.0}),
              "2 dates, but 1 values");
  CHECK_ERROR(std::invalid_argument, block_extrema(dates, std::vector{1.0, 2.0}),
              "dates[1] is not a day");
  CHECK_ERROR(std::domain_error,
              block_extrema(std::vector{dates[0]}, std::vector{1.0}, {.min_coverage = 90}),
              "min_coverage is 90");
}
