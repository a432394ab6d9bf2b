#include <chrono>
#include <numeric>
#include <random>

#include "support.hpp"

using namespace analyze;
using namespace testing;

namespace {

std::string reading(const std::string& name) { return source_path("tests/tools/readings/" + name); }

// Hourly rows of these days of October 2021, each of which `row(day, hour)` writes.
template <class Row>
std::string october(int first, int last, Row row) {
  std::string text;
  for (int day = first; day <= last; ++day) {
    for (int hour = 0; hour < 24; ++hour) text += row(std::to_string(day), hour);
  }
  return text;
}

}  // namespace

TEST_CASE_METHOD(with_examples, "files of readings give the right blocks, or name their cure") {
  for (const json& c : json::parse(read_file(reading("cases.json")))) {
    std::string arguments = reading(c["file"]) + " --json --method mle --models M1";
    for (const std::string flag : c["flags"]) arguments.append(" ").append(flag);
    const finished done = analyze(arguments);
    CAPTURE(arguments, done.err);
    for (const std::string word : c["stderr_names"]) CHECK_THAT(done.err, says(word));
    CHECK_THAT(done.err, !says("gevchain::"));
    if (!c.contains("value")) continue;
    REQUIRE(done.status == 0);
    const json values = json::parse(done.out)["series"]["value"];
    REQUIRE(values.size() == c["value"].size());
    for (std::size_t t = 0; t < values.size(); ++t)
      CHECK_THAT(values[t], near(c["value"][t].get<double>(), 1e-9));
  }
}

TEST_CASE_METHOD(with_examples,
                 "the cures for flags and for coverage work when they are followed") {
  const auto cured = [&](const std::string& file, const std::string& flags,
                         const std::string& pattern) {
    const std::string arguments = reading(file) + " --method mle --models M1 " + flags;
    const std::string cure =
        analyze(arguments + " 2>&1 | grep -o -e \"" + pattern + "\" | tr -d '\\n'").out;
    REQUIRE_FALSE(cure.empty());
    return document(arguments + ' ' + cure);
  };
  for (const json& d :
       {cured("flagged_record.csv", "--value Rain --block month", "--where '[^']*'"),
        cured("suspect.txt", "--value TX --block month", "--where '[^']*'")}) {
    CHECK(d["series"]["value"][4] < (d["input"]["value"] == "TX" ? 400 : 40));
    CHECK_THAT(d["warnings"].dump(), !says("--where"));
  }
  CHECK(cured("fewer_readings.csv", "--block month", "--interval [0-9.]*")["input"]["dropped"]
            .empty());
  CHECK(cured("claims.csv", "--block year", "--min-coverage 0")["input"]["dropped"].empty());
  write("grid.nc", std::string("CDF\1\0\0\0\0", 8));
  refuses("grid.nc", "gevchain-grid");
  CHECK_THAT(refusal_of("year,x\n2001,1\n2001,2\n2001,3\n2002,4\n2002,5\n2002,6\n"),
             !says("--time none"));
}

TEST_CASE("the time of day may stand in columns of its own") {
  const read_options sums{.value = "x", .block = "month", .min_coverage = 0, .sum_over = 2};
  const auto value = [](int hour) { return std::to_string(hour % 23) + '\n'; };
  CHECK(series_of("date,hour,x\n" + october(1, 3,
                                            [&](auto day, int hour) {
                                              return "2021-10-" + day + ',' +
                                                     std::to_string(hour + 1) + ',' + value(hour);
                                            }),
                  sums) == "2021-10: 43");
  for (const std::string name : {"hhmm", "hour"})
    CHECK(series_of("year,month,day," + name + ",x\n" +
                        october(1, 3,
                                [&](auto day, int hour) {
                                  return "2021,10," + day + ',' + std::to_string(100 * hour + 30) +
                                         ',' + value(hour);
                                }),
                    sums) == "2021-10: 43");
  const std::string halves = october(1, 3, [&](auto day, int hour) {
    const std::string start = "2021 10 " + day + ' ' + std::to_string(hour);
    return start + " 00 1.5\n" + start + " 30 " + value(hour);
  });
  read_options unnamed = sums;
  unnamed.value = "";
  CHECK(series_of(halves, unnamed) == "2021-10: 23.5");
  CHECK(series_of("YY MM DD hh mm x\nyr mo dy hr mn m/s\n" + halves, sums) == "2021-10: 23.5");
  unnamed.time = {"1", "2", "3", "4", "5"};
  CHECK(series_of(halves, unnamed) == "2021-10: 23.5");
}

TEST_CASE("an hour may stand twice only as it does when the clocks go back") {
  const auto rows = [](int twice) {
    return "time,x\n" + october(29, 31, [&](const std::string& day, int hour) {
             const std::string stamp = "2021-10-" + day + ' ' + std::to_string(hour) + ":00,";
             return stamp + "1\n" + (day == "31" && hour == twice ? stamp + "7\n" : "");
           });
  };
  CHECK(series_of(rows(2), {.min_coverage = 0}) == "2021: 7");
  CHECK(series_of(rows(2), {.min_coverage = 0, .sum_over = 2}) == "2021: 8");
  CHECK_THAT(notes_of(rows(2), {.min_coverage = 0}), says("clocks go back"));
  CHECK_THAT(refusal_of(rows(14), {.min_coverage = 0}), says("stands twice"));
}

TEST_CASE("windows follow the time that passed when the clocks change, and blocks the clock") {
  std::mt19937_64 rng(3);
  for (const int step : {60, 20}) {
    using namespace std::chrono;
    const sys_seconds forward = sys_days(2021y / 3 / 28) + 2h;
    const sys_seconds back = sys_days(2021y / 10 / 31) + 2h;
    std::vector<std::string> rows;
    std::vector<int> rain;
    std::array<int, 12> wettest{};
    for (sys_seconds t = sys_days(2021y / 1 / 1); t < sys_days(2022y / 1 / 1); t += minutes(step)) {
      const sys_seconds clock = t + (t >= forward && t < back ? 1h : 0h);
      const year_month_day day(floor<days>(clock));
      const long minute = (clock - floor<days>(clock)) / 1min;
      const bool is_storm = abs(t - forward) <= 1h || abs(t - back) <= 1h;
      rain.push_back(static_cast<int>(rng() % 50) + (is_storm ? 100 : 0));
      rows.push_back("2021-" + std::to_string(unsigned{day.month()}) + '-' +
                     std::to_string(unsigned{day.day()}) + ' ' + std::to_string(minute / 60) + ':' +
                     std::to_string(minute % 60) + ',' + std::to_string(rain.back()));
      int& most = wettest.at(unsigned{day.month()} - 1);
      if (rain.size() >= 5) most = std::max(most, std::accumulate(rain.end() - 5, rain.end(), 0));
    }
    std::string expected = "2021-01:";
    for (const int most : wettest) expected += ' ' + std::to_string(most);
    for (int turn = 0; turn < 2; ++turn, std::reverse(rows.begin(), rows.end()))
      CHECK(series_of("time,rain\n" + common::joined(rows, "\n"),
                      {.block = "month", .sum_over = 5}) == expected);
  }
}

TEST_CASE("a clock's columns are known by how they advance, or the refusal says how to name them") {
  const auto table = [](const std::string& names) {
    return "date," + names + ",x\n" + october(1, 3, [](auto day, int hour) {
             const std::string start = "2021-10-" + day + ',' + std::to_string(hour);
             return start + ",0,1.5\n" + start + ",30," + std::to_string(hour % 23) + ".5\n";
           });
  };
  read_options sums{.value = "x", .block = "month", .min_coverage = 0, .sum_over = 2};
  for (const char* names : {"Hours,Minutes", "HH24,MI", "hr_utc,minuto", "hora,mins"})
    CHECK(series_of(table(names), sums) == "2021-10: 24");
  CHECK_THAT(refusal_of(table("hour,perc"), sums),
             says("--time 'date,hour,perc'") && !says("--block year"));
  for (const std::string hour : {"hour", "godzina"}) {
    sums.time = {"date", hour, "perc"};
    CHECK(series_of(table(hour + ",perc"), sums) == "2021-10: 24");
  }
  const std::string sunny = october(1, 3, [](auto day, int hour) {
    return "2021-10-" + day + ',' + std::to_string(hour) + ":00," + std::to_string(hour / 3) +
           ",1.5\n";
  });
  CHECK(read_input("date,time,sun hours,x\n" + sunny, {.value = "x", .min_coverage = 0})
            .time_columns.back() == "time");
  // These are amounts, and so the rows of each day stay at one time.
  const std::string amounts = "date,rain 1 hr,x\n" + october(1, 9, [](auto day, int hour) {
                                return "2021-10-" + day + ',' + std::to_string(hour * hour % 11) +
                                       ',' + std::to_string(hour) + ".5\n";
                              });
  CHECK_THAT(refusal_of(amounts, {.value = "x"}), says("times repeat"));
}

TEST_CASE("holes are not taken for a change in the spacing of the readings") {
  std::string text = "year,doy,x\n";
  for (int year = 2001; year < 2007; ++year) {
    for (int day = 1; day <= 365; ++day) {
      if (day % 7 != 3) text += std::to_string(year) + ',' + std::to_string(day) + ",1.5\n";
    }
  }
  CHECK_THAT(refusal_of(text), says("--min-coverage 0.8 ") && !says("--interval"));
  CHECK(read_input(text, {.min_coverage = 0.8}).dropped.empty());
}

TEST_CASE("a space after a count parts two columns, although it could group thousands") {
  CHECK(series_of("year level\n622 308\n623 263\n624 150\n626 411\n627 210\n628 305\n629 144\n") ==
        "622: 308 263 150 - 411 210 305 144");
  CHECK(series_of("1 49.4\n2 82\n3 129.5\n4 143\n5 151\n6 230.5\n") ==
        "1: 49.4 82 129.5 143 151 230.5");
  const std::string grouped = "Peak flow\n12 300\n8 440\n950\n9 100\n21 120\n5 140\n";
  CHECK(series_of(grouped) == "1: 12300 8440 950 9100 21120 5140");
  CHECK_THAT(notes_of(grouped), says("'12 300' is read as one number"));
}

TEST_CASE("decimal years fall in the month that they count, however they are rounded") {
  for (const double offset : {0.0, 0.5}) {
    for (const int decimals : {2, 3, 4}) {
      std::string text = "time,x\n";
      for (int month = 0; month < 14; ++month)
        text += common::fixed(2003 + (month + offset) / 12, decimals) + ',' +
                std::to_string(month * 5 % 14) + '\n';
      CHECK(series_of(text, {.block = "month"}) == "2003-01: 0 5 10 1 6 11 2 7 12 3 8 13 4 9");
    }
  }
  CHECK(series_of("1990.5 3\n1991.5 1\n1992.5 4\n1993.5 1\n1994.5 5\n1995.5 9\n") ==
        "1990: 3 1 4 1 5 9");
}

TEST_CASE("a series may be written across") {
  for (const char* text :
       {"3.5 1 NA 4 5.5 9", "3,5;1;;4;5,5;9\n", "peaks <- c(3.5, 1, NA, 4, 5.5, 9)",
        "Annual peaks\n[3.5,1,nan,4,5.5,9]\n", "flow\t3,5\t1\t\t4\t5,5\t9",
        "Peaks: 3.5, 1, NA, 4, 5.5, 9", "peaks = 3.5;1;;4;5.5;9", "Peak flow 3.5, 1, NA, 4, 5.5, 9",
        "Site 12,3.5,1,,4,5.5,9", "3.5,1, NA, 4,5.5, 9", "3,5, 1,0, NA, 4,0, 5,5, 9"})
    CHECK(series_of(text) == "1: 3.5 1 - 4 5.5 9");
  const std::string thousands = "15,930, 8,440, 950, 7,070, 6,060, 11,080";
  CHECK(series_of(thousands, {.decimal = "point"}) == "1: 15930 8440 950 7070 6060 11080");
  CHECK_THAT(refusal_of(thousands), says("--decimal point"));
  CHECK_THAT(refusal_of("3, 1, 4,1, 5, 9, 2"), says("--delimiter comma"));
  CHECK(series_of("3, 1, 4,1, 5, 9, 2", {.delimiter = "comma"}) == "1: 3 1 4 1 5 9 2");
  CHECK(series_of("3, 1, 4,1, 5, 9, 2", {.delimiter = "space"}) == "1: 3 1 4.1 5 9 2");
  CHECK(series_of("year,2001,2002,2003,2005,2006\nflow,3,1,4,1,5\n") == "2001: 3 1 4 - 1 5");
}

TEST_CASE("a cell may be a range") {
  const input data = read_input(
      "year,x\n2001,180-300\n2002,1000..2000\n2003,-5--2.5\n2004,1e-3\n2005,7 – 9\n2006,4-4\n", {});
  const std::vector<double> ends{180, 300, 1000, 2000, -5, -2.5, 1e-3, 1e-3, 7, 9, 4, 4};
  for (std::size_t t = 0; t < 6; ++t) {
    CHECK(data.bounds.at(t).lower == ends[2 * t]);
    CHECK(data.bounds.at(t).upper == ends[2 * t + 1]);
  }
  CHECK(read_input("1500-2500\n2000-3000\n1000-2000\n", {}).bounds.at(2).upper == 2000);
  CHECK(read_input("year;x\n2001;1,5-2,5\n2002;3\n", {}).bounds.at(0).upper == 2.5);
  const input dated =
      read_input("date,x\n2001-01-01,5\n2001-01-02,4-6\n2001-01-03,1-2\n", {.min_coverage = 0});
  CHECK((dated.bounds.at(0).lower == 5 && dated.bounds.at(0).upper == 6));
  CHECK_THAT(refusal_of("year,x\n2001,300-180\n2002,3\n2003,4\n"), says("lower end first"));
  CHECK_THAT(refusal_of("year,x,c\n2001,3,1-2\n2002,3,4\n", {.value = "x", .covariates = {"c"}}),
             says("only a bound"));
}
