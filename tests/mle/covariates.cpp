#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("Fremantle with the Southern Oscillation Index matches evd") {
  if (!available("fremantle.csv")) return;
  const auto soi = read_series("fremantle.csv", "soi");
  const mle_fit fit = fit_mle(
      read_series("fremantle.csv"),
      {.trend = true, .location = {Eigen::VectorXd::Map(soi.data(), std::ssize(soi)), {"soi"}}});
  CHECK_THAT(fit["mu0"], near(1.3822, 1e-4));
  CHECK_THAT(fit["mu1"], near(0.002114, 1e-6));
  CHECK_THAT(fit["mu_soi"], near(0.05452, 1e-5));
  CHECK_THAT(fit["sigma"], near(0.12074, 1e-5));
  CHECK_THAT(fit["xi"], near(-0.15, 1e-4));
  CHECK_THAT(fit.log_likelihood(), near(53.899, 1e-3));
}

TEST_CASE("covariates on all three parameters are recovered under dependence") {
  auto rng = seeded();
  constexpr int n = 3000;
  const Eigen::MatrixXd x =
      Eigen::MatrixXd::NullaryExpr(n + 1, 2, [&] { return uniform(rng, 1, 3); });
  const auto margins = [&](std::size_t block) {
    const auto t = static_cast<Eigen::Index>(block);
    return gev_distribution{5 + 2 * x(t, 0) - x(t, 1), 1.5 * std::exp(0.3 * x(t, 0)),
                            -0.3 + 0.15 * x(t, 1)};
  };
  const auto y = simulate(markov_gev{margins, bivariate_logistic{0.6}}, n, rng);
  const mle_fit fit = fit_mle(y, {.dependence = markov(),
                                  .location = {x, {"a", "b"}},
                                  .scale = {x.col(0), {"a"}},
                                  .shape = {x.col(1)}});
  const std::map<std::string, double> truth{{"mu0", 5},      {"mu_a", 2},          {"mu_b", -1},
                                            {"sigma", 1.5},  {"log_sigma_a", 0.3}, {"xi", -0.3},
                                            {"xi_x1", 0.15}, {"alpha", 0.6}};
  for (const auto& [name, value] : truth)
    CHECK_THAT(fit[name], near(value, 4 * fit.standard_error(name)));
  CHECK(error(fit.return_level(50), quantile(margins(n), 0.98)) < 0.05);
  CHECK_ERROR(std::invalid_argument, fit.forecast_quantile(2), "block 3001 needs the");
}

TEST_CASE("the trend is a covariate like any other") {
  const auto y = read_series("venice.csv");
  const mle_fit trend = fit_mle(y, m4());
  const mle_fit dated = fit_mle(
      y, {.dependence = markov(), .location = {Eigen::VectorXd::LinSpaced(126, 1887, 2012)}});
  CHECK(error(dated["mu_x1"], trend["mu1"]) < 1e-9);
  CHECK(error(dated.next_quantile(), trend.next_quantile()) < 1e-9);
}

TEST_CASE("any parameter can be held fixed") {
  const mle_fit gumbel = fit_mle(read_series("portpirie.csv"), {.fixed = {{"xi", 0}}});
  CHECK_THAT(gumbel.log_likelihood(), near(4.217682, 1e-6));
  CHECK_THAT(gumbel.aic(), near(4 - 2 * 4.217682, 1e-5));
  CHECK(gumbel.standard_error("xi") == 0);

  // Held at their estimates, any set of parameters leaves the others where they were.
  const auto y = read_series("venice.csv");
  const mle_fit free = fit_mle(y, m4());
  for (unsigned set = 1; set < 32; ++set) {
    model_options options = m4();
    for (unsigned i = 0; i < 5; ++i) {
      if (((set >> i) & 1U) != 0) options.fixed[free.model().names()[i]] = free.parameters()[i];
    }
    CAPTURE(set);
    const mle_fit held = fit_mle(y, options);
    CHECK_THAT(held.log_likelihood(), near(free.log_likelihood(), 1e-9));
    CHECK((held.parameters() - free.parameters()).norm() < 1e-4);
    if (set % 5 != 1 || set == 31) continue;
    auto rng = seeded();
    CHECK(sample_posterior(held.model(), rng, {.draws = 1000, .warmup = 300}).converged());
  }
  CHECK(fit_mle(y, {.fixed = {{"mu0", 0}, {"sigma", 1}, {"xi", -0.5}}}).status() ==
        fit_status::outside_support);
}

TEST_CASE("bad covariates and fixed values are named") {
  using std::invalid_argument;
  const auto y = read_series("dover.csv");
  const Eigen::VectorXd years = Eigen::VectorXd::LinSpaced(81, 1912, 1992);
  Eigen::VectorXd holed = years.array().sin();
  for (int t = 0; t < 81; ++t) holed[t] += 0 * y[t];  // NaN just where the series is
  CHECK(fit_mle(y, {.scale = {holed}}).converged());
  holed[1] = missing;
  CHECK_ERROR(invalid_argument, gev_model(y, {.scale = {holed, {"wind"}}}),
              "scale covariate 'wind' is missing or infinite at block 1");
  CHECK_ERROR(invalid_argument, gev_model(y, {.trend = true, .location = {years, {"year"}}}),
              "'year' is constant, or collinear");
  CHECK_ERROR(invalid_argument, gev_model(y, {.shape = {Eigen::VectorXd::Constant(81, 0.1)}}),
              "shape covariate 'x1' is constant");
  CHECK_ERROR(invalid_argument, gev_model(y, {.location = {years.head(80)}}),
              "80 rows, but the series has 81");
  CHECK_ERROR(invalid_argument, gev_model(y, {.location = {years, {"a", "b"}}}),
              "1 columns, but 2 names");
  CHECK_ERROR(invalid_argument, gev_model(y, {.fixed = {{"alpha", 0.5}}}), "no parameter 'alpha'");
  CHECK_ERROR(std::domain_error, gev_model(y, {.fixed = {{"sigma", -1}}}), "sigma is -1");
}

TEST_CASE("a fit with exact gaps maximises the exact likelihood") {
  auto rng = seeded();
  auto y = simulate(drifting_chain(0.1, 0.6, 0.02), 60, rng);
  for (const int t : {5, 7, 20, 21, 22, 40, 59}) y[t] = missing;
  const mle_fit fit = fit_mle(y, {.trend = true, .dependence = markov(), .gaps = gap_rule::exact});
  REQUIRE(fit.converged());
  const auto exact = [&](const Eigen::VectorXd& p) {
    return log_likelihood(fitted_model(fit.model(), p).chain(), y, gap_rule::exact);
  };
  CHECK_THAT(exact(fit.parameters()), near(fit.log_likelihood(), 1e-9));
  for (int i = 0; i < 5; ++i) {
    const Eigen::VectorXd step = Eigen::VectorXd::Unit(5, i) * std::sqrt(fit.covariance()(i, i));
    CHECK_THAT(slope([&](double h) { return exact(fit.parameters() + h * step); }, 0, 1e-2),
               near(0, 1e-5));
  }
  const std::vector<double> trimmed(y.begin(), y.end() - 1);
  CHECK(error(fit.next_quantile(), quantile(forecast(fit.chain(), trimmed, 2), 0.95)) < 1e-12);
}
