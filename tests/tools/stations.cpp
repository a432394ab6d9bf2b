#include <regex>

#include "support.hpp"
#include "support/statistics.hpp"

using namespace testing;

namespace {

struct with_tables : with_examples {
  std::string table(const std::string& name) const {
    write(name, read_file(source_path("tests/tools/tables/" + name)));
    return name + " --method mle --models M1 ";
  }

  // The first piece of a message that matches, to be given back to the tool.
  std::string advice(const std::string& arguments, const std::string& pattern) const {
    const std::string message = analyze(arguments).err;
    std::smatch found;
    CAPTURE(message);
    REQUIRE(std::regex_search(message, found, std::regex(pattern)));
    return ' ' + found.str();
  }
};

}  // namespace

TEST_CASE_METHOD(with_tables, "tables in the layouts of real files give the right blocks") {
  for (const json& c : json::parse(read_file(source_path("tests/tools/tables/cases.json")))) {
    std::string arguments = table(c["file"]) + "--json";
    for (const std::string flag : c["flags"]) arguments.append(" '").append(flag).append("'");
    const finished done = analyze(arguments);
    CAPTURE(arguments, done.err);
    REQUIRE(done.status == 0);
    const json series = json::parse(done.out)["series"];
    REQUIRE(series["time"] == c["time"]);
    for (std::size_t t = 0; t < c["value"].size(); ++t)
      CHECK_THAT(series["value"][t], near(c["value"][t].get<double>(), 5e-7));  // six decimals
    for (const std::string word : c.value("stderr_names", json::array()))
      CHECK_THAT(done.err, says(word));
  }
}

TEST_CASE_METHOD(with_tables, "a message's advice works when it is followed") {
  const std::string stacked = table("two_variables.csv") + "--value Value --minima";
  refuses(stacked + " --block year", "'Analysis' splits the rows");
  CHECK(document(stacked + advice(stacked, "--where '[^']*'"))["series"]["value"][0] == 3.34);
  CHECK(document(stacked +
                 advice(stacked, "--where '[^']*\\*' --block year"))["series"]["value"][13] < 3);
  refuses(stacked + " --where Analysis=Flow", "'Analysis' holds 'Discharge (m3/s)'");

  const std::string part = table("record_in_part_year.csv") + "--value Highest";
  CHECK(document(part + advice(part, "--min-coverage [0-9.]+"))["series"]["value"][0] == 4.4);

  const std::string coded = table("minus_one_code.csv") + "--minima --block jul";
  const json values = document(coded + advice(coded, "--keep-codes"))["series"]["value"];
  CHECK(*std::min_element(values.begin(), values.end()) == -1);

  const std::string compared =
      table("beyond_bound.csv") + "--value txx --level 34 --compare gmst=0,1";
  CHECK(document(compared + advice(compared, "--location gmst"))["n"] == 61);
}

TEST_CASE("two stations' peaks are not pooled, but a station that moved is one series") {
  const std::string start = "Station ID,date,v\nA,2001-03-01,1\n";
  const std::string two =
      start + "A,2002-03-01,1\nA,2003-03-01,1\nB,2001-07-01,2\nB,2002-07-01,2\nB,2003-07-01,2\n";
  const std::string moved =
      start + "A,2001-07-01,2\nA,2002-03-01,1\nB,2002-07-01,2\nB,2003-07-01,2\n";
  analyze::read_options options{.value = "v", .block = "year", .min_coverage = 0};
  CHECK_THROWS_WITH(series_of(two, options),
                    says("years repeat, and 'Station ID' splits the rows"));
  CHECK(series_of(moved, options) == "2001: 2 2 2");
  options.where = {"Station ID=A"};
  CHECK(series_of(two, options) == "2001: 1 1 1");
  options.where = {"Station ID=*"};
  CHECK(series_of(two, options) == "2001: 2 2 2");
}

TEST_CASE("hours in a column of their own do not split a series") {
  std::string file = "date,hour,v,flag\n";
  for (int k = 0; k < 40; ++k) {
    file += "2001-01-" + std::to_string(10 + k / 4) + ',' + std::to_string(k % 4 * 6) + ',' +
            std::to_string(k) + (k % 3 == 0 ? ",a\n" : ",b\n");
  }
  CHECK(series_of(file, {.value = "v", .block = "year", .min_coverage = 0}) == "2001: 39");
}

TEST_CASE_METHOD(with_tables, "blocks shorter than a year state their unit and their names") {
  const std::string file = table("dashed_hours.txt") + "--value 2 --block ";
  const json months = document(file + "month --at 2005");
  CHECK(months["block_unit"] == "month");
  CHECK(months["n"] == 168);
  CHECK(months["series"]["label"][13] == "2002-02");
  CHECK(months["return_level_time"] == months["series"]["time"][59]);
  CHECK_THAT(analyze(file + "season --horizon 2 --report r.html").out,
             says("2001-03 to 2014-09") && says("100-quarter level") && says("2015-03"));
  CHECK(document(file + "quarter")["series"]["value"][0] == 4.3421);
  refuses(table("historic_peak.rdb") + "--block month", "shorter than the time between");
}

TEST_CASE_METHOD(with_tables,
                 "a comparison follows from the parameters, and the posterior agrees") {
  table("beyond_bound.csv");
  const std::string file =
      "beyond_bound.csv --value txx --location gmst --models M1 --compare gmst=0,1.2 ";
  const json d = document(file + "--level 32");
  const json& fit = d["models"]["M1"]["mle"];
  const auto estimate = [&](const char* name) {
    return fit["parameters"][name]["estimate"].get<double>();
  };
  const auto chance = [&](double gmst) {
    const double z = (32 - estimate("mu0") - estimate("mu_gmst") * gmst) / estimate("sigma");
    return 1 - std::exp(-std::pow(1 + estimate("xi") * z, -1 / estimate("xi")));
  };
  const json& c = fit["comparison"];
  CHECK_THAT(c["at"][0]["return_period"]["estimate"], near(1 / chance(0), 1e-10));
  CHECK_THAT(c["probability_ratio"]["estimate"], near(chance(1.2) / chance(0), 1e-10));
  const json slope =
      document(file + "--level 32 --intervals profile --method mle")["models"]["M1"]["mle"]
                                                                    ["parameters"]["mu_gmst"];
  for (const char* key : {"estimate", "lower", "upper"})
    CHECK_THAT(c["intensity_change"][key], near(1.2 * slope[key].get<double>(), 1e-5));
  for (const char* key : {"probability_ratio", "intensity_change"}) {
    const json& drawn = d["average"]["comparison"][key];
    CHECK(c[key]["lower"] < drawn["estimate"]);
    CHECK(drawn["estimate"] < c[key]["upper"]);
  }

  const finished beyond = analyze(file + "--level 36");
  CHECK_THAT(beyond.out, says("What does gmst change?") && says("infinite"));
  CHECK_THAT(beyond.err,
             says("at gmst = 0") && says("beyond the fitted bound") && says("posterior chance"));
  CHECK(beyond.err.find("at gmst = 0") == beyond.err.rfind("at gmst = 0"));
  refuses(file, "--level");
}
