#include "support.hpp"

using namespace testing;

namespace {

std::string awkward(const std::string& name) { return source_path("tests/tools/answers/" + name); }

int count_of(const std::string& part, const std::string& text) {
  int count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

std::string codes_in(const json& document) {
  std::vector<std::string> codes;
  for (const json& finding : document["findings"]) codes.push_back(finding["code"]);
  return common::joined(codes);
}

}  // namespace

TEST_CASE_METHOD(with_examples, "a sorted file without times is fitted as independent") {
  for (const char* name : {"sorted_peaks.csv", "nearly_sorted.txt"}) {
    const json d = document(awkward(name) + " --draws 500");
    CHECK(codes_in(d) == "sorted");
    CHECK(d["models"].size() == 1);
    CHECK(d["answer"]["probability_of_dependence"] == 0);
    CHECK(d["answer"]["probability_of_trend"] == 0);
    CHECK_THAT(d["notes"][0], says("fitted as independent"));
  }
  run("awk 'NR > 1 {print 1900 + NR \",\" $0}' " + awkward("sorted_peaks.csv") + " > dated.csv");
  for (const std::string& flags :
       {awkward("sorted_peaks.csv") + " --models M1,M3", std::string("dated.csv")}) {
    const json d = document(flags + " --method mle");
    CHECK(d["models"].contains("M3"));
    CHECK_THAT(d["findings"][0]["message"], says("spurious"));
  }
}

TEST_CASE_METHOD(with_examples, "a finding stands once in the answer, the report and the JSON") {
  const std::string flags = awkward("heavy_tail.csv") + " --priors paper --draws 1000";
  CHECK(count_of("rior on xi", words(flags + " --bootstrap 0 --report r.html")) == 1);
  CHECK(count_of("rior on xi", read("r.html")) == 1);
  const json d = document(flags);
  CHECK(codes_in(d) == "prior");
  CHECK(count_of("rior on xi", d["warnings"].dump()) == 1);

  const std::string low =
      words(awkward("low_flows.csv") + " --minima --draws 1000 --report r.html");
  CHECK(count_of("no value is negative", low) + count_of("No value is negative", low) == 1);
  CHECK(count_of("no maximum likelihood fit", low) == 1);
  CHECK_THAT(read("r.html"), says("fitted median") && says("95% credible interval") &&
                                 says("Autocorrelation of the residuals") && !says("nan"));
  CHECK(codes_in(document(awkward("low_flows.csv") + " --minima --method mle")) == "shape");
  const std::string tied = awkward("tied_floor.txt") + " --resolution 0.1 --models M1";
  CHECK(codes_in(document(tied + " --method mle")) == "ties");
  run("awk '{print $1 + NR / 1000}' " + awkward("tied_floor.txt") + " > untied.txt");
  CHECK_THAT(words("untied.txt --resolution 0.1 --models M1 --method mle --brief"),
             says("absurdly far"));
  CHECK_THAT(words("untied.txt --resolution 0.1 --models M1 --draws 500"),
             says("M1 [1]") && says("shape is implausible"));
  CHECK(document("portpirie.csv --draws 500")["findings"] == json::array());
}

TEST_CASE_METHOD(with_examples, "an interval's note is printed wherever the interval is") {
  const std::string note = "the data allow a shape near -1";
  const std::string flags = awkward("irregular.csv") + " --method mle --models M1";
  CHECK(count_of(note, words(flags + " --brief")) == 3);
  CHECK_THAT(words(flags + " --intervals profile --report r.html"),
             says(") [1]") && says("[1] " + note));
  CHECK_THAT(read("r.html"), says("[1] " + note));

  const std::string heat =
      awkward("heat.csv") + " --location gmst --level 46 --compare gmst=0,1.2 --brief";
  CHECK_THAT(words(heat + " --draws 1000"), says("so it rests on only the other"));
  CHECK_THAT(words(heat + " --method mle"), says("goes from 0 (0 to") && !says("stays at 0"));
}

TEST_CASE_METHOD(with_examples, "every sentence comes from the one average") {
  run("head -301 nile_min.csv > nile.csv");
  const std::string flags = "nile.csv --minima --method bayes --draws 500";
  const json answer = document(flags)["answer"];
  const auto text = [](const json& q) {
    return common::fixed(q["next_quantile"]["predictive"], 1);
  };
  CHECK(text(answer) != text(answer["without_dependence"]));
  CHECK_THAT(words(flags + " --brief"),
             says("falls below " + text(answer)) && !says("M3") && !says("M4") && !says("best") &&
                 says(text(answer) + " as above, and " + text(answer["without_dependence"])));

  const json alone = document("venice.csv --models M1");
  const json& own = alone["models"]["M1"]["posterior"];
  CHECK(alone["answer"]["parts"].size() == 1);
  CHECK_THAT(alone["answer"]["next_quantile"]["predictive"], near(own["predictive_quantile"], 0.3));
  CHECK_THAT(words("venice.csv --models M1 --draws 500 --brief"), says("Under M1, there is"));
  CHECK_THAT(words("venice.csv --method mle --brief"),
             says("Is there a trend? Yes (M2 against M1") && says("with dependence (M4)") &&
                 says("without (M2)"));
}
