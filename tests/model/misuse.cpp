// Calls that are easy to get wrong must do what was meant, or say what is wrong.
#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("a fraction after the periods is the interval's level, and a whole number the block") {
  const mle_fit fit = fit_mle(read_series("venice.csv"), m4());
  const interval narrower = return_levels(fit, {100}, 0.9).at(0);
  CHECK_THAT(narrower.estimate, near(184.3, 0.05));
  CHECK_THAT(narrower.upper,
             near(profile_interval(fit, quantities::return_level(100), 0.9).upper, 1e-9));
  CHECK(return_levels(fit, {100}, 0).at(0).estimate == fit.return_level(100, 0));
  CHECK(return_levels(fit, {100}, 50.0).at(0).estimate == fit.return_level(100, 50));
  CHECK_ERROR(std::domain_error, return_levels(fit, {100}, 97.5), "level is 97.5");
}

TEST_CASE("a fraction is refused wherever blocks are counted") {
  const auto y = read_series("venice.csv");
  const mle_fit fit = fit_mle(y, m3());
  const markov_gev chain{fit.margin(0), bivariate_logistic{0.7}};
  const std::vector<std::function<void()>> calls{
      [&] { fit.return_level(100, 0.9); },
      [&] { profile_interval(fit, quantities::return_level(100, 0.9)); },
      [&] { return_levels(fit, {100}, 0.9, 0.9); },
      [&] { fit.margin(0.5); },
      [&] { fit.forecast_quantile(2.5); },
      [&] { fit.exceedance_probability(50, 190.5); },
      [&] { fit.design_level(0.1, 2.5); },
      [&] { quantile_points(fit, 0.95); },
      [&] { conditional_on(chain, 100.0, 0.95); },
      [&] { forecast(chain, 5, 120.5); },
      [&] { forecasts(chain, y, missing); },
      [&] { chi(chain.dependence(), 1.5, 0.9); },
      [&] { empirical_chi(y, 0.95); }};
  for (const auto& call : calls) CHECK_ERROR(std::invalid_argument, call(), "a whole number");
}

TEST_CASE("parameters are found by place as well as by name") {
  const mle_fit fit = fit_mle(read_series("portpirie.csv"));
  CHECK(fit[0] == fit["mu0"]);
  CHECK(fit.standard_error(0) == fit.standard_error("mu0"));
  CHECK(quantities::parameter(0)(fit) == fit["mu0"]);
  CHECK_ERROR(std::invalid_argument, fit[3], "must be below 3");
  auto rng = seeded();
  const posterior p = sample_posterior(fit.model(), rng, {.draws = 50, .warmup = 50});
  CHECK(p.draws(0) == p.draws("mu0"));
  CHECK(p.summary(0).mean == p.summary("mu0").mean);

  CHECK_ERROR(std::invalid_argument, fit.dependence().name(0), "independence has no parameter");
  CHECK_ERROR(std::invalid_argument, markov().value(2), "k is 2");
  CHECK_ERROR(std::invalid_argument, markov().at_order(-1), "order is -1");
}

TEST_CASE("a fit that is given other parameters keeps nothing of its maximum") {
  const auto y = read_series("venice.csv");
  mle_fit fit = fit_mle(y);
  const Eigen::VectorXd estimate = fit.parameters();
  static_cast<fitted_model&>(fit).assign(Eigen::Vector3d(100, 20, 0));
  const markov_gev there{gev_distribution{100, 20, 0}, bivariate_logistic{1}};
  CHECK_THAT(fit.log_likelihood(), near(log_likelihood(there, y), 1e-10));
  CHECK(fit.status() == fit_status::reassigned);
  CHECK(std::isnan(fit.standard_error("xi")));
  CHECK_ERROR(std::domain_error, profile_interval(fit, quantities::return_level(10)), "assign");
  fit.assign(estimate);
  CHECK(fit.is_regular());
}

TEST_CASE("a loop over a temporary result has a copy to read") {
  const auto y = read_series("portpirie.csv");
  std::string names;
  for (const std::string& name : fit_mle(y).model().names()) names += name;
  CHECK(names == "mu0sigmaxi");
  auto rng = seeded();
  std::string warnings;
  for (const std::string& text : sample_posterior(gev_model(y), rng, {.draws = 10}).warnings())
    warnings += text;
  CHECK_THAT(warnings, says("take more draws"));

  const auto is_copy = []<class T>(T&& /*value*/) { return !std::is_reference_v<T>; };
  CHECK(is_copy(fit_mle(y).parameters()));
  CHECK(is_copy(fit_mle(y).covariance()));
  CHECK(is_copy(gev_model(y).maxima()));
  CHECK(is_copy(gev_model(y).options()));
}
