#include <chrono>
#include <numeric>

#include "support.hpp"
#include "support/statistics.hpp"

using namespace analyze;
using namespace testing;

namespace {

std::string as_utf16(const std::string& latin1, bool big_endian) {
  std::string wide = big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char c : latin1) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

// Two years of days, each with its day of the month plus 100 times the month as its value.
template <class Spell>
std::string daily(Spell spell) {
  using namespace std::chrono;
  std::string text;
  for (sys_days day = 2003y / 1 / 1; day < sys_days(2005y / 1 / 1); day += days(1)) {
    const year_month_day d(day);
    text += spell(std::to_string(int{d.year()}), unsigned{d.month()}, unsigned{d.day()}) + ';' +
            std::to_string(100 * unsigned{d.month()} + unsigned{d.day()}) + '\n';
  }
  return text;
}

std::string two_digits(unsigned n) { return (n < 10 ? "0" : "") + std::to_string(n); }

}  // namespace

TEST_CASE("an annual series reads the same however it was saved") {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): long files are split over lines
  const std::vector<std::string> files{
      "year,value\n1990,3.5\n1991,NA\n1992,1200\n1993,-4\n",
      "\xef\xbb\xbfYEAR,Value\r\n1990,3.5\r\n1991,\r\n1992,1200\r\n1993,-4",
      "year,value\r1990,3.5\r1992,1200\r1993,-4\r\x1a",
      as_utf16("year\tH\xf6he\r\n1990\t3.5\r\n1991\tNaN\r\n1992\t1200\r\n1993\t-4\r\n", false),
      as_utf16("1990,3.5\n1992,1200\n1993,-4\n", true),
      "Ann\351e;H\366he\n1990;3,5\n1991;#N/A\n1992;1.200,0\n1993;-4\n",
      "sep=;\nyear;value\n1990;3,5\n1992;1\u00a0200\n1993;\u22124\n",
      "  year   value\n  1990   3,5\n  1991   NA\n  1992  1200\n  1993  -4\n",
      "\"year\",\"value\"\n\"1990\",\"3.5\"\n\"1992\",\"1,200.0\"\n\"1993\",\"-4\"\n",
      "Sea levels,\nStation 12,\n\n# a comment\nyear,value\nyr,cm\n1990,3.5\n,\n\n1992,1.2e3\n# "
      "another\n1993,-4\nTotal,1199.5\nSource: the harbour\n",
      "\"\",\"year\",\"value\"\n\"1\",1990,3.5\n\"2\",1992,1200\n\"3\",1993,-4\n",
      "\"year\" \"value\"\n\"1\" 1990 3.5\n\"2\" 1992 1200\n\"3\" 1993 -4\n",
      "value,year,note\n-4,1993,\"two\nlines, \"\"quoted\"\"\"\n1200,1992,\n3.5,1990,x\n",
      "# year value\n1990 3.5\n1991 -9999\n1992 1200\n1993 -4\n",
      "year,value\n1989,NA\n1990.0,3.5\n1993,-4\n1992,1200\n1994,\n",
      "No,Hydrological year,value\n1,1992,1200\n2,1990,3.5\n3,1993,-4\n",
      "peak,hydro_year\n3.5,1990\n1200,1992\n-4,1993\n",
      "year,peak\n1990,3.5\n1992,1200\n1993,-4\nMean,400\nMedian,3.5\n",
      "Year Sea level\n1990 3.5\n1992 1200\n1993 -4\n",
      "winter,value\n1990/91,3.5\n1992/93,1200\n1993/94,-4\n",
      "date,value\n1990-03-02,3.5\n1992-01-15,1200\n1993-02-00,-4\n"};
  // NOLINTEND(bugprone-suspicious-missing-comma)
  for (const std::string& file : files) {
    CAPTURE(file);
    CHECK(series_of(file) == "1990: 3.5 - 1200 -4");
  }
}

TEST_CASE("one column is values at t = 1 to n") {
  for (const char* file : {"value\n3.5\nNA\n2.25\n7\n3.1\n", "3.5\n\n2.25\n7\n3.1\n\n",
                           "3,5\nNA\n2,25\n7\n3,1\n", "\"\",\"x\"\n1,3.5\n3,2.25\n4,7\n5,3.1\n",
                           "flow,remark\n3.5,ok\n,lost\n2.25,ok\n7,ok\n3.1,ok\n"}) {
    CAPTURE(file);
    CHECK(series_of(file) == "1: 3.5 - 2.25 7 3.1");
  }
  CHECK(series_of("1990,35\n1991,22\n1992,70\n") == "1990: 35 22 70");
  CHECK(series_of("year,flow\n1952,3\n1952,4\n", {.time = {"none"}}) == "1: 3 4");
}

TEST_CASE("dates read the same in their usual spellings") {
  const auto check = [](const std::string& pattern, read_options options = {}) {
    const std::string text = daily([&](const std::string& year, unsigned month, unsigned day) {
      const std::string names = "JanFebMarAprMayJunJulAugSepOctNovDec";
      const std::map<char, std::string> parts{{'Y', year},
                                              {'y', year.substr(2)},
                                              {'M', two_digits(month)},
                                              {'m', std::to_string(month)},
                                              {'D', two_digits(day)},
                                              {'d', std::to_string(day)},
                                              {'b', names.substr(3 * month - 3, 3)}};
      std::string date;
      for (const char c : pattern) date += parts.contains(c) ? parts.at(c) : std::string(1, c);
      return date;
    });
    CAPTURE(pattern);
    options.block = "mar-may";
    CHECK(series_of(text, options) == "2003: 531 531");
  };
  for (const char* pattern : {"Y-M-D", "Y/m/d", "Y-M-DT09:30:00Z", "Y-M-D 09:30:00.5+01:00",
                              "D.M.Y", "D/M/Y", "m/d/Y 9:30", "d-b-Y", "b d, Y", "dth b Y",
                              "Y-M-D-07", "Y-M-DT07", "Y-M-D-07-30", "Y;m;d"}) {
    check(pattern);
  }
  check("YMD", {.time = {"1"}});
  check("Y;m;d", {.time = {"1", "2", "3"}});
  check("Y-M-D 07:00;1\nY-M-D 09:00");
  check("m/d/y", {.first_year = 1950});
  CHECK(series_of("Month,Year,a\njan,2000,1\nfeb,2000,5\nDec,2000,2\nJanuary,2001,3\n",
                  {.min_coverage = 0}) == "2000: 5 3");
  CHECK(series_of("date,a\n2000-11,1\n2000-12,5\n2001-01,2\n2001-02,3\n",
                  {.block = "djf", .minima = true}) == "2000: 2");
}

TEST_CASE("headers and times of less usual kinds are understood") {
  CHECK(series_of("year,Jan,Feb,Annual\n1990,1,2,2\n1991,5,3,5\n", {.value = "feb"}) ==
        "1990: 2 3");
  CHECK(series_of("year,v\n98,1\n99,2\n00,3\n", {.first_year = 1950}) == "1998: 1 2 3");
  CHECK(series_of("YYYY,MM,DD,v\n1990,1,1,4\n1990,1,2,7\n1990,1,3,5\n", {.min_coverage = 0}) ==
        "1990: 7");
  CHECK(series_of("ID;MESS_DATUM;TXK\n44;19900101;4\n44;19900102;7\n",
                  {.value = "TXK", .min_coverage = 0}) == "1990: 7");
  CHECK(series_of("date,v\n36525,1\n36526.5,7\n36527,2\n", {.min_coverage = 0}) == "1999: 1 7");
  CHECK(series_of("year,day,v\n2000,59,9\n2000,60,4\n2000,61,7\n",
                  {.block = "mar", .min_coverage = 0}) == "2000: 7");
  CHECK(series_of("2000 59 9\n2000 60 4\n2000 61 7\n", {.block = "mar", .min_coverage = 0}) ==
        "2000: 7");
  CHECK(series_of("# year a b\n\n1990 1 2\n1991 5 3\n", {.value = "b"}) == "1990: 2 3");
  CHECK(series_of("1 2\n3 4\nyear v\n1990 1\n1991 5\n", {.skip = 2}) == "1990: 1 5");
  CHECK_THAT(notes_of("5\n6\n8888\n7\n4\n5\n"), says("8888, at time 3, lies very far"));
}

TEST_CASE("codes for missing are noticed, and real values are not taken for them") {
  CHECK_THAT(notes_of("5\n-9999\n7\n"),
             says("-9999 in 'column 1' (1 cell, on line 2) is taken as a code"));
  CHECK(series_of("5\n-9999\n7\n", {.keep_codes = true}) == "1: 5 -9999 7");
  CHECK(series_of("-150\n-99\n40\n") == "1: -150 -99 40");
  CHECK(series_of("3.1\n-1\n2.6\n4.4\n-1\n2.9\n3\n") == "1: 3.1 - 2.6 4.4 - 2.9 3");
  CHECK(series_of("3\n-777\n-2\n4\n-888\n-999\n9\n-888\n") == "1: 3 - -2 4 - - 9");
  CHECK(series_of("3.1\n-0.5\n2.6\n-0.5\n4.4\n-0.5\n2.9\n3\n") == "1: 3.1 - 2.6 - 4.4 - 2.9 3");
  CHECK(series_of("3\n8888\n2\n4\n8888\n9\n") == "1: 3 - 2 4 - 9");
  for (const std::string real :
       {"2 -1 0 3 -1 1 4", "2.5 -1 -0.3 3 -1 1.2 4", "101 0 104 0 99 103 107",
        "110 500 90 140 500 70 120", "1 -1 1 -1 0 1"}) {
    std::string column = real;
    std::replace(column.begin(), column.end(), ' ', '\n');
    CHECK(series_of(column) == "1: " + real);
  }
  CHECK(series_of("5\nM\n-1.0\n7\n", {.missing = {"M", "-1"}}) == "1: 5 - - 7");
}

TEST_CASE("what is ambiguous or wrong is refused, with the line and the remedy") {
  const auto refuses = [](const std::string& text, const char* where, const char* remedy,
                          const read_options& options = {}) {
    CAPTURE(text.substr(0, 100));
    CHECK_THAT(refusal_of(text, options), says(where) && says(remedy));
  };
  refuses("year,value\n1990,abc\n1991,2\n1992,3\n1993,4\n", "line 2: 'abc'", "--missing");
  refuses("year,value\nabc,1\n1991,2\n1992,3\n1993,4\n", "line 2: 'abc'", "--time");
  refuses("value\n1\ninf\n3\n4\n", "line 3", "not a finite number");
  refuses("year,value\n1990,1\n1991,2\n1991,3\n",
          "line 4: the time 1991 stands twice, here and on line 3", "delete one");
  refuses("date,v\n2000-01-01,1\n2000-01-02,2\n2000-01-02,3\n", "line 4", "--block");
  refuses("date,v\n01/02/2000,1\n01/03/2000,2\n", "line 2", "--date-order");
  refuses("date,v\n13/02/00,1\n14/02/00,2\n", "line 2", "--first-year");
  refuses("date,v\n2001-02-28,1\n2001-02-29,2\n", "line 3", "not a day of the calendar");
  refuses("mjd,v\n51544,1\n51545,2\n", "line 2", "save the column as dates");
  refuses("when,v,w\n2001|001,1,5\n2001|002,2,3\n2001|003,1,4\n", "'when' looks like a time",
          "--time none", {.value = "v", .delimiter = "comma"});
  refuses("year,doy,v\n2001,364,1\n2001,365,2\n2001,366,3\n", "line 4", "not a day of 2001");
  refuses("year,v\n1990,1\n1991,2\n", "--mean-over", "--time", {.mean_over = 2});
  refuses("year,a,b\n1990,1,2\n1991,3,4\n", "'a' (2), 'b' (3)", "--value");
  refuses("year,a\n1990,1\n", "--value names 'b'", "'year' (1), 'a' (2)", {.value = "b"});
  refuses("year,v\n1990,\"1,234\"\n1991,\"2,500\"\n", "line 2", "--decimal");
  refuses("year;v\n1990;1,5\n1991;2.5\n", "line 3", "--decimal");
  refuses("year,v\n1990,1\n1991,2,5\n1992,3\n", "line 3", "3 cells");
  refuses("year,v,x\n1990,1,\n1991,2,5\n", "line 2", "covariate 'x'",
          {.value = "v", .covariates = {"x"}});
  refuses("year,v\n1990,1\n1991,2\n", "--block djf", "--time", {.block = "djf"});
  refuses("year,v\n1990,1\n1991,2\n19920,3\n", "line 4", "limit");
  refuses("year,level,n\n1971,43.0*,38\n1972,68.0*,5\n", "'level' (2), 'n' (3)", "--value");
  refuses("1971*,43\n1972,68\n1973,50\n", "line 1", "'1971*'");
  refuses("year\tv\n1971\t860\n1972\t1.360\n", "line 3", "--decimal");
  refuses("year,v\n98,1\n99,2\n00,3\n", "line 2", "--first-year");
  refuses("PK\3\4", "workbook", "CSV");
  refuses("", "no data", "");
  refuses("v\n" + std::string(max_line_bytes + 1, '1'), "line 2", "limit of 1 MiB");
}

TEST_CASE("random series survive random ways of saving them") {
  auto rng = seeded();
  const auto pick = [&](std::initializer_list<const char*> choices) {
    return std::string(choices.begin()[rng() % choices.size()]);
  };
  for (int trial = 0; trial < 500; ++trial) {
    const std::string delimiter = pick({",", ";", "\t", " ", " | "});
    const std::string quote = pick({"", "\""});
    const std::string end = pick({"\n", "\r\n", "\r", "\n\n"});
    const char mark = rng() % 2 == 0 || (delimiter == "," && quote.empty()) ? '.' : ',';
    const auto line = [&](const std::string& a, const std::string& b) {
      return common::joined(std::array{quote, a, quote, delimiter, quote, b, quote, end}, "");
    };
    std::string expected = "1900:";
    std::vector<std::string> lines;
    for (int year = 1900, last = 1905 + static_cast<int>(rng() % 60); year <= last; ++year) {
      const bool absent = year > 1900 && year < last && rng() % 10 == 0;
      std::string value = common::significant(std::round(uniform(rng, -9000, 9000)) / 100);
      expected.append(" ").append(absent ? "-" : value);
      std::replace(value.begin(), value.end(), '.', mark);
      if (!absent || rng() % 2 == 0)
        lines.push_back(line(std::to_string(year), absent ? pick({"NA", "nan", "-9999"}) : value));
    }
    if (rng() % 2 == 0) std::reverse(lines.begin(), lines.end());
    const std::string text =
        pick({"", "\xef\xbb\xbf"}) +
        pick({"", "# made, by; hand\n", "Levels at the old harbour\n\n"}) +
        (rng() % 4 == 0 ? "" : line(pick({"year", "Jahr", "when"}), pick({"VALUE", "level"}))) +
        common::joined(lines, "");
    CAPTURE(text);
    REQUIRE(series_of(text) == expected);
  }
}

TEST_CASE("station files work as they were downloaded") {
  struct known {
    const char* file;
    read_options options;
    long first, blocks, sum, year, value;
  };
  for (const known& k :
       {known{"raw/noaa_blue_hill_daily.csv", {.value = "tmax"}, 1968, 52, 4915, 1975, 101},
        known{"raw/ecad_berlin_daily.txt",
              {.value = "TG", .block = "djf", .minima = true},
              1876,
              146,
              -14571,
              1928,
              -226},
        known{"raw/usgs_wabash_peaks.txt",
              {.value = "peak_va", .block = "water-year"},
              1901,
              116,
              6103200,
              1913,
              190000}}) {
    if (!available(k.file)) return;
    input data = read_input(read_bytes(data_path(k.file)), k.options);
    CHECK(data.first_time == k.first);
    CHECK(data.values.at(k.year - k.first) == static_cast<double>(k.value));
    std::erase_if(data.values, [](double y) { return std::isnan(y); });
    CHECK(std::ssize(data.values) == k.blocks);
    CHECK(std::accumulate(data.values.begin(), data.values.end(), 0.0) ==
          static_cast<double>(k.sum));
  }
  CHECK(read_input(read_bytes(data_path("raw/great_lakes_monthly.csv")), {.value = "Superior"})
            .values == read_series("lake_superior_max.csv"));
  CHECK_ERROR(input_error, read_input(read_bytes(data_path("potomac.csv")), {}),
              "line 60: the time 1952 stands twice");
}
