#include "support.hpp"

using namespace testing;

TEST_CASE_METHOD(with_examples,
                 "the answer is an average, and the JSON keeps that over the dependence") {
  const finished nile = analyze("nile_min.csv --minima --brief --method bayes --draws 1000");
  CHECK_THAT(nile.out,
             says("Yes, and beyond the trend: the probability of dependence is above 0.999") &&
                 says("residuals are still correlated") && says("Is there a trend?") &&
                 says("minimum of 1285 falls below") && says("100-year level?"));
  CHECK(std::count(nile.out.begin(), nile.out.end(), '\n') <= 30);  // four of them are the finding

  // The evidence is that of tests/reference/evidence.csv.
  const json d =
      document("venice.csv --priors paper --draws 2000 --horizon 2 --level 170 --risk 0.1");
  const json& average = d["average"];
  CHECK(average["margins"] == d["ranking"]["models"][0]);
  CHECK_THAT(average["dependence"]["independent"]["log_evidence"], near(-543.697, 0.05));
  CHECK_THAT(average["dependence"]["gaussian2"]["log_evidence"], near(-546.324, 0.05));
  CHECK_THAT(average["dependence"]["logistic"]["weight"], near(0.214, 0.01));
  CHECK_THAT(average["forecast"][0]["q95"], near(average["predictive_quantile"], 1.0));
  CHECK(average["design_level"]["level"] > average["forecast"][0]["q75"].get<double>());
  CHECK(average["exceedance"]["mcse"] > 0);
  CHECK(average["return_levels"]["100"]["lower"] >
        average["next_quantile"]["estimate"].get<double>());

  CHECK_FALSE(document("venice.csv --method mle").contains("average"));
  const json other = document("venice.csv --family gaussian --models M4 --draws 300 --horizon 2");
  CHECK_FALSE(other.contains("average"));
  CHECK(other["models"]["M4"]["posterior"]["forecast"].size() == 2);
  run("cut -d, -f2 portpirie.csv > values.csv");
  CHECK_THAT(analyze("values.csv --method mle --brief").out, says("100-block level?"));
}

TEST_CASE_METHOD(with_examples, "a sentence that states a chance gives the level that has it") {
  run("head -21 dover.csv > short.csv");
  const json answer = document("short.csv --draws 1000")["answer"];
  CHECK(answer["parts"].size() == 10);
  const json& level = answer["return_levels"]["100"];
  CHECK(level["predictive"].get<double>() > level["estimate"].get<double>() + 0.05);
  const auto words = [&](const std::string& flags) {
    return with_examples::words("short.csv --draws 1000 --brief " + flags);
  };
  const auto number_before = [](const std::string& text, const std::string& phrase) {
    return std::stod(text.substr(text.rfind(' ', text.find(phrase) - 1)));
  };
  CHECK_THAT(number_before(words(""), " with a chance of 1 in 100"),
             near(level["predictive"], 0.005));
  CHECK_THAT(number_before(words(""), ". Its 0.95 quantile"),
             near(answer["next_quantile"]["predictive"], 0.005));
  const std::string alone = "--family gaussian --models M3";
  const json other = document("short.csv --draws 1000 " + alone);
  const json& predictive = other["answer"]["return_levels"]["100"]["predictive"];
  CHECK_THAT(number_before(words(alone), " with a chance of 1 in 100"), near(predictive, 0.005));
  CHECK_THAT(other["models"]["M3"]["posterior"]["return_levels"]["100"]["predictive"],
             near(predictive, 0.1));
  CHECK_THAT(words("--method mle"), says("If the estimates are right") && says("at its estimates"));
}

TEST_CASE_METHOD(with_examples, "the flags reach the average") {
  const auto answer = [&](const std::string& flags) {
    return document("portpirie.csv --method bayes --draws 500 " + flags)["answer"];
  };
  CHECK(answer("--models M1,M3")["probability_of_trend"] == 0);
  CHECK(answer("--models M4")["parts"].size() == 1);
  CHECK(answer("--models M1,M4")["parts"][1]["dependence"] == "logistic");
  CHECK(answer("--family husler-reiss --order 2")["parts"].size() == 4);
  CHECK(answer("--fix mu1=0")["parts"].size() == 5);
  CHECK(answer("--models M1 --location year")["probability_of_trend"] == 0);
  const auto level = [&](const std::string& flags) {
    return answer("--models M1 " + flags)["return_levels"]["100"]
        .get<std::map<std::string, double>>();
  };
  CHECK(level("--shape-prior 0,0.3") == level(""));
  CHECK(level("--shape-prior 0.3,0.01").at("lower") > level("--shape-prior -0.3,0.01").at("upper"));
  CHECK(level("--shape-prior 0,1,0.5,0.6").at("lower") > level("").at("upper"));
  CHECK_THAT(level("--shape-prior flat").at("estimate"),
             near(level("--shape-prior 0,1e6").at("estimate"), 0.03));
  for (const char* word : {"0.1", "0,0.1,", "0,0.1,1", "0,nan", "wide", "''"})
    refuses(std::string("venice.csv --shape-prior ") + word, "--shape-prior");
  refuses("venice.csv --shape-prior 0,0", "positive SD");
  refuses("venice.csv --shape-prior 0,1,0.5,0.2", "above LOWER");
  refuses("venice.csv --shape-prior 2,1", "give LOWER and UPPER");
  refuses("venice.csv --shape-prior flat --method mle", "no prior");
  refuses("venice.csv --shape-prior flat --fix xi=0", "holds xi");
}

TEST_CASE_METHOD(with_examples, "a run that has not converged is never ranked first") {
  // On this series the chains have the best DIC by far, and need the most draws.
  write("ridge.csv", read_file(source_path("tests/reference/twins/ridge.csv")));
  int mixed = 0;
  for (int draws = 125; draws <= 350; draws += 25) {
    const json d = document("ridge.csv --method bayes --draws " + std::to_string(draws));
    const auto has_converged = [&](const json& name) {
      return d["models"][name.get<std::string>()]["posterior"]["converged"].get<bool>();
    };
    const json& ranked = d["ranking"]["models"];
    CHECK(std::is_partitioned(ranked.begin(), ranked.end(), has_converged));
    if (ranked.empty()) continue;
    CHECK(has_converged(ranked.front()));
    mixed += has_converged(ranked.back()) ? 0 : 1;
  }
  CHECK(mixed > 0);
  CHECK_THAT(analyze("portpirie.csv --method bayes --draws 50 --brief").out, says("Not yet"));
}

TEST_CASE_METHOD(with_examples, "models that confound dependence with a trend claim neither") {
  for (const std::string models : {"M1,M4", "M2,M3"}) {
    CHECK_THAT(words("venice.csv --brief --models " + models),
               says("cannot tell it from a trend") && !says("Is there a trend?") &&
                   !says("Does dependence matter?"));
  }
  CHECK_THAT(words("venice.csv --brief --models M1,M2,M3"), says("Is there a trend? Yes"));
}
