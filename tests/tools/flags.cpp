#include "support.hpp"

using namespace analyze;
using namespace testing;

namespace {

// The 336 days of twelve months of 28. Each is written by `row(rain, k)`, and day 100 is the
// wettest.
template <class Row>
std::string flagged_days(const std::string& header, char delimiter, Row row) {
  std::string text = header;
  for (int k = 0; k < 336; ++k) {
    text += "2021-" + std::to_string(k / 28 + 1) + '-' + std::to_string(k % 28 + 1) + delimiter +
            row(k == 100 ? "120.5" : std::to_string(k * 7 % 31) + ".5", k) + '\n';
  }
  return text;
}

}  // namespace

TEST_CASE("a flag counts only where it is rare, the value's own, and on an extremum") {
  const auto table = [](int flagged, int every, const std::string& header) {
    std::string text = header + '\n';
    for (int day = 1; day <= 28; ++day) {
      text.append("2021-02-" + std::to_string(day) + ',' + std::to_string(day % 20) + ".5,")
          .append(day == flagged || day % every == 0 ? "E" : "")
          .append(',' + std::to_string(day % 7) + ".5,\n");
    }
    return text;
  };
  const std::string header = "date,rain,mark,snow,snow flag";
  const read_options rain{.value = "rain", .block = "month"};
  CHECK_THAT(notes_of(table(19, 99, header), rain), says("19.5 on line 20") && says("'mark!=E'"));
  CHECK(notes_of(table(18, 99, header), rain).empty());
  CHECK(notes_of(table(19, 3, header), rain).empty());
  CHECK(notes_of(table(6, 99, header), {.value = "snow", .block = "month"}).empty());
  CHECK_THAT(notes_of(table(20, 99, header), {.value = "rain", .block = "month", .minima = true}),
             says("mark!=E"));
  CHECK(series_of(table(19, 99, header),
                  {.value = "rain", .block = "month", .where = {"mark!=e"}}) == "2021-02: 18.5");
  CHECK(series_of("year,x\n2001,3\n2002,0\n2003,5\n", {.where = {"x!=0"}}) == "2001: 3 - 5");
}

TEST_CASE("a rare flag is found wherever it stands and however it is written") {
  const read_options rain{.value = "rain", .min_coverage = 0};
  const auto warnings = [&](const std::string& header, auto row, char delimiter = ',') {
    return common::joined(read_input(flagged_days(header, delimiter, row),
                                     header.empty() ? read_options{.min_coverage = 0} : rain)
                              .warnings);
  };
  const auto mark = [](int k, const char* rare, const char* usual) {
    return std::string(k == 100 ? rare : usual);
  };
  CHECK_THAT(warnings("date,rain,period,quality\n",
                      [](auto y, int k) {
                        return y + ',' +
                               (k % 20 == 0  ? std::to_string(k / 20 + 2)
                                : k % 3 == 0 ? ""
                                             : "1") +
                               ",Y";
                      }),
             says("'period!=7'"));
  CHECK_THAT(warnings("date,ind,tmax,ind,rain\n",
                      [&](auto y, int k) { return "0,3.5," + mark(k, "2,", "0,") + y; }),
             says("'4!=2'"));
  CHECK(warnings("date,ind,rain,ind,tmax\n", [&](auto y, int k) {
          return "0," + y + mark(k, ",2,", ",0,") + "3.5";
        }).empty());
  CHECK_THAT(warnings("date,rain,flag\n", [&](auto y, int k) { return y + mark(k, ",", ",V"); }),
             says("has nothing") && says("'flag!='"));
  CHECK_THAT(warnings("", [&](auto y, int k) { return y + mark(k, ",S", ","); }), says("'3!=S'"));
  CHECK_THAT(warnings(
                 "date rain flag\n", [&](auto y, int k) { return y + mark(k, " S", ""); }, ' '),
             says("'flag!=S'"));
  CHECK(warnings("date,rain,snow\n", [](auto y, int k) {
          return y + ',' + std::to_string(k % 10 == 0 ? k / 5 : 0);
        }).empty());
  CHECK_THAT(notes_of("year,x,flag\n1,3,\n2,1,\n3,4,\n4,90,S\n5,5,\n6,9,\n"), says("'flag!=S'"));
}

TEST_CASE_METHOD(with_examples, "the advice on a flag works when it is pasted into a shell") {
  for (const std::string flag : {"*", "\"gauge's total, 3 days\"", "['EQUIP']", "$x", ""}) {
    write("days.csv", flagged_days("date,rain,remark\n", ',', [&](auto y, int k) {
            return y + ',' + (k == 100 ? flag : "ok");
          }));
    const std::string arguments =
        "days.csv --block month --min-coverage 0.8 --method mle --models M1 ";
    const std::string warning = document(arguments)["warnings"][0];
    const json cured = document(arguments + warning.substr(warning.find("--where")));
    CHECK(cured["input"]["rows"] == 335);
    CHECK(cured["series"]["value"][3] < 31);
  }
}

TEST_CASE("a flag that the format has acted on gets no warning, and another gets one") {
  const auto warnings = [](const std::string& qualifier) {
    const std::string text = flagged_days(
        "time,value,qualifier,monitoring_location_id\n", ',',
        [&](auto y, int k) { return y + ',' + (k == 100 ? qualifier : "") + ",USGS-01"; });
    return read_input(text, {.min_coverage = 0}).warnings;
  };
  CHECK(warnings("['GREATERTHAN']").empty());
  REQUIRE(warnings("['ESTIMATED']").size() == 1);
  CHECK_THAT(warnings("['ESTIMATED']")[0], says("in 'qualifier'"));
}
