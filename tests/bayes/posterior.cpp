#include <Eigen/LU>

#include "support/calibration.hpp"
#include "support/catch.hpp"

using namespace gevchain;
using namespace testing;

namespace {

void check_posteriors(const std::string& table, int digits, bool redistributable) {
  std::optional<posterior> result;
  std::string current;
  for (const row& r : read_table(source_path("tests/reference/" + table))) {
    const std::string& file = r.at("file");
    if (is_shipped(file) != redistributable) continue;
    if (!available(file)) return;
    if (const std::string run = file + r.at("model"); run != std::exchange(current, run)) {
      auto rng = seeded();
      result = sample_posterior(model_of(r), paper_prior(model_of(r)), rng, {.draws = 25000});
      CHECK(result->converged());
      CHECK(result->warnings().empty());
    }
    const std::string& name = r.at("quantity");
    const Eigen::MatrixXd x = name == "deviance" ? Eigen::MatrixXd(-2 * result->log_likelihood())
                              : name == "next_quantile" ? result->draws(quantities::next_quantile())
                                                        : result->draws(name);
    for (const auto& [level, points] :
         {std::pair{"2.5", 0.7}, {"5", 1.0}, {"50", 2.0}, {"95", 1.0}, {"97.5", 0.7}}) {
      CAPTURE(current, name, level);
      // For a lake level near 183 m, rounding to five digits spans several points of share.
      const double reference = std::stod(r.at(std::string("q") + level));
      const double rounding =
          5 * std::pow(10, std::floor(std::log10(std::abs(reference))) - digits);
      CHECK(100 * share_below(x, reference - rounding) < std::stod(level) + points);
      CHECK(100 * share_below(x, reference + rounding) > std::stod(level) - points);
    }
  }
  CHECK(result.has_value());
}

}  // namespace

TEST_CASE("posteriors match rstan on the example series") {
  check_posteriors("posterior.csv", 5, true);
}

TEST_CASE("posteriors match rstan on the shared series, the ridge included") {
  check_posteriors("posterior.csv", 5, false);
}

TEST_CASE("a posterior with a ridge matches a long run on evd's densities") {
  check_posteriors("twins/posterior.csv", 8, true);
}

TEST_CASE("the posterior is calibrated") {
  auto rng = seeded();
  std::array<std::vector<double>, 7> ranks;
  for (int i = 0; i < 300; ++i) {
    const auto one = calibration_ranks(rng, 30, 400);
    for (std::size_t k = 0; k < one.size(); ++k) ranks.at(k).push_back(one.at(k));
  }
  for (std::size_t k = 0; k < ranks.size(); ++k) {
    CAPTURE(calibrated.at(k));
    CHECK(uniformity_p_value(ranks.at(k)) > 1e-4);
  }
}

TEST_CASE("the log posterior is prior times likelihood times Jacobian, with its gradient") {
  auto rng = seeded();
  const covariates x{Eigen::MatrixXd::NullaryExpr(80, 1, [&] { return uniform(rng, -1, 1); })};
  const model_options everywhere{
      .trend = true, .dependence = markov(), .location = x, .scale = x, .shape = x};
  const model_options in_location{.trend = true, .dependence = markov(), .location = x};
  const marginal_prior of_trend = cauchy_prior(0.002, 0.004);
  // A short tail has coordinates of its own, and so has a lone slope with a Cauchy prior.
  for (const auto& [is_short, options] :
       {std::pair{false, everywhere}, {true, in_location}, {false, m4()}, {true, m4()}}) {
    const auto y = simulate(drifting_chain(is_short ? -0.7 : 0.1, 0.4), 80, rng);
    const gev_model model(y, options);
    const Eigen::Index size = model.free_parameters();
    const auto own = [](const Eigen::VectorXd& p) { return -p.squaredNorm() / 50; };
    log_posterior f(model, {.marginals = {{"alpha", normal_prior(0.5, 0.2)},
                                          {"mu1", of_trend},
                                          {"xi", {.lower = is_short ? -1 : -0.4, .upper = 0.7}}},
                            .joint = own});
    std::vector<double> constants;
    for (int trial = 0; trial < 3; ++trial) {
      const Eigen::VectorXd z =
          Eigen::VectorXd::NullaryExpr(size, [&] { return uniform(rng, -0.05, 0.05); });
      Eigen::VectorXd gradient(size);
      Eigen::MatrixXd jacobian(size, size);
      const double value = f(z, gradient);
      for (Eigen::Index j = 0; j < size; ++j) {
        const auto moved = [&](double h) {
          return Eigen::VectorXd(z + h * Eigen::VectorXd::Unit(size, j));
        };
        CHECK(error(gradient[j], slope([&](double h) { return f(moved(h)); }, 0), 10) < 1e-6);
        for (Eigen::Index i = 0; i < size; ++i)
          jacobian(i, j) = slope([&](double h) { return f.parameters(moved(h))[i]; }, 0);
      }
      const fitted_model at(model, f.parameters(z));
      constants.push_back(value - log_likelihood(at.chain(), y) - own(at.parameters()) -
                          of_trend(at["mu1"]) + std::pow((at["alpha"] - 0.5) / 0.2, 2) / 2 -
                          std::log(std::abs(jacobian.determinant())));
      CHECK_THAT(constants.back(), near(constants.front(), 1e-7));
    }
  }
}

TEST_CASE("centuries below a historic level leave a posterior that is cheap to sample") {
  auto rng = seeded();
  const auto falling = [](std::size_t t) {
    return gev_distribution{220 - 0.46 * static_cast<double>(t), 17.0, 0.23};
  };
  const auto y = simulate(markov_gev{falling, bivariate_logistic{1.0}}, 400, rng);
  std::vector<censored_block> blocks(y.begin(), y.end());
  for (int t = 0; t < 345; ++t) blocks[t] = y[t] < 300 ? censored_block::below(300) : blocks[t];
  const gev_model model(blocks, m2());
  log_posterior f(model, default_prior(model));
  double calls = 0;
  const auto counted = [&](const Eigen::VectorXd& z) { return ++calls, f(z); };
  const mcmc_draws draws = sample(counted, f.start(), rng, {.draws = 1000, .threads = 1});
  for (Eigen::Index i = 0; i < f.size(); ++i) CHECK(calls / ess_bulk(draws.by_chain(i)) < 20);
}

TEST_CASE("the default prior follows a change of units, and the paper's warns that it does not") {
  const auto y = read_series("venice.csv");
  const auto run = [](const gev_model& model, bool paper) {
    auto rng = seeded();
    return sample_posterior(model, paper ? paper_prior(model) : default_prior(model), rng);
  };
  const posterior base = run(gev_model(y, m4()), false);
  const gev_model flows(
      affine(y, -1e3, -1e5),
      {.kind = extremes::minima, .trend = true, .dependence = markov(), .first_time = 1887});
  const posterior scaled = run(flows, false);
  CHECK(scaled.warnings().empty());
  const draw_summary q = base.summary(quantities::next_quantile());
  CHECK_THAT((scaled.summary(quantities::next_quantile()).mean + 1e5) / -1e3,
             near(q.mean, 6 * q.mcse_mean));
  CHECK_THAT(dic(scaled).value - 250 * std::log(1e3), near(dic(base).value, 0.3));
  CHECK_THAT(run(flows, true).warnings().at(0), says("the prior on mu0 overrules the data"));
}

TEST_CASE("a run that is too short, or was cancelled, says so") {
  auto rng = seeded();
  const gev_model model(read_series("portpirie.csv"), m3());
  const posterior brief = sample_posterior(model, rng, {.draws = 30});
  CHECK_FALSE(brief.converged());
  CHECK_THAT(brief.warnings().at(0), says("has not converged for mu0"));
  const posterior none =
      sample_posterior(model, rng, {.progress = [](double /*share*/) { return false; }});
  CHECK(none.cancelled());
  CHECK_ERROR(std::invalid_argument, none.summary("xi"), "cancelled before it kept a draw");
  CHECK_ERROR(std::invalid_argument, sample_posterior(model, prior{{{"mu1", {}}}}, rng),
              "no parameter 'mu1'");
}

TEST_CASE("the predictive quantile, DIC and WAIC follow their definitions") {
  auto rng = seeded();
  const gev_model model(affine(read_series("dover.csv"), -1), m4(extremes::minima));
  const posterior p = sample_posterior(model, rng, {.draws = 1000});
  const double level = p.predictive_quantile(0.99);
  CHECK_THAT(p.draws([&](const fitted_model& m) { return cdf(m.next_block(), -level); }).mean(),
             near(0.99, 1e-9));

  Eigen::ArrayXXd terms(4000, model.size());
  p.for_each_draw([&](Eigen::Index i, const fitted_model& m) {
    terms.row(i) =
        Eigen::ArrayXd::Map(log_likelihood_terms(m.chain(), model.maxima()).data(), model.size());
  });
  CHECK((terms.rowwise().sum().matrix() - p.log_likelihood())
            .cwiseAbs()
            .maxCoeff<Eigen::PropagateNaN>() < 1e-9);
  const double penalty = (terms.rowwise() - terms.colwise().mean()).square().sum() / 3999;
  CHECK_THAT(waic(p).effective_parameters, near(penalty, 1e-9));
  CHECK_THAT(waic(p).value, near(2 * (penalty - terms.exp().colwise().mean().log().sum()), 1e-9));

  // With much data the posterior is normal, and DIC is AIC.
  const gev_model large(simulate(drifting_chain(0.1, 0.6), 2000, rng), m3());
  const information_criterion d = dic(sample_posterior(large, rng, {.draws = 1000, .warmup = 200}));
  CHECK_THAT(d.effective_parameters, near(4, 0.3));
  CHECK_THAT(d.value, near(fit_mle(large).aic(), 0.6));
}

TEST_CASE("the posterior mixes with twenty parameters") {
  auto rng = seeded();
  const Eigen::MatrixXd x =
      Eigen::MatrixXd::NullaryExpr(200, 12, [&] { return uniform(rng, -1, 1); });
  const gev_model model(simulate(drifting_chain(0.1, 0.6, 0.01), 200, rng),
                        {.trend = true,
                         .dependence = markov(),
                         .location = {x},
                         .scale = {x.leftCols(2)},
                         .shape = {x.leftCols(1)}});
  const posterior p = sample_posterior(model, rng, {.draws = 2000});
  REQUIRE(p.names().size() == 20);
  CHECK(p.converged());
  CHECK_THAT(p.summary("alpha").mean, near(0.6, 4 * p.summary("alpha").sd));
}
