#include <gevchain/mle.hpp>

#include "support.hpp"
#include "support/data.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE_METHOD(grid_workspace, "a grid with --log fits logs, and maps levels in its own units") {
  // Two rivers have 40 years of low flows, and the second runs dry once.
  auto rng = seeded();
  const auto negated_logs =
      simulate(markov_gev{gev_distribution{-2, 0.5, -0.1}, bivariate_logistic{1}}, 40, rng);
  std::vector<double> logs;
  std::vector<double> index;
  std::string times;
  std::string flows;
  std::string table = "year,index\n";
  for (int t = 0; t < 40; ++t) {
    index.push_back(t % 5);
    const std::string flow = std::to_string(std::exp(0.2 * index.back() - negated_logs[t]));
    logs.push_back(std::log(std::stod(flow)));
    times += (t == 0 ? "" : ",") + std::to_string(180 + 365 * t);
    flows += (t == 0 ? "" : ",") + flow + ',' + (t == 7 ? "0" : flow);
    table += std::to_string(1950 + t) + ',' + std::to_string(t % 5) + '\n';
  }
  write("index.csv", table + "1990,0\n");
  generate("in.nc",
           "netcdf in { dimensions: time = 40; river = 2; variables: double time(time); time:units "
           "= \"days since 1950-01-01\"; time:calendar = \"noleap\"; double q(time, river); "
           "q:units = \"m3 s-1\"; data: time = " +
               times + "; q = " + flows + "; }");
  succeeds(alone() +
           "in.nc out.nc --variable q --minima --log --model M1 --location index "
           "--covariates index.csv --compare index=0,3");

  const mle_fit by_hand = fit_mle(logs, {.kind = extremes::minima, .location = {index, {"index"}}});
  const double level = std::exp(by_hand.at({{"index", 0}}).return_level(100));
  const double percent = 100 * std::expm1(-3 * by_hand["mu_index"]);
  CHECK(map("out.nc", "status") == std::vector{0.0, 8.0});
  CHECK(error(map("out.nc", "sigma")[0], by_hand["sigma"]) < 1e-6);
  CHECK(error(map("out.nc", "return_level_100")[0], level) < 1e-6);
  CHECK(error(map("out.nc", "intensity_change_percent")[0], percent) < 1e-6);
  CHECK(error(map("out.nc", "intensity_change_percent_100")[0], percent) < 1e-6);
  CHECK_THAT(run("ncdump -h out.nc").out, says("return_level_100:units = \"m3 s-1\"") &&
                                              says("sigma:units = \"1\"") &&
                                              says("natural logarithms") && says("not_positive"));
  CHECK(run(alone() + "in.nc out.nc --variable q --log --growth index --covariates index.csv")
            .status == 2);
}
