// The answer names what it assumes, and each cure that it offers mends the case.
#include "support.hpp"

using namespace testing;

namespace {

std::string assumed(const std::string& name) {
  return source_path("tests/tools/assumptions/" + name + ".csv");
}

struct with_cases : with_examples {
  json sampled(const std::string& arguments) const {
    return document(arguments + " --method bayes --draws 1000");
  }

  // The message of the one finding, which must have this code.
  static std::string only(const json& d, const std::string& code) {
    REQUIRE(d["findings"].size() == 1);
    CHECK(d["findings"][0]["code"] == code);
    return d["findings"][0]["message"];
  }

  static double level(const json& d) { return d["answer"]["return_levels"]["100"]["estimate"]; }

  void is_cured(const std::string& arguments, double right) const {
    const json d = sampled(arguments);
    CAPTURE(arguments);
    CHECK(d["findings"] == json::array());
    CHECK(error(level(d), right) < 0.08);
  }
};

}  // namespace

TEST_CASE_METHOD(with_cases, "a growing spread is found, and --growth cures it") {
  CHECK_THAT(only(sampled(assumed("growing")), "change"), says("--growth year"));
  is_cured(assumed("growing") + " --growth year", 650);
  run("cut -d, -f2 " + assumed("growing") + " > bare.csv");
  CHECK_THAT(only(sampled("bare.csv"), "change"), says("--growth @time"));
  is_cured("bare.csv --growth @time", 650);
  CHECK(document("bare.csv --growth @time --method mle")["trend_left_out"] == "time");
}

TEST_CASE_METHOD(with_cases, "the other cure of a spread, by location and scale, can be followed") {
  for (const std::string method : {"mle", "bayes --draws 1000"}) {
    const json d =
        document(assumed("growing") + " --location year --scale year --method " + method);
    CHECK(d["findings"] == json::array());
    CHECK(d["trend_left_out"] == "time");
  }
}

TEST_CASE_METHOD(with_cases, "a shape that is fixed too high is blamed, and not the series") {
  const json d = document("portpirie.csv --fix xi=1.5 --method mle --models M1");
  CHECK_THAT(only(d, "shape"), says("fix the shape at a lower value"));
}

TEST_CASE_METHOD(with_cases, "a step is found and dated, and the years since cure it") {
  CHECK_THAT(only(sampled(assumed("dam")), "change"), says("since 1986") || says("since 1987"));
  run("awk -F, 'NR == 1 || $1 >= 1986' " + assumed("dam") + " > dammed.csv");
  is_cured("dammed.csv", 169);

  CHECK_THAT(only(sampled(assumed("low_flow_step") + " --minima"), "change"), says("since 1980"));
  run("awk -F, 'NR == 1 || $1 >= 1980' " + assumed("low_flow_step") + " > since.csv");
  is_cured("since.csv --minima", 4.4);
}

TEST_CASE_METHOD(with_cases, "dry years are found as ties, and censoring cures them") {
  for (const auto& [name, right] : {std::pair{"six_dry_years", 89}, {"six_dry_years_silent", 71}}) {
    CHECK_THAT(only(sampled(assumed(name)), "ties"), says("--censor-below 0"));
    is_cured(assumed(name) + " --censor-below 0", right);
  }
  CHECK_THAT(words(assumed("six_dry_years") + " --draws 500 --brief"), !says("wider"));
  CHECK_THAT(words(assumed("dry_river") + " --minima --draws 500 --brief"),
             says("26 of the 30 blocks share") && !says("Give more --draws"));
  CHECK_THAT(only(sampled(assumed("ten_summers")), "short"), says("only 10 blocks"));
}

TEST_CASE_METHOD(with_cases, "a negative low flow is found, and --log cures it") {
  const std::string lows = source_path("tests/tools/answers/low_flows.csv") + " --minima";
  CHECK_THAT(only(sampled(lows), "sign"), says("--log"));
  CHECK_THAT(only(sampled(lows + " --censor-below 0.3 --shape-prior 0,0.15"), "prior"),
             says("--log"));
  const json d = document(lows + " --log --draws 1000 --horizon 5 --risk 0.1 --report r.html");
  CHECK(d["findings"] == json::array());
  CHECK(d["logarithmic"] == true);
  for (const json& results : {d["answer"], d["models"]["M1"]["mle"]}) {
    CHECK(results["return_levels"]["100"]["lower"] > 0);
    CHECK(results["forecast"][4]["q5"] > 0);
    CHECK(results["design_level"]["level"] > 0);
  }
  CHECK_THAT(read("r.html"), says("negated logarithms") && says("% a decade") && !says("nan"));

  const std::string dry = assumed("six_dry_years") + " --log --method mle";
  refuses(dry, "the value of 1972 is 0, which has no logarithm");
  refuses(dry, "--censor-below 0.");
  refuses(dry + " --censor-below 0", "must be positive");
  CHECK(document(dry + " --censor-below 0.1")["censored"] >= 6);
  refuses("venice.csv --log --historic 1700-1880:0", "its level must be positive");
  refuses("venice.csv --log --growth year", "give --location year");
  refuses("venice.csv --log --threshold 100", "not offered with --log");
}

TEST_CASE_METHOD(with_cases, "with --log a change in intensity is also a percentage") {
  const std::string flags =
      source_path("examples/data/warming_rain.csv") + " --log --location gmst --method mle";
  const json fit = document(flags + " --level 80 --compare gmst=0,1.2")["models"]["M1"]["mle"];
  const double factor = std::exp(1.2 * fit["parameters"]["mu_gmst"]["estimate"].get<double>());
  CHECK_THAT(fit["comparison"]["intensity_change_percent"]["estimate"],
             near(100 * (factor - 1), 1e-8));
  CHECK_THAT(fit["comparison"]["intensity_change"]["estimate"], near(80 - 80 / factor, 1e-8));
  CHECK_THAT(words(flags + " --brief"), says("every level changes by"));
}

TEST_CASE_METHOD(with_cases, "the answer gives a trend's direction and size, and every period") {
  run("awk -F, 'NR == 1 {print} NR > 1 {print $1 \",\" (-$2)}' venice.csv > negated.csv");
  const json rising = sampled("venice.csv")["answer"];
  const json falling = sampled("negated.csv --minima")["answer"];
  CHECK_THAT(rising["trend"]["estimate"], near(0.34, 0.02));  // the fit of M4 has 0.34
  CHECK_THAT(falling["trend"]["upper"], near(-rising["trend"]["lower"].get<double>(), 0.01));
  const json steady = sampled("venice.csv --fix mu1=0");
  CHECK(error(rising["without_trend"]["return_levels"]["100"]["estimate"], level(steady)) < 0.02);

  CHECK_THAT(words("venice.csv --draws 500 --brief --return-periods 2,20,100"),
             says("The level rises by 3.") && says("a decade") && says("The 2-year level is") &&
                 says("The 20-year level is"));
  CHECK_THAT(words("negated.csv --minima --method mle --brief"), says("The level falls by 3."));
  CHECK_THAT(words(assumed("dam") + " --draws 1000 --brief"),
             says("Without the trend it would be"));
}

TEST_CASE_METHOD(with_cases, "a trend that is left out is said to be, and found if it is there") {
  run(R"(awk -F, 'NR == 1 {print $0 ",x"} NR > 1 {print $0 "," sin(NR)}' venice.csv > x.csv)");
  const json d = sampled("x.csv --location x");
  CHECK(d["trend_left_out"] == "covariates");
  CHECK_THAT(only(d, "trend"), says("the series rises") && says("--models M2,M4"));
  CHECK(sampled("x.csv --location x --models M2,M4")["findings"] == json::array());
  CHECK_THAT(words("x.csv --location x --method mle --brief"), says("It is left out"));

  // Thirty years of days that warm by 1.5 scales.
  run("awk 'BEGIN {srand(1); for (t = 0; t < 10950; ++t) print t / 7300 - log(-log(rand()))}' > "
      "days.txt");
  const std::string days = "days.txt --threshold 4.5 --method mle";
  CHECK_THAT(only(document(days), "trend"), says("ever more often"));
  CHECK_THAT(words(days + " --brief"),
             says("with the trend left out") && !says(" at block 10951 ("));
  CHECK(document(days + " --models M2,M4")["findings"] == json::array());
}

TEST_CASE_METHOD(with_cases, "a long history leaves the trend out, and has no memory of its own") {
  const std::string flags = assumed("long_history") + " --method mle";
  const json d = document(flags + " --historic 1600-1950:200");
  CHECK(d["trend_left_out"] == "history");
  CHECK(d["findings"] == json::array());
  CHECK(d["models"]["M1"]["mle"]["findings"] == json::array());
  CHECK_THAT(only(d["models"]["M2"]["mle"], "trend"), says("leave the trend out"));
  CHECK_THAT(only(document(flags), "trend"), says("--historic"));
}

TEST_CASE_METHOD(with_cases, "the answer respects a fixed trend and a fixed dependence") {
  const json steady = sampled("venice.csv --fix mu1=0");
  CHECK(steady["answer"]["probability_of_trend"] == 0);
  for (const char* method : {"mle", "both"}) {
    CHECK_THAT(words(std::string("venice.csv --fix mu1=0 --draws 500 --brief --method ") + method),
               says("--fix holds it at 0") && !says("beyond the trend"));
  }
  CHECK(sampled("venice.csv --fix alpha=1")["answer"]["probability_of_dependence"] == 0);
  const json held = sampled("venice.csv --fix alpha=0.5");
  for (const json& part : held["answer"]["parts"]) CHECK(part["dependence"] == "logistic");
  CHECK(held["average"]["dependence"].size() == 1);
  CHECK(document("venice.csv --fix alpha=0.5 --method mle")["ranking"]["answering"] >= "M3");
}

TEST_CASE_METHOD(with_cases, "a covariate in kelvin gives what its anomaly does") {
  for (const char* flag : {" --growth ", " --scale "}) {
    const std::string flags = assumed("kelvin") + " --value value" + flag;
    const json kelvin = sampled(flags + "kelvin --future kelvin=288.3");
    const json anomaly = sampled(flags + "anom --future anom=1.3");
    CHECK(error(level(kelvin), level(anomaly)) < 0.05);
  }
  CHECK(sampled(assumed("kelvin") + " --value value --growth kelvin").contains("origins"));
}

TEST_CASE_METHOD(with_cases, "notes name models in words, and are not warnings in the report") {
  const std::string said =
      words("venice.csv --censor-below 70 --draws 300 --method bayes --report r.html");
  CHECK_THAT(said, says("logistic of order 2") && !says("logistic2"));
  const std::string report = read("r.html");
  CHECK(report.find("left out: ") > report.find("<strong>Notes"));
  CHECK_THAT(report, says("<strong>Notes"));
}
