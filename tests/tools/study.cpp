#include "study/processes.hpp"
#include "support.hpp"
#include "support/statistics.hpp"

#include <Eigen/Core>

using namespace testing;

TEST_CASE_METHOD(with_examples, "the study reads numbers and names as the other tools do") {
  const std::string study = GEVCHAIN_BIN "gevchain-study --json ";
  CHECK(json::parse(run(study + "--series 01 --seed 010").out)["seed"] == 10);
  for (const std::string word : {"=nan", "=inf", "=0x1", "=1e999"}) {
    for (const char* flag : {"--series", "--seed", "--threads"})
      CHECK_THAT(run(std::string(study).append(flag).append(word)).err,
                 says("not a whole decimal number"));
  }
  for (const char* flags : {"--seed H\xf6he", "--figure H\xf6he/f.svg"})
    CHECK_THAT(run(study + flags).err, says("öhe") && !says("\xf6"));
}

TEST_CASE_METHOD(with_examples, "the study shows that ignoring dependence loses coverage") {
  const finished done = run(GEVCHAIN_BIN "gevchain-study --series 12 --json --figure f.svg");
  REQUIRE(done.status == 0);
  const json d = json::parse(done.out);
  const json& coverage = d["coverage"]["markov"];
  CHECK(coverage["markov_model"].get<double>() > coverage["independent_model"].get<double>());
  CHECK(coverage.contains("gaussian_model"));
  CHECK(d["score"]["markov"]["averaged_model"] <
        d["score"]["markov"]["independent_model"].get<double>());
  const json shorter =
      json::parse(run(GEVCHAIN_BIN
                      "gevchain-study --series 12 --json --blocks 25 --processes weak_markov,trend")
                      .out);
  CHECK(shorter["return_level"]["width"]["weak_markov"]["averaged_model"] >
        d["return_level"]["width"]["weak_markov"]["averaged_model"].get<double>());
  CHECK(shorter["coverage"].size() == 2);
  CHECK(d["chi"]["0.925"]["ma2"].size() == 5);
  CHECK_THAT(done.err, says("100%"));
  CHECK_THAT(read("f.svg"), says("MA(2) process"));
  const std::string brief = GEVCHAIN_BIN "gevchain-study --series 1 --threads ";
  CHECK(run(brief + "1").out == run(brief + "2").out);
}

TEST_CASE_METHOD(with_examples, "the study tries the recommended analysis, cell by cell") {
  const std::string study = GEVCHAIN_BIN
      "gevchain-study --recommended --series 2 --blocks 25 --processes long_memory --shapes=";
  const json d = json::parse(run(study + "-0.5,0.3 --json --figure f.svg").out);
  REQUIRE(d["cells"].size() == 2);
  const auto chance = [](const json& row) { return row["return_level"]["chance"].get<double>(); };
  CHECK_THAT(chance(d["by_process"][0]),
             near((chance(d["cells"][0]) + chance(d["cells"][1])) / 2, 1e-15));
  CHECK(json::parse(run(study + "0.3 --json --threads 1").out)["cells"][0] == d["cells"][1]);
  CHECK_THAT(read("f.svg"), says("long memory") && says("at 25 blocks"));
  CHECK_THAT(run(GEVCHAIN_BIN "gevchain-study --shapes 0.1").err, says("requires --recommended"));
}

TEST_CASE("each process of the study passes its true levels with the stated chances") {
  auto rng = seeded();
  constexpr int count = 3000;
  for (const char* process : {"ma2", "long_memory", "second_order", "gaussian"}) {
    CAPTURE(process);
    std::vector<double> given_the_past;
    std::vector<double> alone;
    for (int i = 0; i < count; ++i) {
      // One state of the generator gives a series, and the same with one more block.
      auto same = rng;
      const study::realization r = study::realize(process, 0.3, 10, same);
      const double next = study::realize(process, 0.3, 11, rng).y.back();
      given_the_past.push_back(r.next_chance(next));
      alone.push_back(r.margin_chance(next));
      if (i == 0) CHECK_THAT(r.next_chance(r.next_quantile), near(0.05, 1e-10));
    }
    for (const auto& chances : {given_the_past, alone}) {
      for (const double p : {0.05, 0.5})
        CHECK_THAT(share_below(Eigen::VectorXd::Map(chances.data(), count), p),
                   near(p, share_margin(p, count)));
    }
  }
}
