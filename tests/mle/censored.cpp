#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

// A trend and a covariate, with every kind of block.
gev_model mixed_model(model_options options, std::mt19937_64& rng) {
  auto y = simulate(drifting_chain(0.05, 0.6, 0.02), 70, rng);
  y[30] = y[31] = y[50] = missing;
  auto blocks = censor(y, {.below = 9.5, .above = 17});
  for (int t = 60; t < 70; ++t) blocks[t] = censored_block::between(y[t] - 0.7, y[t] + 0.2);
  std::vector<double> x(80);
  for (double& value : x) value = uniform(rng, 100, 101);
  x[30] = missing;
  options.trend = true;
  options.scale = {x, {"x"}};
  return gev_model(blocks, options);
}

}  // namespace

TEST_CASE("fits to censored series match the reference") {
  for (const row& r : read_table(source_path("tests/reference/censored.csv"))) {
    CAPTURE(r.at("file"), r.at("model"));
    const auto kind = r.at("file").ends_with("_min.csv") ? extremes::minima : extremes::maxima;
    const mle_fit fit =
        fit_mle(read_blocks(r.at("file")), r.at("model") == "M1" ? m1(kind) : m3(kind));
    CHECK(fit.model().censored() == std::stoi(r.at("censored")));
    CHECK_THAT(fit.log_likelihood(), near(std::stod(r.at("log_likelihood")), 1e-5));
    CHECK_THAT(fit.fitted_model::log_likelihood(), near(fit.log_likelihood(), 1e-8));
    for (const std::string& name : fit.model().names())
      CHECK(error(fit[name], std::stod(r.at(name)), 1) < 1e-4);
  }
}

TEST_CASE("the objective of a censored series has the gradient of its likelihood") {
  auto rng = seeded();
  model_options exact = m3();
  exact.gaps = gap_rule::exact;
  model_options held = m3<bivariate_husler_reiss>(extremes::minima);
  held.fixed = {{"mu1", -0.02}, {"xi", -0.1}};
  for (const model_options& options : {m1(), m3(), m3<bivariate_gaussian>(), exact, held}) {
    const gev_model model = mixed_model(options, rng);
    CAPTURE(model);
    const objective f(model);
    Eigen::VectorXd x = f.start();
    for (double& value : x) value += uniform(rng, -0.03, 0.03);
    Eigen::VectorXd gradient(f.size());
    const fitted_model at(model, f.parameters(x));
    CHECK_THAT(f(x, gradient), near(at.log_likelihood(), 1e-8));
    CHECK_THAT(f(x), near(at.log_likelihood(), 1e-8));
    for (Eigen::Index i = 0; i < f.size(); ++i) {
      const auto along = [&](double h) { return f(x + h * Eigen::VectorXd::Unit(f.size(), i)); };
      CHECK(error(gradient[i], slope(along, 0, 1e-3), 10) < 1e-6);
    }
    for (const double awkward : {-800.0, -40.0, -6.0, 6.0, 40.0, 800.0, 1e300}) {
      for (Eigen::Index i = 0; i < f.size(); ++i) {
        CHECK(f(x + awkward * Eigen::VectorXd::Unit(f.size(), i), gradient) < 0);
        CHECK(gradient.allFinite());
      }
    }
  }
}

TEST_CASE("a fine resolution gives the fit of the exact values, in any units") {
  const auto y = read_series("portpirie.csv");
  const mle_fit exact = fit_mle(read_series("venice.csv"), m4());
  const mle_fit fine = fit_mle(censor(read_series("venice.csv"), {.resolution = 1e-7}), m4());
  for (const std::string& name : exact.model().names()) {
    CHECK(error(fine[name], exact[name], 1) < 1e-5);
    CHECK(error(fine.standard_error(name), exact.standard_error(name)) < 0.01);
  }
  const auto level = [&](double factor, double shift) {
    const censoring rule{.below = 3.8 * factor + shift, .resolution = 0.01 * factor};
    return (fit_mle(censor(affine(y, factor, shift), rule), m2()).return_level(100) - shift) /
           factor;
  };
  CHECK_THAT(level(1e6, 1e9), near(level(1, 0), 1e-6));
}

TEST_CASE("coarsely rounded series are fitted as intervals") {
  auto rng = seeded();
  int failed = 0;
  double alpha = 0;
  constexpr int series = 40;
  for (int i = 0; i < series; ++i) {
    auto y = simulate(drifting_chain(0, 0.4), 100, rng);
    for (double& value : y) value = 2 * std::round(value / 2);
    const mle_fit fit = fit_mle(censor(y, {.resolution = 2}), m3());
    failed += fit.converged() ? 0 : 1;
    alpha += fit.converged() ? fit["alpha"] : 0;
  }
  CHECK(failed <= 2);
  CHECK_THAT(alpha / (series - failed), near(0.4, 0.06));
}

TEST_CASE("intervals, tests, posteriors and forecasts agree on a censored series") {
  auto rng = seeded();
  auto blocks = read_blocks("dry_years_min.csv");
  blocks.back() = censored_block::below(0);
  const mle_fit fit = fit_mle(blocks, m3(extremes::minima));
  CHECK_ERROR(std::invalid_argument, fit.next_block(), "censored block: use `forecast`");
  CHECK_THAT(fit.exceedance_probability(fit.next_quantile(0.8), 1), near(0.2, 1e-9));

  const interval profile = profile_interval(fit, "alpha");
  for (const double end : {profile.lower, profile.upper}) {
    model_options held = fit.model().options();
    held.fixed = {{"alpha", end}};
    CHECK_THAT(likelihood_ratio_test(fit_mle(blocks, held), fit).p_value, near(0.05, 1e-4));
  }
  const bootstrap_fits refits = bootstrap(fit, rng, {.replicates = 60});
  const interval simulated = bootstrap_interval(refits, quantities::next_quantile(0.5));
  CHECK(refits.failed < 4);
  CHECK((simulated.lower < simulated.estimate && simulated.estimate < simulated.upper));
  CHECK(dependence_test(fit, rng, {.replicates = 39}).p_value < 0.1);

  const dependence_average average = average_dependence(blocks, m1(extremes::minima), rng,
                                                        {.sampler = {.draws = 500, .warmup = 300}});
  CHECK(average.parts().size() == 3);
  CHECK_THAT(average.warnings().front(), says("censored blocks are not offered at order 2"));
  const posterior& p = average.parts()[1].posterior;
  CHECK_THAT(p.summary("alpha").q50, near(fit["alpha"], fit.standard_error("alpha")));
  CHECK_THAT(waic(p).value, near(dic(p).value, 3));
  const auto [level, spread] = predict(average, 1, rng, {.paths = 8000}).forecast_quantile(1, 0.7);
  CHECK_THAT(level, near(average.predictive_quantile(0.7), 4 * spread));
}

TEST_CASE("a replicate is censored and rounded as the real series was") {
  auto rng = seeded();
  const mle_fit historic = fit_mle(read_blocks("historic_floods.csv"), m1());
  for (int i = 0; i < 20; ++i) {
    const auto replicate = detail::simulate_as_recorded(historic, rng);
    for (std::size_t t = 0; t < replicate.size(); ++t) {
      const censored_block block = replicate[t];
      CHECK((t < 40 ? block == censored_block::below(1500) || block.value() > 1500
                    : block.is_exact()));
    }
  }
  const censoring rule{.below = 100, .above = 150, .resolution = 1};
  const auto rounded = detail::simulate_as_recorded(
      fit_mle(censor(read_series("venice.csv"), rule), m1(extremes::minima)), rng);
  for (const censored_block& negated : rounded.bounds) {
    const censored_block block = -negated;
    CHECK((block == censored_block::below(100.5) || block == censored_block::above(149.5) ||
           (block.lower() == std::floor(block.upper()) - 0.5 && block.lower() > 100 &&
            block.upper() < 150)));
  }
}

TEST_CASE("censored series that say too little are refused or get a status") {
  const std::vector all_alike(30, censored_block::below(5));
  CHECK_ERROR(std::invalid_argument, gev_model(all_alike), "censored alike");
  // Two classes give one probability, which cannot decide three parameters.
  std::vector two_classes = all_alike;
  for (int t = 0; t < 30; t += 3) two_classes[t] = censored_block::between(5, 6);
  CHECK_FALSE(fit_mle(two_classes).converged());
  const auto blocks = read_blocks("overflowing_gauge.csv");
  CHECK_ERROR(std::invalid_argument, gev_model(blocks, m3<bivariate_logistic, 2>()), "order 2");
  CHECK_ERROR(std::invalid_argument,
              likelihood_ratio_test(fit_mle(gev_model(blocks).data(), m1()), fit_mle(blocks, m3())),
              "series differ");
}

TEST_CASE("the sampler's coarser mesh leaves the log-likelihood good to a thousandth") {
  auto rng = seeded();
  auto blocks = censor(simulate(drifting_chain(0.1, 0.6, 0.005), 200, rng), {});
  for (int t = 0; t < 150; ++t)
    blocks[t] = blocks[t].value() < 16 ? censored_block::below(16) : blocks[t];
  blocks[170] = blocks[171] = missing;
  for (model_options options : {m4(), m4<bivariate_gaussian>()}) {
    options.gaps = gap_rule::exact;
    const posterior p =
        sample_posterior(blocks, options, rng, {.chains = 2, .draws = 60, .warmup = 100});
    double worst = 0;
    p.for_each_draw([&](Eigen::Index i, const fitted_model& m) {
      worst = greater_of(worst, std::abs(m.log_likelihood() - p.log_likelihood()[i]));
    });
    CHECK(worst < 1e-3);
  }
}

TEST_CASE("a profile search ends early on an endless ridge, and says where it gave up") {
  std::vector<double> flows(32, 0);
  for (const auto& [t, flow] : {std::pair{11, 0.12}, {12, 0.31}, {13, 0.2}, {14, 0.07}, {22, 0.05}})
    flows[t] = flow;
  const mle_fit dry = fit_mle(censor(flows, {.below = 0}), m3(extremes::minima));
  int calls = 0;
  const interval level = profile_interval(dry, [&](const fitted_model& m) {
    ++calls;
    return m.return_level(100);
  });
  CHECK(level.lower == -inf);
  CHECK_THAT(level.upper, near(-0.0988008, 1e-6));
  CHECK(calls < 1000);  // following the ridge to the limit of steps takes ten thousand

  // Blocks that barely move, beside a wide margin, cannot rule out complete dependence.
  std::vector<double> y(12);
  for (std::size_t t = 0; t < y.size(); ++t)
    y[t] = std::sin(0.3 * static_cast<double>(t)) + 0.02 * static_cast<double>(t % 3);
  model_options gumbel = m3();
  gumbel.fixed = {{"xi", 0}};
  const interval alpha = profile_interval(fit_mle(censor(y, {.below = 0}), gumbel), "alpha", 0.999);
  CHECK((std::isnan(alpha.lower) && alpha.upper > alpha.estimate));
  CHECK_THAT(alpha.note, says("nearly complete dependence"));
}

TEST_CASE("searches follow the narrow valley at a large shape, in a river that is mostly dry") {
  std::vector<double> flows(40, 0.0);
  for (const auto& [year, flow] :
       {std::pair{5, 0.21}, {6, 0.64}, {7, 0.77}, {8, 0.33}, {20, 0.09}, {21, 0.18}, {22, 0.11}})
    flows.at(year) = flow;
  const auto blocks = censor(flows, {.below = 0});
  const mle_fit fit = fit_mle(blocks, m3(extremes::minima));
  REQUIRE(fit.converged());
  const double upper = profile_interval(fit, "xi").upper;
  REQUIRE((upper > 1 && upper < 10));
  model_options held = m3(extremes::minima);
  held.fixed["xi"] = upper;
  CHECK_THAT(2 * (fit.log_likelihood() - fit_mle(blocks, held).log_likelihood()),
             near(3.841459, 1e-4));
  CHECK(std::isfinite(profile_interval(fit, quantities::return_level(100)).lower));

  const gev_model trending(blocks, m4(extremes::minima));
  const detail::working_likelihood f(trending);
  const Eigen::VectorXd w = f.start(0.3);
  const detail::anchored_coordinates anchored(f.form(), w);
  const detail::smooth_function of_w = std::cref(f);
  const detail::smooth_function of_v = anchored.wrap(of_w);
  Eigen::VectorXd v = anchored.from_working(w);
  CHECK((anchored.to_working(v) - w).norm() < 1e-12);
  v[3] = 1.5;  // the shape
  Eigen::VectorXd gradient(5);
  Eigen::VectorXd unused(5);
  of_v(v, gradient);
  for (Eigen::Index j = 0; j < 5; ++j) {
    const auto moved = [&](double h) { return of_v(v + h * Eigen::VectorXd::Unit(5, j), unused); };
    CHECK(error(gradient[j], slope(moved, 0), 10) < 1e-5);
  }
}

TEST_CASE("an end that comes from the unbounded likelihood of large shapes has a note") {
  std::vector<double> flows(32, 0.0);
  for (const auto& [year, flow] :
       {std::pair{11, 0.13}, {12, 0.3}, {13, 0.2}, {14, 0.07}, {22, 0.05}})
    flows.at(year) = flow;
  const mle_fit fit = fit_mle(censor(flows, {.below = 0}), m3(extremes::minima));
  // Near the fit, independence is rejected. Only a shape of about 8 or more allows it.
  REQUIRE(dependence_test(fit).p_value < 0.01);
  const interval alpha = profile_interval(fit, "alpha");
  const bool is_local = alpha.upper < 0.9;
  CHECK((is_local || alpha.note.find("higher elsewhere") != std::string::npos ||
         alpha.note.find("large shape") != std::string::npos));
}
