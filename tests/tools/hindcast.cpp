// gevchain-study --hindcast.
#include "support.hpp"
#include "support/statistics.hpp"

using namespace testing;

namespace {

struct with_network : workspace {
  // Writes Gumbel years from 1951 to 2010. `value_at(year, own)` gets a standard variate.
  template <class ValueAt>
  void make(int stations, ValueAt value_at) const {
    auto rng = seeded();
    const auto gumbel = [&] { return -std::log(-std::log(uniform(rng, 0, 1))); };
    std::string text = "station,year,value\n";
    for (int year = 1951; year <= 2010; ++year) {
      for (int i = 0; i < stations; ++i) {
        text += 'S' + std::to_string(i) + ',' + std::to_string(year) + ',' +
                common::significant(value_at(year, gumbel()), 17) + '\n';
      }
    }
    write("net.csv", text);
  }

  finished study(const std::string& flags) const {
    return run(GEVCHAIN_BIN "gevchain-study --hindcast net.csv " + flags);
  }

  json judged(const std::string& flags) const {
    const finished done = study(flags + " --json");
    CAPTURE(done.err);
    REQUIRE(done.status == 0);
    return json::parse(done.out);
  }
};

double own_value(int /*year*/, double own) { return 10 + own; }

}  // namespace

TEST_CASE_METHOD(with_network, "no hindcast sees a year after its cut") {
  const std::string few_cuts = "--every 10 ";
  make(2, own_value);
  const json plain = judged(few_cuts + "--threads 1");
  CHECK(plain == judged(few_cuts + "--threads 3"));
  make(2, [](int year, double own) { return (year > 1990 ? 50 : 10) + own; });
  const json changed = judged(few_cuts);
  REQUIRE(plain["cuts"].size() == 6);
  for (std::size_t k = 0; k < 6; ++k)
    CHECK((plain["cuts"][k] == changed["cuts"][k]) == (plain["cuts"][k]["last_year"] <= 1990));
  // The one cut at 1990 is then passed by all of its twenty years.
  const json at_step = judged("--first-cut 40 --every 100");
  for (const json& method : at_step["methods"])
    CHECK((method["passed_100_year"]["mean"] == 1 && method["passed_100_year"]["cases"] == 40));
}

TEST_CASE_METHOD(with_network, "hindcasts are passed as often as stated, with honest errors") {
  make(40, own_value);
  const json apart = judged("--every 10")["methods"]["average"];
  for (const auto& [key, chance] : {std::pair{"passed_next", 0.05}, {"passed_100_year", 0.01}}) {
    const double error = std::sqrt(chance * (1 - chance) / apart[key]["cases"].get<double>());
    CHECK_THAT(apart[key]["mean"].get<double>(), near(chance, 5 * error));
  }
  // Copies of one station say no more than that station does.
  const auto error_of_copies = [&](int stations) {
    std::string text = "station,year,value\n";
    for (int i = 0; i < stations; ++i) {
      for (const row& r : read_table(data_path("venice.csv")))
        text += std::to_string(i) + ',' + r.at("year") + ',' + r.at("value") + '\n';
    }
    write("net.csv", text);
    return judged("--every 20")["methods"]["m1"]["passed_next"]["error"].get<double>();
  };
  CHECK(error(error_of_copies(4), error_of_copies(1)) < 1e-9);
}

TEST_CASE_METHOD(with_network, "hindcasts of minima and of logarithms mirror those of maxima") {
  make(2, own_value);
  const json plain = judged("--every 15")["methods"];
  make(2, [](int /*year*/, double own) { return std::exp(-10 - own); });
  const json turned = judged("--every 15 --minima --log")["methods"];
  for (const char* key : {"passed_next", "passed_100_year"})
    CHECK(turned["m1"][key] == plain["m1"][key]);
  CHECK_THAT(turned["m1"]["gain"]["mean"].get<double>(),
             near(plain["m1"]["gain"]["mean"].get<double>(), 0.02));
}

TEST_CASE_METHOD(with_network, "a hindcast says what it leaves out") {
  make(1, own_value);
  write("net.csv", read("net.csv") + "bad,1990,x\n");
  const finished done = study("--every 15");
  CHECK_THAT(done.out, says("recommended average") && says("2 cuts"));
  CHECK_THAT(done.err, says("bad is left out: line 62"));
  CHECK_THAT(study("--first-cut 60").err, says("no station has more than 60 years"));
  write("net.csv", "year,value\n1990,1\n1991,2\n");
  CHECK_THAT(study("").err, says("station, year and value"));
}
