// Censored records and thresholds, from the file to the report.
#include "support/statistics.hpp"
#include "tools/support.hpp"

using namespace testing;

namespace {

// Such as "1990: <3 4.5 - >9", where a dash is a gap.
std::string bounds_of(const std::string& text, const analyze::read_options& options = {}) {
  const analyze::input data = analyze::read_input(text, options);
  std::string result = data.calendar.name(data.first_time) + ':';
  for (const auto& [lower, upper] : data.bounds) {
    result += ' ';
    if (lower != upper && std::isfinite(lower)) result += '>' + common::significant(lower);
    if (std::isfinite(upper)) result += (lower == upper ? "" : "<") + common::significant(upper);
    if (std::isinf(lower) && std::isinf(upper)) result += '-';
  }
  return result;
}

// A row for each of some days from the first of a month.
std::string days_of(const std::string& month, const std::vector<std::string>& cells) {
  std::string text;
  for (std::size_t i = 0; i < cells.size(); ++i)
    text += month + (i < 9 ? "-0" : "-") + std::to_string(i + 1) + ',' + cells[i] + '\n';
  return text;
}

}  // namespace

TEST_CASE("cells that hold a bound are read in any of their spellings") {
  CHECK(bounds_of(
            "year,flow\n1990,<1500\n1991,1657.5\n1992,> 36\n1993,<NA>\n1994,≤-2\n1995,>=999\n") ==
        "1990: <1500 1657.5 >36 - <-2 >999");
  CHECK(bounds_of("1990;<1,5\n1991;2,25\n1992;<1,5\n") == "1990: <1.5 2.25 <1.5");
  CHECK(bounds_of("<5\n<5\n7\n<5\n") == "1: <5 <5 7 <5");
  CHECK(bounds_of("year\tflow\n1990\t\"<1,500\"\n1991\t1,657.5\n") == "1990: <1500 1657.5");
  CHECK_THAT(
      refusal_of("year,flow,x\n1990,1,<2\n1991,2,3\n", {.value = "flow", .covariates = {"x"}}),
      says("a covariate must be known"));
  CHECK_THAT(refusal_of("year,flow\n1990,4\n1991,<low\n1992,5\n"), says("line 3"));
}

TEST_CASE("a block of dated rows is censored only where a bound could be its extremum") {
  const std::string text =
      "date,x\n" + days_of("2000-01", {"<1", "5", "2"}) + days_of("2001-01", {"<1", "<2", "<1"}) +
      days_of("2002-01", {"3", ">4", "6"}) + days_of("2003-01", {"1", "<2", "0"});
  CHECK(bounds_of(text, {.min_coverage = 0}) == "2000: 5 <2 >6 >1<2");
  CHECK(bounds_of(text, {.min_coverage = 0, .minima = true}) == "2000: <1 <1 3 <0");
  CHECK(bounds_of(text, {.min_coverage = 0, .sum_over = 2}) == "2000: 7 <3 >10 <3");
}

TEST_CASE("a condition says if it leaves out nothing, or a historic flood") {
  const std::string text = "year,flow,quality\n1992,90,doubtful\n1997,20,ok\n1998,30,ok\n";
  const auto warnings = [&](const std::string& where, double level) {
    return common::joined(
        analyze::read_input(text,
                            {.value = "flow", .where = {where}, .historic = {{1990, 1995, level}}})
            .warnings);
  };
  CHECK_THAT(warnings("quality!=doubtful", 50), says("on line 2") && says(">LEVEL"));
  CHECK(warnings("quality!=doubtful", 100).empty());
  CHECK_THAT(warnings("quality!=doubtfull", 100), says("leaves none out"));
}

TEST_CASE("a historic period fills the years without a row, and brings historic peaks in") {
  const std::string plain = "year,flow\n1992,90\n1993,NA\n1997,20\n1999,30\n";
  const std::vector<analyze::historic_period> period{{1990, 1995, 50}};
  CHECK(bounds_of(plain, {.historic = period}) == "1990: <50 <50 90 - <50 <50 - 20 - 30");
  CHECK(bounds_of(plain, {.minima = true, .historic = {{1998, 2001, 5}}}) ==
        "1992: 90 - - - - 20 >5 30 >5 >5");
  CHECK_THAT(notes_of(plain, {.historic = period}), says("1993 have a row but no value"));
  CHECK_THAT(notes_of(plain, {.historic = {{1997, 1997, 50}}}), says("changes no year"));

  const std::string daily =
      "date,x\n1998-06-03,80\n1999-06-03,20\n" + days_of("2001-01", {"1", "2", "3"});
  CHECK(bounds_of(daily,
                  {.block = "jan-jun", .min_coverage = 0.01, .historic = {{1997, 2000, 50}}}) ==
        "1997: <50 80 <50 <50 3");

  const std::string peaks =
      "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\nA\t1\t1987-03-"
      "01\t70\t7\n"
      "A\t1\t1991-11-01\t90\t7\nA\t1\t1996-05-01\t20\t4\nA\t1\t1997-05-01\t30\t\nA\t1\t1998-05-"
      "01\t60\t2,8\n"
      "A\t1\t1999-05-01\t25\t\n";
  CHECK(bounds_of(peaks) == "1996: <20 30 >60 25");
  CHECK(bounds_of(peaks, {.historic = period}) == "1990: <50 <50 90 <50 <50 <50 <20 30 >60 25");
  CHECK_THAT(notes_of(peaks, {.historic = period}), says("1987 lie outside --historic"));
}

TEST_CASE_METHOD(with_examples, "the tool fits censored files as the reference does") {
  for (const row& r : read_table(source_path("tests/reference/censored.csv"))) {
    const json found =
        document(data_path(r.at("file")) + " --method mle --intervals delta --models " +
                 r.at("model") + (r.at("file").ends_with("_min.csv") ? " --minima" : ""));
    CHECK(found["censored"] == std::stoi(r.at("censored")));
    CHECK_THAT(found["models"][r.at("model")]["mle"]["log_likelihood"].get<double>(),
               near(std::stod(r.at("log_likelihood")), 1e-4));
  }
}

TEST_CASE_METHOD(with_examples,
                 "flags censor a file as its cells would, and levels stop at the limit") {
  const auto edited = [&](const char* name, const char* script) {
    write(name, run(std::string("sed '") + script + "' " + data_path(name)).out);
    return std::string(name);
  };
  const std::string fit = " --method mle --intervals delta --models M3";
  const auto models = [&](const std::string& arguments) {
    return document(arguments + fit)["models"];
  };
  CHECK(models(edited("historic_floods.csv", "/</d") + " --historic 1931-1970:1500") ==
        models(data_path("historic_floods.csv")));
  const json dry = models(edited("dry_years_min.csv", "s/<//") +
                          " --minima --censor-below 0 --horizon 3 --risk 0.1");
  CHECK(dry == models(data_path("dry_years_min.csv") + " --minima --horizon 3 --risk 0.1"));
  const json& level = dry["M3"]["mle"]["return_levels"]["100"];
  CHECK((level["estimate"] == 0 && level["extrapolated"]["estimate"] < 0));
  CHECK_THAT(level["note"].get<std::string>(), says("0 or below"));
  CHECK(dry["M3"]["mle"]["design_level"]["level"] == 0);

  const finished shown = analyze(
      "dry_years_min.csv --minima --censor-below 0 --models M1 --draws 300 --report r.html");
  CHECK_THAT(shown.out, says("It is 0 or below at 1981") && says("Censored: 18 below a level"));
  CHECK_THAT(read("r.html"), says("at or below") && says(">censored<"));
  CHECK_THAT(analyze("portpirie.csv --censor-above 4.3 --brief" + fit).out,
             says("4.3 or above") && says("Carried past"));

  CHECK_THAT(
      analyze("dry_years_min.csv --minima --censor-below 0 --horizon 3 --level=-1" + fit).err,
      says("extrapolated"));
  CHECK_THAT(analyze("portpirie.csv --horizon 50 --risk 0.1 --brief" + fit).out,
             says("level passed within 50 years"));

  const json rounded = document("portpirie.csv --resolution 0.01" + fit);
  CHECK(rounded["censored"] == 65);
  CHECK_THAT(rounded["series"]["lower"][0].get<double>(), near(4.025, 1e-12));
  CHECK_THAT(rounded["models"]["M3"]["mle"]["return_levels"]["100"]["estimate"].get<double>(),
             near(4.6884, 1e-3));

  refuses("portpirie.csv --historic 1900:4", "is not FROM-TO:LEVEL");
  refuses("portpirie.csv --historic 1850-1900:4 --historic 1900-1920:5", "overlap");
  refuses("portpirie.csv --censor-below 4 --censor-above 4", "less than --censor-above");
  refuses("portpirie.csv --resolution 0", "must be positive");
  refuses("portpirie.csv --censor-below 9", "censored alike");
  refuses("portpirie.csv --resolution 0.1 --order 2 --models M3", "not offered at order 2");
}

TEST_CASE("days are read for a threshold, in a season and from readings within a day") {
  const std::string text =
      "date,x\n" + days_of("2000-01", {"1", "2", "NA", "4"}) + "2000-01-06,6\n";
  CHECK(series_of(text, {.threshold = 0}) == "2000-01-01: 1 2 - 4 - 6");
  CHECK(series_of(text, {.sum_over = 2, .threshold = 0}) == "2000-01-02: 3");
  const analyze::input winter = analyze::read_input(
      "date,x\n2000-02-28,1\n2000-02-29,2\n2000-03-01,9\n2000-11-30,9\n2000-12-01,3\n",
      {.block = "djf", .threshold = 0});
  CHECK((winter.days_per_year == 90.25 && winter.dropped.empty() && winter.values.size() == 278));
  CHECK((std::isnan(winter.values[2]) && winter.values.back() == 3));
  CHECK(series_of("time,x\n2000-01-01 00:00,1\n2000-01-01 12:00,5\n2000-01-02 00:00,7\n2000-01-03 "
                  "00:00,2\n2000-01-03 12:00,1\n",
                  {.threshold = 0}) == "2000-01-01: 5 - 2");
  CHECK_THAT(refusal_of("date,x\n2000-01,1\n2000-02,2\n2000-03,1\n", {.threshold = 0}),
             says("these are monthly"));
  CHECK_THAT(refusal_of(text, {.block = "month", .threshold = 0}), says("chooses a season"));
}

TEST_CASE_METHOD(with_examples, "the tool fits the days beyond a threshold") {
  const std::string rain = data_path("simulated_rain.csv") + " --value rain --threshold 20 ";
  const json found = document(rain + "--draws 300 --warmup 300 --block jja --report r.html");
  double days = 0;
  double above = 0;
  for (const row& r : read_table(data_path("simulated_rain.csv"))) {
    const std::string month = r.at("date").substr(5, 2);
    if (month < "06" || month > "08") continue;
    ++days;
    above += std::stod(r.at("rain")) > 20 ? 1 : 0;
  }
  CHECK((found["n"] == days && found["exceedances"] == above && found["missing"] == 0));
  const json& fit = found["models"]["M1"]["mle"];
  CHECK_THAT(fit["rate"].get<double>(), near(above / days, 1e-4));
  // The usual formula for the generalised Pareto, which differs by terms of the order of the rate.
  const double xi = fit["parameters"]["xi"]["estimate"];
  const double times = 92 * above / days / -std::log(0.99);
  const double usual =
      20 + fit["scale_at_threshold"].get<double>() * (std::pow(times, xi) - 1) / xi;
  CHECK(error(fit["return_levels"]["100"]["estimate"].get<double>(), usual) < 0.02);
  CHECK(found["average"]["extremal_index"]["estimate"] > 0.9);
  CHECK(found["checks"]["stability"]["fits"].size() > 4);
  CHECK_THAT(read("r.html"), says("xi by threshold") && says("100-year level"));

  const std::string quick = " --threshold 20 --models M1 --method mle --intervals delta";
  const auto complaints = [&](const std::string& script) {
    write("edited.csv", run(script + ' ' + data_path("simulated_rain.csv")).out);
    return analyze("edited.csv" + quick).err;
  };
  CHECK(complaints("cat").empty());
  CHECK_THAT(complaints("grep -E 'date|-0[678]-'"), says("% of the days have no value"));
  CHECK_THAT(complaints("sed '99s/,.*/,3276.7/'"), says("3276.7") && says("very far"));
  CHECK_THAT(complaints("sed 's/[.].*//'"), says("give --threshold 20.5"));
  refuses(rain + "--block jja --horizon 5", "not offered for a season");
  refuses(rain + "--order 2", "not offered with --order 2");
  refuses(rain + "--resolution 1", "excludes");
  refuses(rain + "--horizon 5 --level 10", "at or beyond --threshold");
  refuses(data_path("simulated_rain.csv") + " --value rain --threshold 900",
          "beyond the threshold is 0");
  refuses("venice.csv --threshold 120", "these are yearly");
}

TEST_CASE_METHOD(with_examples, "Blue Hill's threshold chains match the reference") {
  if (!available("raw/noaa_blue_hill_daily.csv")) return;
  for (const row& r : read_table(source_path("tests/reference/threshold.csv"))) {
    const json found = document(data_path("raw/noaa_blue_hill_daily.csv") +
                                " --method mle --intervals delta --value " + r.at("column") +
                                " --threshold " + r.at("threshold") + " --models " + r.at("model"));
    const json& fit = found["models"][r.at("model")]["mle"];
    CHECK(found["exceedances"] == std::stoi(r.at("exceedances")));
    for (const char* key : {"rate", "scale_at_threshold", "extremal_index", "log_likelihood"})
      CHECK_THAT(fit[key].get<double>(), near(std::stod(r.at(key)), 1e-4));
    for (const auto& [name, parameter] : fit["parameters"].items())
      CHECK_THAT(parameter["estimate"].get<double>(), near(std::stod(r.at(name)), 1e-3));
    const bool is_rain = r.at("column") == "PRCP";
    // From evd's exi.
    CHECK_THAT(found["extremal_index"]["intervals"].get<double>(),
               near(is_rain ? 0.9216314 : 0.2304636, 1e-7));
    CHECK(found["warnings"].size() == (is_rain ? 0 : 1));
  }
}

TEST_CASE_METHOD(with_examples, "a change in intensity may reach past the threshold") {
  // Only the location follows the covariate, so every level shifts by its slope.
  auto rng = seeded();
  for (const double sign : {1.0, -1.0}) {
    std::string text = "x,warming\n";
    for (int day = 0; day < 8000; ++day) {
      const double warming = std::floor(day / 400.0) / 19;
      const double x = 20 + 1.2 * warming - std::log(-std::log(uniform(rng, 0, 1)));
      text += common::significant(sign * x, 8) + ',' + common::significant(warming, 8) + '\n';
    }
    write("days.csv", text);
    const std::string arguments =
        std::string("days.csv --time none --value x --location warming --compare warming=0,1 ") +
        "--models M1 --method both --draws 300 --intervals delta " +
        (sign > 0 ? "--threshold 24 --level 24.2" : "--minima --threshold=-24 --level=-24.2");
    const json found = document(arguments);
    const json& fit = found["models"]["M1"]["mle"];
    const json& slope = fit["parameters"]["mu_warming"];
    const json& change = fit["comparison"]["intensity_change"];
    CHECK_THAT(sign * change["estimate"].get<double>(), near(slope["estimate"], 1e-9));
    CHECK_THAT(change["upper"].get<double>() - change["lower"].get<double>(),
               near(2 * 1.959964 * slope["se"].get<double>(), 1e-4));
    CHECK_THAT(change["note"].get<std::string>(), says("extrapolated"));
    const json& drawn = found["average"]["comparison"]["intensity_change"];
    CHECK((drawn["lower"] < sign * 1.2 && drawn["upper"] > sign * 1.2));
  }
}

TEST_CASE_METHOD(with_examples, "the mean of a level is that of its draws before they are held") {
  const json found = document(
      "portpirie.csv --censor-above 4.4 --models M1 --method bayes --draws 300 --save-draws d.csv");
  double sum = 0;
  for (const row& r : read_table(path("d.csv"))) {
    const double free = std::stod(r.at("next_quantile_extrapolated"));
    REQUIRE(std::stod(r.at("next_quantile")) == std::min(free, 4.4));
    sum += free;
  }
  const json& s = found["models"]["M1"]["posterior"]["summary"]["next_quantile"];
  CHECK_THAT(s["extrapolated"]["mean"].get<double>(), near(sum / 1200, 1e-12));
  CHECK_THAT(s["mean"].get<double>(), near(std::min(sum / 1200, 4.4), 1e-12));
  CHECK((s["q97.5"] == 4.4 && s["sd"] == s["extrapolated"]["sd"]));
}

TEST_CASE_METHOD(with_examples, "the answer for Gaussian days allows for their clusters") {
  auto rng = seeded();
  std::normal_distribution<double> normal;
  std::string text = "x\n";
  double z = 0;
  for (int day = 0; day < 20 * 365; ++day)
    text += common::significant(20 + 4 * (z = 0.8 * z + 0.6 * normal(rng)), 8) + '\n';
  write("days.csv", text);
  const std::string arguments =
      "days.csv --threshold 26.5 --days-per-year 365 --return-periods 2 --draws 500 --intervals "
      "delta";
  const json found = document(arguments);
  const json& average = found["average"];
  CHECK(average["dependence"]["gaussian"]["weight"] > 0.9);
  CHECK(average["extremal_index"]["estimate"] == 1);
  CHECK_THAT(average["period_index"]["2"]["estimate"].get<double>(), near(0.609, 0.1));
  CHECK_THAT(average["return_levels"]["2"]["estimate"].get<double>(), near(30.94, 0.8));
  CHECK_THAT(found["warnings"].dump(), !says("extremal index"));
  CHECK_THAT(analyze(arguments + " --brief").out, says("At the 2-year level") && !says("holds 1."));
}
