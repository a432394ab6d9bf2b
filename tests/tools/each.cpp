// Many series in one run: --each, --each-column and --table.
#include "read/each.hpp"

#include "support.hpp"

using namespace testing;

namespace {

// Each series as "name=1990: 1 2", or as "name=" and its error.
std::vector<std::string> all_series(const std::string& text, const analyze::read_options& options) {
  std::vector<std::string> all;
  for (const analyze::named_series& one : analyze::read_each(text, options).series) {
    std::string line = one.name + '=';
    try {
      const analyze::input data = one.read();
      line += std::to_string(data.first_time) + ':';
      for (const double value : data.values) line.append(" ").append(common::significant(value));
    } catch (const analyze::input_error& error) {
      line += error.what();
    }
    all.push_back(line);
  }
  return all;
}

struct with_gauges : with_examples {
  with_gauges() { write("gauges.csv", read_file(data_path("simulated_gauges.csv"))); }
};

using lines = std::vector<std::string>;

}  // namespace

TEST_CASE("stacked series are told apart by their names, in any order of the rows") {
  const std::string text =
      "id,year,v,qc\n07,1990,1,ok\n7,1990,5,ok\nB,1991,x1,ok\n07,1992,3,bad\n7,1991,6,ok\nB,1990,2,"
      "ok\n";
  const lines found = all_series(text, {.value = "v", .each = "id"});
  REQUIRE(found.size() == 3);
  CHECK(found[0] == "07=1990: 1 - 3");
  CHECK(found[1] == "7=1990: 5 6");
  CHECK_THAT(found[2], says("B=line 4: 'x1' in 'v' is not a finite number"));
  CHECK(all_series(text, {.value = "v", .where = {"qc!=bad", "id!=B"}, .each = "1"}) ==
        lines{"07=1990: 1", "7=1990: 5 6"});
  CHECK_THAT(all_series("id,year,v\nA,1990,1\n,1991,2\nB,1990,3\n", {.each = "id"}).at(1),
             says("line 3: the row has no name"));
  CHECK_THROWS_WITH(all_series(text, {.each = "site"}), says("--each names 'site'"));
}

TEST_CASE("each column of numbers is a series, also under a name that is a number") {
  const analyze::read_options each{.each_column = true};
  const lines found =
      all_series("year,1,6,24,remark,empty\n1990,1.5,2,3,a,\n1991,,4,5,b,\n1992,2,3,9,c,\n", each);
  REQUIRE(found.size() == 4);
  CHECK(lines(found.begin(), found.begin() + 3) ==
        lines{"1=1990: 1.5 - 2", "6=1990: 2 4 3", "24=1990: 3 5 9"});
  CHECK_THAT(found[3], says("every value in 'empty' is missing"));
  CHECK(all_series("site,year,1h,24h\nA,1990,1,2\nA,1991,3,4\nB,1990,5,6\nB,1991,7,8\n",
                   {.each = "site", .each_column = true}) ==
        lines{"A 1h=1990: 1 3", "A 24h=1990: 2 4", "B 1h=1990: 5 7", "B 24h=1990: 6 8"});
}

TEST_CASE_METHOD(with_gauges, "each series has the answer that it has alone, at any threads") {
  const json all = document("gauges.csv --each station --draws 300 --threads 3");
  REQUIRE(all["each"].size() == 4);
  CHECK(all == document("gauges.csv --each station --draws 300 --threads 1"));
  const json alone = document("gauges.csv --where station=0152 --draws 300");
  const json& second = all["each"][1];
  CHECK(second["name"] == "0152");
  for (const char* key : {"answer", "findings", "series"}) CHECK(second[key] == alone[key]);
  CHECK(second["models"]["M4"]["mle"] == alone["models"]["M4"]["mle"]);
  CHECK(second["models"]["M4"]["posterior"].is_null());
  CHECK(document("gauges.csv --each station --draws 300 --method both --models M1")
            ["each"][0]["models"]["M1"]["posterior"]["draws"] == 300);

  const finished done = analyze("gauges.csv --each station --draws 300 --table rows.csv");
  CHECK_THAT(done.out, says("0188  2007-2020  14") && says("short"));
  const std::vector<row> rows = read_table(path("rows.csv"));
  REQUIRE(rows.size() == 4);
  const json& level = alone["answer"]["return_levels"]["100"];
  CHECK(error(std::stod(rows[1].at("return_level_100_upper")), level["upper"].get<double>()) <
        1e-6);
  CHECK(rows[3].at("findings") == "short");
}

TEST_CASE_METHOD(with_gauges, "a bad series gets its reason, and a name stays text") {
  std::string text = read("gauges.csv");
  for (const char* name : {"=1+1", "Mar-1", R"("Weir, ""old""")", "101"}) {
    for (int year = 2000; year < 2012; ++year)
      text.append(name).append(",").append(std::to_string(year)).append(",5\n");
  }
  write("more.csv", text);
  const finished done = analyze("more.csv --each station --method mle --table rows.csv");
  CHECK(done.status == 0);
  CHECK_THAT(done.out, says("0140  ") && says("no answer: M1: ") && says("constant"));
  CHECK_THAT(done.err, says("4 of the 8 series could not be analysed"));
  CHECK_THAT(read("rows.csv"), says("\n\"'0140\",1956,") && says("\n\"'=1+1\",,") &&
                                   says("\n\"'Mar-1\",") && says("\n\"101\",") &&
                                   says(R"("Weir, ""old""",)"));
  CHECK_THAT(
      document("more.csv --each station --method mle")["each"][4]["error"].get<std::string>(),
      says("constant"));

  refuses("gauges.csv --each station --block djf", "needs dates");
  refuses("gauges.csv --each station --table gauges.csv", "it is the input");
  refuses("gauges.csv --each station --report r.html", "take one series");
  refuses("gauges.csv --each station --horizon 5", "add --json");
}

TEST_CASE_METHOD(with_gauges, "each series takes covariates, logarithms and censoring") {
  std::string table = "year,warming\n";
  for (int year = 1950; year < 2022; ++year)
    table += std::to_string(year) + ',' + std::to_string(std::pow((year - 1950) / 70.0, 2)) + '\n';
  write("warming.csv", table);
  const std::string flags =
      " --log --censor-below 30 --covariates warming.csv --location warming --method mle --models "
      "M1";
  const json all = document("gauges.csv --each station" + flags);
  for (const json& one : all["each"]) {
    const std::string alone = "gauges.csv --where station=" + one["name"].get<std::string>();
    CHECK(one["models"] == document(alone + flags)["models"]);
  }
  CHECK(all["each"][3]["censored"] > 0);

  analyze("gauges.csv --each station --minima --censor-below 30 --draws 300 --table rows.csv");
  const std::vector<row> rows = read_table(path("rows.csv"));
  CHECK(rows.at(3).at("return_level_100") == "30");
  CHECK_THAT(rows.at(3).at("note"), says("means 30 or below"));
}

TEST_CASE_METHOD(with_examples, "a brief run gives the same answer, without the single models") {
  const std::string brief = analyze("dover.csv --draws 300 --brief --table row.csv").out;
  CHECK_THAT(brief, says("What is the 100-year level?"));
  CHECK(analyze("dover.csv --draws 300").out.starts_with(brief));
  CHECK(read_table(path("row.csv")).at(0).at("n") == "72");
}
