#include <gevchain/core.hpp>

#include <map>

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

TEST_CASE("months and quarters are blocks too") {
  const calendar c;
  const auto months = block_extrema(c.dates, c.values, {.rule = block_rule::monthly()}).blocks;
  REQUIRE(months.size() == 109 * 12);
  CHECK(months[13].value == 18970228);
  CHECK(months[13].year == 1897);
  const auto seasons =
      block_extrema(c.dates, c.values, {.rule = block_rule::quarterly(chrono::December)});
  CHECK(std::isnan(seasons.values().front()));
  CHECK(seasons.values().at(4) == 18970228);
  CHECK(seasons.blocks.at(4).year == 1896);

  const std::vector<chrono::year_month_day> sparse{2001y / 1 / 5, 2001y / 3 / 5};
  const auto gap =
      block_extrema(sparse, std::vector{1.0, 2.0}, {.rule = block_rule::monthly()}).blocks.at(1);
  CHECK(gap.when == chrono::sys_days(2001y / 2 / 1));
  CHECK_ERROR(std::domain_error, block_extrema(c.dates, c.values, {.rule = {.length = 5}}),
              "length");
}

TEST_CASE("running sums equal their definition, around gaps and across New Year") {
  auto rng = seeded();
  calendar c;
  for (double& x : c.values) x = rng() % 200 == 0 ? std::nan("") : std::floor(uniform(rng, 0, 100));
  for (const int steps : {2, 7, 30}) {
    std::map<int, double> least;
    for (std::size_t end = steps; end <= c.values.size(); ++end) {
      double sum = 0;
      for (std::size_t i = end - steps; i < end; ++i) sum += c.values[i];
      double& entry = least.try_emplace(int{c.dates[end - 1].year()}, sum).first->second;
      entry = std::fmin(entry, sum);
    }
    block_options options{
        .kind = extremes::minima, .min_coverage = 0, .window = running_window::sum_over(steps)};
    for (const block_extremum& b : block_extrema(c.dates, c.values, options).blocks)
      CHECK(b.value == least.at(b.year));
    options.window = running_window::mean_over(steps);
    CHECK(block_extrema(c.dates, c.values, options).values()[5] == least.at(1901) / steps);
  }
  // Few days are missing, but most weeks have lost one.
  for (std::size_t i = 0; i < c.values.size(); ++i) c.values[i] = i % 12 == 0 ? std::nan("") : 1;
  CHECK(block_extrema(c.dates, c.values).blocks[3].coverage > 0.9);
  CHECK(block_extrema(c.dates, c.values, {.window = running_window::mean_over(14)})
            .blocks[3]
            .coverage == 0);
  c.dates[1] = c.dates[0];
  CHECK_ERROR(std::invalid_argument,
              block_extrema(c.dates, c.values, {.window = running_window::mean_over(3)}),
              "evenly spaced");
}

TEST_CASE("a series of weekdays is whole without its weekends") {
  calendar c;
  for (std::size_t i = 0; i < c.dates.size(); ++i)
    c.values[i] = chrono::weekday(c.dates[i]).iso_encoding() > 5 ? std::nan("") : 1;
  for (const block_extremum& b :
       block_extrema(c.dates, c.values, {.window = running_window::sum_over(10)}).blocks) {
    CHECK(b.coverage == 1);
    CHECK(b.value == 10);
  }
}
