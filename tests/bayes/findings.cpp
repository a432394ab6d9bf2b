#include <sstream>

#include "support/catch.hpp"
#include "support/faults.hpp"

using namespace gevchain;
using namespace testing;

namespace {

const model_average_options hasty_average{.sampler = {.draws = 500, .warmup = 300}};

std::string codes_of(const std::vector<finding>& findings) {
  std::string codes;
  for (const finding& f : findings) codes.append(codes.empty() ? "" : " ").append(f.code);
  return codes;
}

}  // namespace

TEST_CASE("the persistence of a chain is that of a long simulated path") {
  for (const double rho : {-0.5, 0.3, 0.98})
    CHECK_THAT(detail::score_correlation(markov<bivariate_gaussian>().with(0, rho)),
               near(rho, 5e-4));
  auto rng = seeded();
  const markov_gev chain{gev_distribution{0, 1, 0}, bivariate_logistic{0.5}};
  std::vector<double> u = simulate(chain, 100'000, rng);
  for (double& value : u) value = cdf(chain.margin(0), value);
  CHECK_THAT(residual_correlations(u, 1).at(0),
             near(detail::score_correlation(markov().with(0, 0.5)), 0.01));
  // The variance of an AR(2)'s mean is 1 / (1 - a1 - a2)^2 times that of its innovations.
  const any_dependence second = markov<bivariate_gaussian, 2>().with(0, 0.6).with(1, 0.3);
  CHECK_THAT(detail::blocks_per_independent(second),
             near((1 - 0.36) * (1 - 0.09) / std::pow(1 - 0.6 * 0.7 - 0.3, 2), 0.01));
}

TEST_CASE("the residuals' autocorrelations are those of their normal scores") {
  // R: acf(qnorm(c(.1, .7, .4, .95, .2, .5)), 2)
  const std::vector r = residual_correlations({0.1, 0.7, 0.4, 0.95, 0.2, 0.5}, 6);
  CHECK_THAT(r[0], near(-0.4769712, 1e-6));
  CHECK_THAT(r[1], near(0.2683876, 1e-6));
  CHECK(std::isnan(r[5]));
}

TEST_CASE("each finding mostly catches its own fault") {
  auto rng = seeded();
  for (const fault& f : faults()) {
    CAPTURE(f.name);
    int caught = 0;
    for (int k = 0; k < 16; ++k) {
      const std::vector<double> y = f.make(rng);
      const auto findings = f.code == "memory" || f.code == "shape"
                                ? fit_mle(y, m4()).findings()
                                : sample_posterior(y, m3(), rng, hasty_average.sampler).findings();
      caught += has(findings, f.code) ? 1 : 0;
    }
    CHECK(caught >= 8);
  }
}

TEST_CASE("each false assumption is mostly found, and seldom blamed on something else") {
  auto rng = seeded();
  for (const fault& f : false_assumptions()) {
    CAPTURE(f.name);
    model_options options = f.margins;
    options.trend = f.allows_trend;
    int caught = 0;
    int misnamed = 0;
    for (int k = 0; k < 40; ++k) {
      const std::vector<double> y = f.make(rng);
      const auto findings =
          f.code == "sign" ? sample_posterior(y, options, rng, hasty_average.sampler).findings()
                           : fit_mle(y, options).findings();
      caught += has(findings, f.code) ? 1 : 0;
      misnamed += findings.empty() || has(findings, f.code) ? 0 : 1;
    }
    CHECK(caught >= 12);  // the weakest, for floods that double, has a power of about a half
    CHECK(misnamed < caught);
  }
}

TEST_CASE("a long censored history is not taken for memory, and has no trend by default") {
  auto rng = seeded();
  int found = 0;
  std::vector<censored_block> blocks;
  for (int k = 0; k < 40; ++k) {
    const auto y = simulate(drifting_chain(0.1, 1), 405, rng);
    blocks.assign(y.begin(), y.end());
    for (int t = 0; t < 350; ++t) blocks[t] = y[t] > 22 ? blocks[t] : censored_block::below(22);
    found += has(fit_mle(blocks).findings(), "memory") ? 1 : 0;
  }
  CHECK(found <= 5);  // the test's own level is 6.5%
  const model_average_options options{.dependence = {any_dependence()},
                                      .sampler = hasty_average.sampler};
  CHECK(average_models(blocks, rng, options).probability_of_trend() == 0);
  CHECK(average_models(blocks, m2(), rng, options).parts().size() == 2);
}

TEST_CASE("an average gives its answer with and without a trend, however light either is") {
  auto rng = seeded();
  const auto y = affine(simulate(drifting_chain(0, 1, 0.1), 600, rng), -1);
  const model_average_options options{.dependence = {any_dependence()},
                                      .sampler = hasty_average.sampler};
  const dependence_average all = average_models(y, {.kind = extremes::minima}, rng, options);
  const dependence_average steady = all.without_trend().value_or(all);
  CHECK(steady.probability_of_trend() == 0);
  CHECK_THAT(steady.summary("mu0").mean, near(fit_mle(y, m1(extremes::minima))["mu0"], 0.5));
  CHECK(credible_interval(all.with_trend().value_or(steady), quantities::trend(), 0.999)
            .contains(-0.1));
  CHECK_FALSE(steady.with_trend());
}

TEST_CASE("series that the model describes seldom have a finding") {
  auto rng = seeded();
  int of_fits = 0;
  int of_posteriors = 0;
  for (int k = 0; k < 300; ++k) {
    const auto y =
        simulate(drifting_chain(uniform(rng, -0.3, 0.3), uniform(rng, 0.6, 1)), 25 + k / 3, rng);
    of_fits += fit_mle(y, m3()).findings().empty() ? 0 : 1;
    const posterior p = sample_posterior(y, m3(), rng, {.chains = 1, .draws = 1000, .warmup = 300});
    of_posteriors += p.findings().empty() ? 0 : 1;
  }
  CHECK(of_fits < 30);
  CHECK(of_posteriors < 30);
}

TEST_CASE("the Nile has long memory, and Venice and Port Pirie have no finding") {
  auto rng = seeded();
  const gev_model nile(read_series("nile_min.csv"), m4(extremes::minima));
  CHECK(codes_of(fit_mle(nile).findings()) == "memory");
  CHECK(codes_of(average_models(nile, rng, hasty_average).findings()) == "memory");
  for (const char* name : {"venice.csv", "portpirie.csv"})
    CHECK(average_models(read_series(name), rng, hasty_average).findings().empty());
  CHECK(codes_of(fit_mle(read_series("venice.csv")).findings()) == "trend");
  CHECK_THAT(fit_mle(read_series("nile_min.csv"), m2(extremes::minima)).findings().at(0).message,
             says("allow for dependence"));
}

TEST_CASE("a finding on the prior is said once, and needs no maximum of the likelihood") {
  auto rng = seeded();
  std::vector<double> low_flows(40);
  for (double& flow : low_flows) flow = std::pow(-std::log(uniform(rng, 0, 1)), 1.5);
  // Shifted, they have both signs, and so the finding `sign` does not take the prior's place.
  const gev_model model(affine(low_flows, 1, -1), m1(extremes::minima));
  REQUIRE_FALSE(fit_mle(model).converged());
  CHECK(codes_of(fit_mle(model).findings()) == "shape");
  for (const dependence_average& average :
       {average_models(model, rng, hasty_average),
        average_dependence(model, rng, {.sampler = hasty_average.sampler})}) {
    REQUIRE(codes_of(average.findings()) == "prior");
    const std::string message = average.findings()[0].message;
    CHECK_THAT(message, says("pile up at its bound of -1"));
    std::ostringstream out;
    out << average;
    CHECK_THAT(out.str(), says("Finding (prior): " + message));
    CHECK(out.str().find(message) == out.str().rfind(message));
  }

  // A narrow prior decides the answer even where it agrees with the data.
  const gev_model sea(read_series("portpirie.csv"));
  prior narrow = default_prior(sea);
  narrow["xi"] = normal_prior(-0.05, 0.01);
  CHECK_THAT(sample_posterior(sea, narrow, rng).findings().at(0).message, says("next to no say"));
  narrow = default_prior(sea);
  narrow["sigma"] = lognormal_prior(std::log(0.4), 0.1);
  CHECK_THAT(sample_posterior(sea, narrow, rng).findings().at(0).message,
             says("prior on sigma overrules"));
}

TEST_CASE("findings follow a change of units, and pass gaps, censoring and thresholds") {
  auto rng = seeded();
  for (const fault& f : faults()) {
    CAPTURE(f.name);
    std::vector<double> y = f.make(rng);
    y[7] = std::nan("");
    const std::string codes = codes_of(fit_mle(y, m4()).findings());
    CHECK(codes_of(fit_mle(affine(y, -1e3, 5e4), m4(extremes::minima)).findings()) == codes);
  }
  auto y = faults().at(1).make(rng);
  y[7] = std::nan("");
  CHECK(has(fit_mle(censor(y, {.below = 8.5}), {.dependence = markov(), .gaps = gap_rule::exact})
                .findings(),
            "memory"));
  CHECK(has(fit_mle(censor(faults().at(0).make(rng), {.resolution = 0.01})).findings(), "sorted"));
  const auto days = simulate(drifting_chain(0.1, 0.6), 8000, rng);
  CHECK(fit_mle(days, {.dependence = markov(), .threshold = 17}).findings().empty());
}

TEST_CASE("an average of listed models has just those, and gives its answer without dependence") {
  auto rng = seeded();
  const auto y = simulate(drifting_chain(0, 0.6, 0.02), 80, rng);
  const quantity level = quantities::return_level(100);
  const auto only = average_models(std::vector{gev_model(y)}, rng);
  const draw_summary own = sample_posterior(gev_model(y), rng).summary(level);
  CHECK_THAT(only.summary(level).mean, near(own.mean, 7 * own.mcse_mean));

  const auto pair =
      average_models(std::vector{gev_model(y, m4()), gev_model(y, m1())}, rng, hasty_average);
  CHECK(pair.parts()[0].name == "logistic with a trend");
  CHECK(pair.probability_of_trend() == pair.probability_of_dependence());
  CHECK_FALSE(pair.without_dependence());
  const auto all = average_models(y, rng, hasty_average);
  const dependence_average plain = all.without_dependence().value_or(all);
  CHECK(plain.probability_of_dependence() == 0);
  CHECK_THAT(plain.probability_of_trend(), near(all.probability_of_trend(), 1e-12));

  const auto refusal = [&](const std::vector<gev_model>& models, const model_average_options& o) {
    return message_of<std::invalid_argument>([&] { average_models(models, rng, o); });
  };
  CHECK_THAT(refusal({gev_model(y), gev_model(affine(y, 2), m2())}, {}),
             says("differ in their series"));
  CHECK_THAT(refusal({gev_model(y)}, {.trend_probability = 1}), says("already gives"));
  CHECK_THAT(refusal({}, {}), says("number of parts"));
}

TEST_CASE("the plots of a posterior agree with those of its fit, where the data are many") {
  auto rng = seeded();
  const gev_model model(affine(simulate(drifting_chain(-0.1, 0.8, 0.002), 1000, rng), -1),
                        m4(extremes::minima));
  const mle_fit fit = fit_mle(model);
  const posterior p = sample_posterior(model, rng, hasty_average.sampler);
  for (const int t : {0, 500, 999}) {
    CHECK_THAT(fitted_medians(p)[t], near(fitted_medians(fit)[t], 0.05));
    CHECK_THAT(residuals(p)[t], near(residuals(fit)[t], 0.02));
    CHECK_THAT(residual_points(p)[t].observed, near(residual_points(fit)[t].observed, 0.5));
    CHECK_THAT(quantile_points(p, 999)[t].observed,
               near(quantile_points(fit, 999)[t].observed, 0.15));
    CHECK_THAT(quantile_points(p, 999)[t].expected,
               near(quantile_points(fit, 999)[t].expected, 0.4));
  }
}
