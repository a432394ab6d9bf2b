#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

model_options over(double threshold, model_options options = m3()) {
  options.threshold = threshold;
  return options;
}

// Of maxima, or for the sign -1 of minima. In so short a season the 2-year level lies near 22.
model_options season_beyond_22(double sign) {
  model_options options = over(sign * 22, m3(sign > 0 ? extremes::maxima : extremes::minima));
  options.days_per_year = 120;
  return options;
}

std::vector<double> daily_chain(std::mt19937_64& rng, double alpha, int days, double xi = 0.1) {
  return simulate(markov_gev{gev_distribution{10, 2, xi}, bivariate_logistic{alpha}}, days, rng);
}

}  // namespace

TEST_CASE("a threshold model's objective and posterior have their gradients and Jacobians") {
  auto rng = seeded();
  auto y = daily_chain(rng, 0.7, 9000);
  y[5] = y[3000] = missing;
  std::vector<double> by_year(y.size());
  for (std::size_t t = 0; t < y.size(); ++t) by_year[t] = std::cos(static_cast<int>(t) / 365);
  const model_options rich{.trend = true,
                           .dependence = markov(),
                           .scale = {by_year},
                           .shape = {by_year},
                           .threshold = 16};
  model_options held = over(16, m3<bivariate_husler_reiss>());
  held.fixed = {{"sigma", 2}};
  model_options gumbel = over(16, m3<bivariate_gaussian>());
  gumbel.fixed = {{"xi", 0}};
  for (const model_options& options : {over(16, m1()), over(16), rich, held, gumbel}) {
    const gev_model model(y, options);
    CAPTURE(model);
    const objective f(model);
    log_posterior density(model, default_prior(model));
    Eigen::VectorXd x = f.start();
    for (double& value : x) value += uniform(rng, -0.02, 0.02);
    Eigen::VectorXd gradient(f.size());
    Eigen::VectorXd posterior_gradient(f.size());
    const fitted_model at(model, f.parameters(x));
    CHECK(error(f(x, gradient), at.log_likelihood()) < 1e-11);
    CHECK((f.coordinates(at.parameters()) - x).norm() < 1e-10);
    density(x, posterior_gradient);
    const auto log_determinant = [&](const Eigen::VectorXd& point) {
      Eigen::MatrixXd jacobian(f.size(), f.size());
      for (Eigen::Index i = 0, k = 0; k < f.size(); ++i) {
        if (options.fixed.contains(model.name(i))) continue;
        for (Eigen::Index j = 0; j < f.size(); ++j) {
          const auto unit = Eigen::VectorXd::Unit(f.size(), j);
          jacobian(k, j) =
              slope([&](double h) { return f.parameters(point + h * unit)[i]; }, 0, 1e-3);
        }
        ++k;
      }
      // Gaussian elimination, which needs no pivots at these points.
      double sum = 0;
      for (Eigen::Index k = 0; k < f.size(); ++k) {
        sum += std::log(std::abs(jacobian(k, k)));
        for (Eigen::Index i = k + 1; i < f.size(); ++i)
          jacobian.row(i) -= jacobian(i, k) / jacobian(k, k) * jacobian.row(k);
      }
      return sum;
    };
    const Eigen::VectorXd other = x.array() + 0.2;
    CHECK_THAT(f.log_jacobian(other) - f.log_jacobian(x),
               near(log_determinant(other) - log_determinant(x), 1e-7));
    for (Eigen::Index i = 0; i < f.size(); ++i) {
      const Eigen::VectorXd unit = Eigen::VectorXd::Unit(f.size(), i);
      CHECK(error(gradient[i], slope([&](double h) { return f(x + h * unit); }, 0), 100) < 1e-6);
      CHECK(error(posterior_gradient[i], slope([&](double h) { return density(x + h * unit); }, 0),
                  100) < 1e-6);
      for (const double awkward : {-800.0, -40.0, 40.0, 800.0, 1e300}) {
        Eigen::VectorXd there(f.size());
        CHECK(f(x + awkward * unit, there) < 0);
        CHECK(there.allFinite());
      }
    }
  }
}

TEST_CASE("a threshold fit recovers its chain, whatever lies below the threshold") {
  auto rng = seeded();
  const gev_distribution margin{10, 2, 0.1};
  const auto y = daily_chain(rng, 0.6, 40'000);
  const mle_fit fit = fit_mle(y, over(17));
  const fitted_model truth(fit.model(), Eigen::VectorXd{{10, 2, 0.1, 0.6}});
  CHECK_THAT(truth.scale_at_threshold(), near(2.7, 1e-12));
  CHECK_THAT(truth.rate(), near(1 - cdf(margin, 17), 1e-12));
  for (const quantity& q : {quantities::rate(), quantities::scale_at_threshold(),
                            quantities::extremal_index(), quantities::return_level(100)})
    CHECK(profile_interval(fit, q, 0.999).contains(q(truth)));
  for (const char* name : {"mu0", "sigma"}) {
    const interval range = delta_interval(fit, name);
    CHECK(error(range.upper - range.lower, 2 * 1.959964 * fit.standard_error(name)) < 1e-5);
  }
  CHECK(check_clusters(fit).warning.empty());

  // The same days as minima in other units, with nothing known short of the threshold.
  std::vector<double> other = y;
  for (double& value : other) value = 50 - 1e3 * std::max(value, 17.0);
  const mle_fit minima = fit_mle(other, over(50 - 17e3, m3(extremes::minima)));
  CHECK(error(minima.return_level(100), 50 - 1e3 * fit.return_level(100)) < 1e-6);
  CHECK(error(minima.return_period(minima.return_level(100)), 100.0) < 1e-10);
}

TEST_CASE("a threshold model's return level allows for clusters") {
  auto rng = seeded();
  model_options options = over(14);
  options.days_per_year = 2000;
  const fitted_model truth(gev_model(daily_chain(rng, 0.5, 500), options),
                           Eigen::VectorXd{{10, 2, 0.1, 0.5}});
  const markov_gev chain{truth.margin(0), bivariate_logistic{0.5}};
  CHECK_THAT(exceedance_probability(chain, missing, truth.return_level(10), 2000), near(0.1, 1e-8));
}

TEST_CASE("a threshold model's index is the chain's own at any level, in every family") {
  auto rng = seeded();
  const auto y = daily_chain(rng, 0.5, 500);
  for (const auto& [kind, least, most] : {std::tuple{markov(), 0.25, 1.0},
                                          {markov<bivariate_gaussian>(), -0.8, 0.95},
                                          {markov<bivariate_husler_reiss>(), 0.0, 2.5}}) {
    const gev_model model(y, {.dependence = kind, .threshold = 14, .days_per_year = 91.25});
    for (int trial = 0; trial < 6; ++trial) {
      const fitted_model at =
          fitted_model(model, Eigen::VectorXd{{10, 2, 0.1, uniform(rng, least, most)}})
              .extrapolated();
      const double period = 1 + std::exp(uniform(rng, -2, 10));
      CAPTURE(at.dependence(), period);
      const double index = period_index(at.dependence(), 91.25, period);
      CHECK(error(at.period_index(period), index) < 1e-7);
      CHECK(error(logcdf(at.margin(0), at.return_level(period)) * 91.25 * index,
                  std::log1p(-1 / period)) < 1e-7);
    }
  }
}

TEST_CASE("the levels of Gaussian days allow for their clusters, in a fit and in the average") {
  auto rng = seeded();
  std::normal_distribution<double> normal;
  std::vector<double> y(50 * 365);
  const auto new_fit = [&] {
    double z = normal(rng);
    for (double& value : y) value = 20 + 4 * (z = 0.8 * z + 0.6 * normal(rng));
    return fit_mle(y, {.dependence = markov<bivariate_gaussian>(), .threshold = 26.5});
  };
  // The true 2-year level is 30.94, and that of independent days 31.58. One estimate has a
  // standard error of 0.2, so the mean of nine is held to three times 0.2 / 3.
  double sum = 0;
  for (int series = 0; series < 8; ++series) sum += new_fit().return_level(2);
  const mle_fit fit = new_fit();
  CHECK_THAT((sum + fit.return_level(2)) / 9, near(30.94, 0.2));
  CHECK((fit.extremal_index() == 1 && check_clusters(fit).warning.empty()));

  const dependence_average average =
      average_dependence(y, {.threshold = 26.5, .days_per_year = 365}, rng,
                         {.sampler = {.draws = 300, .warmup = 300}});
  CHECK(credible_interval(average, quantities::return_level(2), 0.5).contains(fit.return_level(2)));
  CHECK_THAT(credible_interval(average, quantities::period_index(2)).estimate, near(0.609, 0.06));
  const cluster_check clusters = check_clusters(average);
  CHECK(clusters.warning.empty());
  CHECK_THAT(clusters.model, near(clusters.intervals, 0.08));
  CHECK_THAT(check_clusters(average.parts()[0].posterior).warning, says("clusters more"));
}

TEST_CASE("the profile interval of a level that is held is that of the model's own, held") {
  auto rng = seeded();
  const auto y = daily_chain(rng, 0.6, 6000);
  for (const double sign : {1.0, -1.0}) {
    const model_options options = season_beyond_22(sign);
    const mle_fit fit = fit_mle(affine(y, sign), options);
    const quantity level = quantities::return_level(fit.return_period(sign * 22) * 0.97);
    const interval held = profile_interval(fit, level);
    const interval free = profile_interval(fit, quantities::extrapolated(level));
    CHECK((held.estimate == sign * 22 && (sign > 0 ? held.lower : held.upper) == sign * 22));
    CHECK_THAT(sign > 0 ? held.upper : held.lower, near(sign > 0 ? free.upper : free.lower, 1e-7));
    CHECK(held.lower < held.upper);
  }
}

TEST_CASE("forecasts, the bootstrap and the posterior serve a threshold model") {
  auto rng = seeded();
  auto y = daily_chain(rng, 0.6, 6000);
  y.insert(y.end(), {25, 11, 12});
  const mle_fit fit = fit_mle(y, over(17));
  CHECK(fit.next_quantile(0.5) == 17);
  CHECK_THAT(fit.exceedance_probability(fit.next_quantile(0.995), 1), near(0.005, 1e-9));
  CHECK_THAT(fit.exceedance_probability(fit.design_level(0.1, 30), 30), near(0.1, 1e-8));
  CHECK_ERROR(std::domain_error, fit.exceedance_probability(16, 1), "beyond the threshold, 17");
  CHECK(dependence_test(fit).p_value < 1e-10);

  const interval profile = profile_interval(fit, quantities::return_level(10));
  const double width = profile.upper - profile.lower;
  const posterior p = sample_posterior(fit.model(), rng, {.draws = 500, .warmup = 300});
  CHECK(p.warnings().empty());
  for (const interval& range :
       {bootstrap_interval(bootstrap(fit, rng, {.replicates = 100}), quantities::return_level(10)),
        credible_interval(p, quantities::return_level(10))}) {
    CHECK_THAT(range.lower, near(profile.lower, width / 3));
    CHECK_THAT(range.upper, near(profile.upper, width / 3));
  }
  const predictive_paths paths = predict(p, 30, rng, {.paths = 2000});
  CHECK(paths.paths().minCoeff() == 17);
  const auto [chance, spread] = paths.exceedance_probability(20, 30);
  CHECK_THAT(chance, near(p.summary(quantities::exceedance_probability(20, 30)).mean, 4 * spread));

  // The evidence by Laplace's method in the parameters themselves, with their normalised priors.
  model_options gumbel = over(17, m1());
  gumbel.fixed = {{"xi", 0}};
  const mle_fit simple = fit_mle(y, gumbel);
  const prior box{.marginals = {{"mu0", {{}, 0, 20}}, {"sigma", {{}, 1, 5}}}};
  const Eigen::MatrixXd& c = simple.covariance();
  const double volume = 2 * std::numbers::pi * std::sqrt(c(0, 0) * c(1, 1) - c(0, 1) * c(1, 0));
  CHECK_THAT(log_evidence(sample_posterior(simple.model(), box, rng, {.draws = 500})).value,
             near(simple.log_likelihood() + std::log(volume / 80), 0.05));
}

TEST_CASE("a season is found out by its clusters, and fitted with covariates") {
  auto rng = seeded();
  std::vector<double> season(15'000);
  for (std::size_t t = 0; t < season.size(); ++t)
    season[t] = std::cos(2 * std::numbers::pi * static_cast<double>(t) / 365.25);
  auto y = daily_chain(rng, 0.8, 15'000, -0.25);
  for (std::size_t t = 0; t < y.size(); ++t) y[t] += 12 * season[t];
  CHECK_THAT(check_clusters(fit_mle(y, over(24))).warning, says("clusters more than the model"));
  const mle_fit fit =
      fit_mle(y, {.dependence = markov(), .location = {season, {"season"}}, .threshold = 24});
  CHECK_THAT(fit["mu_season"], near(12, 4 * fit.standard_error("mu_season")));
  CHECK_THAT(fit["alpha"], near(0.8, 4 * fit.standard_error("alpha")));
  CHECK(fit.rate(182) == 0);
}

TEST_CASE("what a threshold does not go with is refused") {
  const auto y = read_series("nile_min.csv");
  const auto refuses = [&](const auto& series, const model_options& options, const char* reason) {
    CHECK_ERROR(std::logic_error, gev_model(series, options), reason);
  };
  refuses(y, over(1460), "number of days beyond the threshold is 1");
  refuses(y, over(0), "every day is beyond");
  refuses(y, over(missing), "threshold is nan");
  refuses(y, over(1200, m3<bivariate_logistic, 2>()), "order 2");
  refuses(y, {.gaps = gap_rule::exact, .threshold = 1200}, "exact gaps");
  refuses(y, {.threshold = 1200, .days_per_year = 0}, "days_per_year is 0");
  refuses(censor(y, {.above = 1400}), over(1200), "censored");
  CHECK_ERROR(std::invalid_argument, fit_mle(y).rate(), "no threshold");
  CHECK_ERROR(std::invalid_argument,
              likelihood_ratio_test(fit_mle(y, over(1200, m1())), fit_mle(y, over(1210))),
              "series differ");
}

TEST_CASE("differences and means of levels are not taken of those held at the threshold") {
  auto rng = seeded();
  const auto y = daily_chain(rng, 0.6, 6000);
  for (const double sign : {1.0, -1.0}) {
    const model_options options = season_beyond_22(sign);
    const posterior p = sample_posterior(affine(y, sign), options, rng, {.draws = 200});
    const quantity level = quantities::return_level(2);
    const Eigen::MatrixXd held = sign * p.draws(level);
    const Eigen::MatrixXd free = sign * p.draws(quantities::extrapolated(level));
    REQUIRE((free.minCoeff() < 22 && free.maxCoeff() > 22));
    CHECK(held == free.cwiseMax(22));
    const draw_summary s = p.summary(level);
    CHECK_THAT(sign * s.mean, near(std::max(free.mean(), 22.0), 1e-10));
    CHECK_THAT(s.sd, near(summarize(free).sd, 1e-10));
    CHECK((sign > 0 ? s.q2_5 : -s.q97_5) == 22);
  }
}
