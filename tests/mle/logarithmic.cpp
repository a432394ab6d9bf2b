#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// Low flows whose negated logs follow a chain with a trend, and those logs.
struct low_flows {
  std::mt19937_64 rng = seeded();
  std::vector<double> logs = affine(simulate(drifting_chain(-0.1, 0.7, 0.02), 70, rng), -0.25, 2);
  std::vector<double> flows = logs;
  model_options plain = m4(extremes::minima);
  model_options logarithmic = plain;

  low_flows() {
    logs[9] = missing;
    for (std::size_t t = 0; t < logs.size(); ++t) flows[t] = std::exp(logs[t]);
    logarithmic.logarithmic = true;
  }
};

}  // namespace

TEST_CASE_METHOD(low_flows,
                 "a logarithmic fit is that of the logs, with levels on the data's scale") {
  const mle_fit fit = fit_mle(flows, logarithmic);
  const mle_fit own = fit_mle(logs, plain);
  for (const std::string& name : fit.model().names()) CHECK_THAT(fit[name], near(own[name], 1e-7));
  for (const quantity& q : {quantities::return_level(100), quantities::next_quantile(),
                            quantities::forecast_quantile(3), quantities::design_level(0.1, 5)})
    CHECK(error(q(fit), std::exp(q(own))) < 1e-6);
  CHECK(error(profile_interval(fit, quantities::return_level(100)).lower,
              std::exp(profile_interval(own, quantities::return_level(100)).lower)) < 1e-5);
  CHECK(error(fit.return_period(fit.return_level(50)), 50.0) < 1e-9);
  CHECK(error(fit.exceedance_probability(0.2, 3), own.exceedance_probability(std::log(0.2), 3)) <
        1e-6);
  CHECK(fit.exceedance_probability(0, 3) == 0);
  CHECK(fit.return_period(-1) == inf);
  CHECK(error(fitted_medians(fit)[3], std::exp(fitted_medians(own)[3])) < 1e-6);
  CHECK(error(quantile_points(fit, 0).back().observed,
              std::exp(quantile_points(own, 0).back().observed)) < 1e-6);
  CHECK(fit.model().data()[3] == flows[3]);
  std::mt19937_64 same = rng;
  CHECK(error(fit.simulate(rng)[20], std::exp(own.simulate(same)[20])) < 1e-6);
  CHECK_THAT(quantities::growth_percent("time", 10)(fit),
             near(100 * std::expm1(-10 * own["mu1"]), 1e-5));
}

TEST_CASE_METHOD(low_flows, "a logarithmic likelihood is a density of the data themselves") {
  const mle_fit fit = fit_mle(flows, logarithmic);
  // The last term is the slope of the last block's conditional cdf, on the data's scale.
  const std::vector<double> before(flows.begin(), flows.end() - 1);
  const fitted_model earlier(gev_model(before, logarithmic), fit.parameters());
  const double h = 1e-5 * flows.back();
  const double density = (earlier.exceedance_probability(flows.back() + h, 1) -
                          earlier.exceedance_probability(flows.back() - h, 1)) /
                         (2 * h);
  const std::vector<double> terms = fit.log_likelihood_terms();
  CHECK_THAT(terms.back(), near(std::log(density), 1e-7));
  CHECK_THAT(std::accumulate(terms.begin(), terms.end(), 0.0), near(fit.log_likelihood(), 1e-9));
  CHECK_THAT(fitted_model(fit.model(), fit.parameters()).log_likelihood(),
             near(fit.log_likelihood(), 1e-9));

  const double jacobian = fit.log_likelihood() - fit_mle(logs, plain).log_likelihood();
  std::mt19937_64 same = rng;  // so that the two runs differ only by rounding
  const posterior p = sample_posterior(flows, logarithmic, rng, {.draws = 2000});
  const posterior own = sample_posterior(logs, plain, same, {.draws = 2000});
  CHECK_THAT(log_evidence(p).value - log_evidence(own).value, near(jacobian, 0.1));
  CHECK_THAT(waic(p).value - waic(own).value, near(-2 * jacobian, 0.5));
  CHECK(error(p.predictive_return_level(100), std::exp(own.predictive_return_level(100))) < 0.03);
  const predictive_paths future = predict(p, 2, rng);
  CHECK(future.paths().minCoeff() > 0);
  const auto [level, mcse] = future.forecast_quantile(1);
  CHECK_THAT(level, near(p.predictive_quantile(), 5 * mcse));
}

TEST_CASE_METHOD(low_flows, "logarithms go with censoring, rounding and the bootstrap") {
  flows[4] = 0;
  CHECK_ERROR(std::invalid_argument, gev_model(flows, logarithmic),
              "series[4] is 0, which has no logarithm: censor below a positive limit");
  CHECK_ERROR(std::invalid_argument, gev_model(censor(flows, {.below = 0}), logarithmic),
              "at most 0");
  logs[4] = -100;
  const mle_fit fit = fit_mle(censor(flows, {.below = 0.2}), logarithmic);
  const mle_fit own = fit_mle(censor(logs, {.below = std::log(0.2)}), plain);
  CHECK(error(fit.return_level(10), std::exp(own.return_level(10))) < 1e-6);

  // A replicate is rounded in steps of the values, and not of their logs.
  const mle_fit rounded =
      fit_mle(censor(flows, {.resolution = 0.01}), {.kind = extremes::minima, .logarithmic = true});
  for (const censored_block& block : detail::simulate_as_recorded(rounded, rng).bounds) {
    if (block.is_bounded())
      CHECK_THAT(std::exp(-block.lower()) - std::exp(-block.upper()), near(0.01, 1e-9));
  }
  const interval range =
      bootstrap_interval(bootstrap(fit, rng, {.replicates = 40}), quantities::return_level(10));
  CHECK((range.lower > 0 && range.contains(fit.return_level(10))));
}

TEST_CASE_METHOD(low_flows, "logarithms refuse growth and a threshold") {
  CHECK_ERROR(std::invalid_argument, gev_model(flows, {.growth = {flows}, .logarithmic = true}),
              "no meaning");
  CHECK_ERROR(std::invalid_argument, gev_model(flows, {.threshold = 1, .logarithmic = true}),
              "not offered");
  CHECK_ERROR(
      std::invalid_argument,
      likelihood_ratio_test(fit_mle(flows, m1(extremes::minima)), fit_mle(flows, logarithmic)),
      "series differ");
}

TEST_CASE_METHOD(low_flows, "a distant covariate is refused with its cure, which is an origin") {
  std::vector<double> anomaly(71);
  for (std::size_t t = 0; t < anomaly.size(); ++t) anomaly[t] = 0.001 * double(t);
  const std::vector<double> kelvin = affine(anomaly, 1, 288);
  CHECK_ERROR(std::domain_error, fit_mle(flows, {.growth = {kelvin, {"k"}}}),
              "`.origins = {{\"k\", 288}}`");
  const mle_fit moved = fit_mle(flows, {.growth = {kelvin, {"k"}}, .origins = {{"k", 288}}});
  const mle_fit own = fit_mle(flows, {.growth = {anomaly, {"k"}}});
  CHECK(error(moved["mu0"], own["mu0"]) < 1e-6);
  CHECK(error(moved.at({{"k", 288.1}}).return_level(100), own.at({{"k", 0.1}}).return_level(100)) <
        1e-6);
  CHECK_ERROR(std::invalid_argument, gev_model(flows, {.origins = {{"k", 1}}}), "no covariate 'k'");
}

TEST_CASE("under growth, neither a trend's size nor its finding depends on the covariate's zero") {
  auto rng = seeded();
  auto y = simulate(markov_gev{gev_distribution{100, 10, 0.1}, bivariate_logistic{1}}, 80, rng);
  std::vector<double> anomaly;
  for (int t = 0; t < 80; ++t) {
    anomaly.push_back(0.5 * (t * 7 % 5));
    y[t] = (y[t] + 0.8 * t) * std::exp(0.15 * anomaly.back());
  }
  for (const double zero : {0.0, 15.0, 288.0}) {
    CAPTURE(zero);
    const std::vector<double> x = affine(anomaly, 1, zero);
    const mle_fit fit = fit_mle(y, {.trend = true, .growth = {x, {"k"}}}).at({{"k", zero + 1}});
    CHECK(error(quantities::trend()(fit), fit.return_level(100, 81) - fit.return_level(100, 80)) <
          1e-6);
    const std::vector<finding> found = fit_mle(y, {.growth = {x, {"k"}}}).findings();
    REQUIRE(!found.empty());
    CHECK(found.front().code == "trend");
  }
}
