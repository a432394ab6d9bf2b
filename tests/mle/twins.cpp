// Fits of simulated series, which stand in for the series that may not be redistributed.
#include <sstream>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

model_options twin_options(const row& r) {
  const std::map<std::string, any_dependence> families{
      {"independent", m1().dependence},
      {"logistic", markov<bivariate_logistic, 2>()},
      {"gaussian", markov<bivariate_gaussian, 2>()},
      {"husler-reiss", markov<bivariate_husler_reiss, 2>()}};
  const auto index_if = [&](const char* column) {
    if (r.at(column) == "0") return covariates{};
    const auto index = read_series(r.at("file"), "index");
    return covariates{Eigen::VectorXd::Map(index.data(), std::ssize(index)), {"index"}};
  };
  return {.kind = r.at("minima") == "1" ? extremes::minima : extremes::maxima,
          .trend = r.at("trend") == "1",
          .dependence = families.at(r.at("family")).at_order(std::stoi(r.at("order"))),
          .location = index_if("location"),
          .scale = index_if("scale")};
}

}  // namespace

TEST_CASE("fits with a ridge, covariates, other families and order 2 match R's evd") {
  const auto rows = read_table(source_path("tests/reference/twins/mle.csv"));
  REQUIRE(!rows.empty());
  for (const row& r : rows) {
    CAPTURE(r.at("file"), r.at("family"), r.at("results"));
    std::map<std::string, double> expected;
    std::istringstream results(r.at("results"));
    for (std::string name; results >> name;) results >> expected[name];

    const mle_fit fit = fit_mle(read_series(r.at("file")), twin_options(r));
    REQUIRE(fit.converged());
    CHECK_THAT(fit.log_likelihood(), near(expected.at("log_likelihood"), 1e-5));
    CHECK(fit.model().names().size() + 1 == expected.size());
    for (const auto& name : fit.model().names()) {
      CAPTURE(name);
      CHECK(error(fit[name], expected.at(name), 0.1) < 1e-5);
    }
  }
}
