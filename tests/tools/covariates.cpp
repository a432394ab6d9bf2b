#include "support.hpp"

using namespace testing;

namespace {

struct with_warming : with_examples {
  with_warming() {
    write("both.csv", read_file(data_path("warming_rain.csv")));
    run("cut -d, -f1,2 both.csv > rain.csv; cut -d, -f1,3 both.csv > gmst.csv");
  }
};

}  // namespace

TEST_CASE_METHOD(with_warming, "growth gives the change in intensity in percent") {
  const std::string flags = "both.csv --growth gmst --level 80 --compare gmst=0,1.2 --draws 1000";
  const json d = document(flags);
  const json& fit = d["models"]["M1"]["mle"];
  CHECK_THAT(fit["parameters"]["growth_gmst"]["estimate"], near(0.096389, 1e-5));  // NumPy's
  const json& percent = fit["comparison"]["intensity_change_percent"];
  CHECK_THAT(percent["estimate"], near(100 * std::expm1(1.2 * 0.096389), 2e-3));
  CHECK_THAT(80 / (80 - fit["comparison"]["intensity_change"]["estimate"].get<double>()),
             near(1 + percent["estimate"].get<double>() / 100, 1e-9));
  CHECK_THAT(d["answer"]["comparison"]["intensity_change_percent"]["estimate"],
             near(percent["estimate"], 2.0));
  CHECK_THAT(words(flags + " --method mle --report r.html"), says("which is 12.3% ("));
  CHECK_THAT(words("both.csv --growth gmst --method mle"), says("every level changes by 10.1% ("));
  CHECK_THAT(words("both.csv --growth gmst --scale gmst --method mle"),
             !says("every level changes"));
  run("sed -i 5s/,/,-/ both.csv");
  refuses("both.csv --growth gmst", "one side of zero");
}

TEST_CASE_METHOD(with_warming, "a table of covariates is joined by year") {
  const auto fit = [&](const std::string& flags) {
    return document(flags + " --method mle --models M3")["models"]["M3"]["mle"];
  };
  const json expected = fit("both.csv --growth gmst --future gmst=1.5");
  REQUIRE(expected["next_quantile"]["estimate"].is_number());
  const std::string next = document("rain.csv --method mle --models M1")["next_time"].dump();
  run("echo 1900,-0.3 >> gmst.csv; echo " + next + ",1.5 >> gmst.csv");
  CHECK(fit("rain.csv --covariates gmst.csv --growth GMST") == expected);
  run("awk -F, 'NR == 1 {print \"year,month,gmst\"} NR > 1 {for (m = 1; m <= 12; ++m) print $1 "
      "\",\" m \",\" $2 + m % 2 - 0.5}' gmst.csv > monthly.csv");
  CHECK_THAT(fit("rain.csv --covariates monthly.csv --growth gmst")["next_quantile"]["estimate"],
             near(expected["next_quantile"]["estimate"], 1e-6));
  CHECK(fit("rain.csv --covariates gmst.csv --location year --growth gmst") ==
        fit("both.csv --location year --growth gmst --future gmst=1.5"));

  refuses("rain.csv --covariates gmst.csv --growth co2", "gmst.csv: ");
  refuses("rain.csv --covariates gmst.csv", "name one of them");
  refuses("rain.csv --covariates gmst.csv --growth gmst --time none --value 2", "joins by year");
  refuses("rain.csv --covariates gmst.csv --growth gmst --historic 1947-1949:90",
          "no value for 1947, 1948, 1949");
  refuses("rain.csv --covariates gmst.csv --growth gmst --report gmst.csv", "it is the input");
}

TEST_CASE_METHOD(with_warming, "a future value overrules a table, but not the series' rows") {
  const std::string flags = " --growth gmst --future gmst=3 --method mle --models M1";
  const json expected = document("both.csv" + flags)["models"];
  run("echo 2025,1.3 >> gmst.csv; echo 2025,,1.3 >> both.csv");
  CHECK(document("rain.csv --covariates gmst.csv" + flags)["models"] == expected);
  CHECK_THAT(analyze("both.csv" + flags).err, says("--future: it serves only where"));
}

TEST_CASE_METHOD(with_warming, "beside a covariate, the answer by likelihood has no trend") {
  run("awk -F, -v OFS=, 'NR > 1 {$2 += 2 * NR} 1' both.csv > rising.csv");
  run("awk -F, -v OFS=, 'NR > 1 {$3 += NR % 2} 1' rising.csv > both.csv");
  const std::string flags = "both.csv --location gmst --method mle";
  const json ranking = document(flags)["ranking"];
  REQUIRE((ranking["models"][0] == "M2" || ranking["models"][0] == "M4"));
  CHECK(ranking["answering"] == "M3");
  CHECK_THAT(words(flags), says("those of M3, which has none"));
  CHECK_THAT(words(flags + " --models M1,M2"), says("those of M2"));
}

TEST_CASE_METHOD(with_warming, "slips with covariates are named, with a cure that works") {
  const std::string compare = "both.csv --growth gmst --method mle --level 80 --compare gmst=0,";
  CHECK_THAT(analyze(compare + "12").err, says("check its units"));
  CHECK_THAT(analyze(compare + "2").err, !says("check its units"));
  refuses("rain.csv --growth value", "another column than the values");
  const std::string joined = "rain.csv --covariates gmst.csv --growth gmst --method mle";
  run("printf '2025,-999\\n2026,-999\\n' >> gmst.csv");
  const std::string notes = analyze(joined).err;
  REQUIRE_THAT(notes, says("-999 in"));
  CHECK(notes.find("-999 in") == notes.rfind("-999 in"));
  run("echo 1980,0.3 >> gmst.csv");
  CHECK_THAT(analyze(joined).err, says("stands twice") && says("edit it") && !says("--time"));
}

TEST_CASE("a yearly or monthly covariate reaches months and days") {
  const workspace folder;
  folder.write("x.csv", "year,x\n2001,1\n2002,2\n");
  folder.write("m.csv", "date,x\n2001-11-15,5\n2001-12-15,6\n2002-01-15,7\n2002-02-15,8\n");
  const auto joined = [&](const char* file, analyze::read_options options) {
    options.covariates = {"x"};
    options.covariate_file = folder.path(file);
    options.min_coverage = 0;
    auto x = analyze::read_input("date,y\n2001-12-30,1\n2001-12-31,3\n2002-01-01,2\n", options)
                 .covariates.at(0);
    x.resize(3);
    return x;
  };
  CHECK(joined("x.csv", {.block = "month"}) == std::vector{1.0, 2.0, 2.0});
  CHECK(joined("m.csv", {.block = "month"}) == std::vector{6.0, 7.0, 8.0});
  CHECK(joined("x.csv", {.threshold = 1.5}) == std::vector{1.0, 1.0, 2.0});
  CHECK(joined("m.csv", {.threshold = 1.5}) == std::vector{6.0, 6.0, 7.0});
  CHECK(joined("m.csv", {.block = "djf"})[0] == 7);
}

TEST_CASE_METHOD(with_examples, "the Kamp's historic floods are ranges") {
  if (!available("kamp_max.csv")) return;
  const json d =
      document(data_path("kamp_max.csv") + " --historic 1600-1950:300 --method mle --models M1");
  CHECK_THAT(d["models"]["M1"]["mle"]["return_levels"]["100"]["estimate"], near(244.5, 0.05));
}

TEST_CASE_METHOD(with_examples,
                 "a change in intensity agrees with its percentage beyond a bound too") {
  write("flows.csv", read_file(data_path("drying_flows_min.csv")));
  const json c = document(
      "flows.csv --minima --growth gmst --level 3 --compare gmst=0,1.2")["answer"]["comparison"];
  CHECK(c["at"][1]["probability"]["lower"] == 0);
  for (const char* end : {"estimate", "lower", "upper"}) {
    const double factor = 1 + c["intensity_change_percent"][end].get<double>() / 100;
    CHECK_THAT(c["intensity_change"][end], near(3 - 3 / factor, 1e-9));
  }
}
