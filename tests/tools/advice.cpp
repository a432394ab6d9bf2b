// Following the first cure of a message must give the right answer, or another clear message.
#include <regex>
#include <set>

#include "support.hpp"
#include "support/statistics.hpp"

using namespace analyze;
using namespace testing;

namespace {

struct adviser : with_examples {
  static constexpr const char* quickly = " --method mle --models M1 --json";

  static std::string file(const std::string& name) {
    return source_path("tests/tools/" + name) + ' ';
  }

  // The flag that a refusal offers first, with its argument. Empty if it offers none.
  static std::string first_cure(const std::string& errors) {
    static const std::regex offer(
        R"((?:give|with|months of|changed,|\.) (--[a-z-]+ (?:'[^']*'|[^ ,]*[^ ,.])))");
    const std::string message = errors.substr(errors.find("error: "));
    std::smatch found;
    return std::regex_search(message, found, offer) ? found[1].str() : "";
  }

  // Adds each refusal's first cure to the flags, until the tool runs or offers no flag.
  finished follow(std::string arguments) const {
    std::set<std::string> tried;
    while (true) {
      finished done = analyze(arguments + quickly);
      if (done.status == 0) return done;
      const std::string cure = first_cure(done.err);
      CAPTURE(arguments, done.err);
      REQUIRE(done.status == 1);
      REQUIRE(tried.insert(cure).second);
      if (cure.empty()) return done;
      arguments += ' ' + cure;
    }
  }

  double level_after(const std::string& arguments, const std::string& period = "100") const {
    const finished done = follow(file("advice/" + arguments) + "--return-periods " + period);
    CAPTURE(arguments, done.err);
    REQUIRE(done.status == 0);
    return json::parse(done.out)["models"]["M1"]["mle"]["return_levels"][period]["estimate"];
  }
};

// Daily rain, as rows for the wet days alone or for all days. `skips` leaves out whole days.
template <class Skips>
std::string rain_days(bool with_dry_days, Skips skips) {
  namespace chrono = std::chrono;
  auto rng = seeded();
  std::string text = "date,rain\n";
  for (chrono::sys_days day = chrono::year(2000) / 1 / 1;
       day < chrono::sys_days(chrono::year(2012) / 1 / 1); day += chrono::days(1)) {
    const int amount = rng() % 3 == 0 ? static_cast<int>(1 + rng() % 90) : 0;
    const chrono::year_month_day date(day);
    if (skips(date) || (amount == 0 && !with_dry_days)) continue;
    text += std::to_string(int{date.year()}) + '-' + std::to_string(unsigned{date.month()}) + '-' +
            std::to_string(unsigned{date.day()}) + ',' + std::to_string(amount) + '\n';
  }
  return text;
}

}  // namespace

TEST_CASE_METHOD(adviser, "following the messages leads to the right level") {
  for (const auto& [arguments, level] : std::map<std::string, double>{
           {"wet_rows_only.csv --sum-over 4", 62.715},
           {"wet_rows_only.csv --sum-over 4 --min-coverage 0", 62.715},
           {"wet_rows_only.csv --sum-over 4 --min-coverage 0 --interval 0.25", 62.715},
           {"wet_rows_only.csv", 39.485},
           {"two_gauges_id.csv --value Flow", 198.187},
           {"two_gauges_id.csv --value Flow --block water-year --min-coverage 0", 198.187},
           {"wrapped_list.txt", 198.372},
           {"peaks.pt --value 2 --block water-year", 75.941},
           {"shift_jis.csv --value 2", 187.443}}) {
    CAPTURE(arguments);
    CHECK(error(level_after(arguments), level) < 1e-4);
  }
  CHECK(error(level_after("water_year_peaks.csv", "2"), 131.364) < 1e-4);
  CHECK(document(file("advice/peaks_saved_by_r.csv") + "--method mle")["n"] == 40);
}

TEST_CASE_METHOD(adviser, "a refusal names the real cause") {
  for (const char* order : {"", "--date-order dmy", "--date-order mdy"})
    refuses(file("advice/mixed_date_order.csv") + order,
            "line 1840: '1/13/2006' in 'date' has the month first, but '31/12/2005' on line 1827");
  for (const char* layout : {"", "--layout year-by-month"})
    refuses(file("advice/months_with_flags.csv") + layout, "flags stands between the months");
  refuses(file("advice/peaks.pt"), "the section '[POT Values]' is not understood");
  refuses(file("advice/shift_jis.csv"), "' (2), '");
  refuses(file("advice/two_gauges_id.csv") + "--value Flow", "--each 'id'");
  refuses(file("advice/water_year_peaks.csv"), "one to a water year");
  CHECK_THAT(words(file("advice/water_year_peaks.csv") + "--block year --method mle"),
             says("--block year loses peaks"));
}

TEST_CASE_METHOD(adviser, "the messages lead to the flags that each table needs") {
  const std::set<std::string> cures{"--block", "--layout", "--where", "--min-coverage",
                                    "--interval"};
  int followed = 0;
  for (const std::string folder : {"tables/", "readings/"}) {
    for (const json& known :
         json::parse(read_file(source_path("tests/tools/" + folder + "cases.json")))) {
      std::string arguments = file(folder + known["file"].get<std::string>());
      const auto flags = known["flags"].get<std::vector<std::string>>();
      for (std::size_t k = 0; k < flags.size(); ++k) {
        if (!cures.contains(flags[k]) && (k == 0 || !cures.contains(flags[k - 1])))
          arguments += " '" + flags[k] + '\'';
      }
      if (!known.contains("value") || analyze(arguments + quickly).status == 0) continue;
      const finished done = follow(arguments);
      CAPTURE(arguments, done.err);
      if (done.status != 0) {
        CHECK_THAT(done.err, says("the number of observed blocks"));
        continue;
      }
      const json values = json::parse(done.out)["series"]["value"];
      REQUIRE(values.size() == known["value"].size());
      for (std::size_t t = 0; t < values.size(); ++t)
        CHECK((values[t] == known["value"][t] ||
               error(values[t].get<double>(), known["value"][t].get<double>()) < 1e-4));
      ++followed;
    }
  }
  CHECK(followed >= 6);
}

TEST_CASE("absent readings get their value, but a year or a season without a gauge stays a gap") {
  namespace chrono = std::chrono;
  const auto is_out = [](chrono::year_month_day day) {
    return day < chrono::year(2000) / 9 / 1 || day.year() == chrono::year(2005);
  };
  const std::string wet = rain_days(false, is_out);
  for (read_options options : {read_options{.sum_over = 3}, read_options{.mean_over = 5},
                               read_options{.block = "month"}, read_options{.threshold = 60}}) {
    const std::string whole = series_of(rain_days(true, is_out), options);
    options.absent = 0;
    // The first dry days of the record cannot be known, so the comparison starts later.
    CHECK(series_of(wet, options).ends_with(whole.substr(whole.size() / 10)));
  }
  const input data = read_input(wet, {.absent = 0});
  CHECK((data.first_time == 2001 && std::isnan(data.values.at(4))));
  CHECK_THAT(common::joined(data.warnings), !says("longest spell"));
  const std::string outage = rain_days(false, [](chrono::year_month_day day) {
    return day.year() == chrono::year(2005) && day.month() > chrono::March;
  });
  CHECK_THAT(common::joined(read_input(outage, {.absent = 0}).warnings), says("longest spell"));
  CHECK_THAT(refusal_of(wet, {.min_coverage = 0, .sum_over = 3}), says("--absent 0"));
  CHECK_THAT(refusal_of(wet, {.min_coverage = 0, .minima = true, .mean_over = 2}),
             says("--absent 0"));
  CHECK_THAT(refusal_of("year,v\n1990,1\n1992,2\n", {.absent = 0}), says("needs dated readings"));

  // A gauge that is read in summer alone lacks no window.
  const std::string summers = rain_days(true, [](chrono::year_month_day day) {
    return day.month() < chrono::May || day.month() > chrono::August;
  });
  CHECK(series_of(summers, {.min_coverage = 0.3, .sum_over = 3}) ==
        series_of(summers, {.block = "may-aug", .sum_over = 3}));
  CHECK_THAT(refusal_of(summers), says("--block may-aug"));
}

TEST_CASE("a column that splits the same years is a station, and a flag is not") {
  std::string by_date = "date,flow,k\n";
  std::string flagged = by_date;
  for (int year = 1980; year < 2000; ++year) {
    const std::string y = std::to_string(year);
    by_date.append(y).append("-03-0").append(std::to_string(1 + year % 7)).append(",5,x\n");
    by_date.append(y).append("-11-20,70,y\n");
    for (int month = 1; month <= 12; ++month)
      flagged +=
          y + '-' + std::to_string(month) + "-01,5," + ((year + month) % 5 == 0 ? "e\n" : "A\n");
  }
  CHECK_THAT(refusal_of(by_date, {.block = "year", .min_coverage = 0}),
             says("'k' splits the rows") && says("--where 'k=x'"));
  CHECK(read_input(flagged, {}).values.size() == 20);

  std::string stacked = "year,flow,k\n";
  for (int year = 1900; year < 1962; ++year) stacked += std::to_string(year) + ",1,old\n";
  for (int year = 1960; year < 2000; ++year) stacked += std::to_string(year) + ",2,new\n";
  CHECK_THAT(refusal_of(stacked), says("'k' splits the rows"));
}

TEST_CASE("peaks name the month in which their years start") {
  CHECK_THAT(refusal_of("date,v\n1990-06-30,1\n1990-07-02,2\n1992-06-01,3\n1993-02-01,4\n1993-12-"
                        "24,5\n1995-03-03,6\n"),
             says("give --block jul-jun"));
}

TEST_CASE("a wrapped list is one series") {
  for (const char* text : {"3.5, 1, 4,\n1, 5, 9,\n2, 6\n", "3.5 1 4\n1 5 9\n2 6\n",
                           "x <- c(3.5, 1, 4, 1,\n  5, 9, 2, 6)\n", "[1] 3.5 1 4 1\n[5] 5 9 2 6\n",
                           "3,5;1;4;1;5\n9;2;6\n"}) {
    CAPTURE(text);
    CHECK(series_of(text) == "1: 3.5 1 4 1 5 9 2 6");
  }
  CHECK(series_of("31 12 44 17 58 90 26\n65 33 51 87 92 73\n") ==
        "1: 31 12 44 17 58 90 26 65 33 51 87 92 73");
  const std::string square = "3.5 1.5 4.5\n1.5 5.5 9.5\n2.5 6.5 5.5\n";
  CHECK_THAT(refusal_of(square), says("probably one list: give --layout list"));
  CHECK(series_of(square, {.layout = "list"}) == "1: 3.5 1.5 4.5 1.5 5.5 9.5 2.5 6.5 5.5");
  CHECK(series_of(square, {.value = "2"}) == "1: 1.5 5.5 6.5");
}

TEST_CASE("the publishers' marks for a value below a limit and for a day not observed") {
  const input peaks = read_input(
      "monitoring_location_id,time,value,water_year,qualifier\nA,1990-03-01,50,1990,\n"
      "A,1991-03-01,12,1991,['BLWMIN']\nA,NA,70,1992,DAYUNKNOWN\n",
      {});
  CHECK((peaks.bounds.at(1).lower == -HUGE_VAL && peaks.bounds.at(1).upper == 12));
  CHECK(peaks.values.at(2) == 70);
  CHECK(series_of("date,clock,v\n2001-01-01,07:00,1\nNA,NA,NA\n2002-01-01,NA,2\n",
                  {.time = {"date", "clock"}}) == "2001: 1 2");

  std::string fixed_width;
  std::string csv = "DATE,PRCP,PRCP_ATTRIBUTES\n";
  for (const std::string year : {"2001", "2002", "2003"}) {
    fixed_width += "ZZ000000001" + year + "01PRCP";
    for (int day = 1; day <= 31; ++day) {
      const bool is_presumed = year == "2002" && day > 1;
      fixed_width += is_presumed ? "    0P 0" : "   10  0";
      csv += year + "-01-" + (day < 10 ? "0" : "") + std::to_string(day) +
             (is_presumed ? ",0,\"P,,0\"\n" : ",10,\",,0\"\n");
    }
    fixed_width += '\n';
  }
  for (const std::string& text : {fixed_width, csv}) {
    CHECK(series_of(text, {.block = "jan"}) == "2001: 10 - 10");
    CHECK_THAT(notes_of(text, {.block = "jan"}), says("'P' (30) were not observed"));
    CHECK(series_of(text, {.block = "jan", .absent = 0}) == "2001: 10 10 10");
  }
}

TEST_CASE_METHOD(adviser, "every flag that takes a column takes its number") {
  const std::string start =
      data_path("simulated_minima.csv") + " --minima --method mle --models M1 --level=-22 ";
  const json named = document(start + "--location index --future index=1 --compare index=-1,1");
  CHECK(document(start + "--value 2 --time 1 --location 3 --future 3=1 --compare 3=-1,1") == named);
  CHECK(document(start + "--location index --future 3=1 --compare 3=-1,1") == named);
}
