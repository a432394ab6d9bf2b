// What a newcomer tries first. Each short form must equal the long one.
#include <list>
#include <ranges>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

std::vector<double> warming_curve(std::size_t size) {
  std::vector<double> warming(size);
  for (std::size_t t = 0; t < size; ++t) warming[t] = std::pow(static_cast<double>(t) / 125, 2);
  return warming;
}

}  // namespace

TEST_CASE("a covariate may be any range, and several may stand in braces") {
  const auto y = read_series("venice.csv");
  const std::vector<double> warming = warming_curve(125);
  std::vector<double> cycle(125);
  for (int t = 0; t < 125; ++t) cycle[t] = std::sin(t);
  Eigen::MatrixXd both(125, 2);
  both << Eigen::VectorXd::Map(warming.data(), 125), Eigen::VectorXd::Map(cycle.data(), 125);

  CHECK(fit_mle(y, {.location = {warming, {"gmst"}}})["mu_gmst"] ==
        fit_mle(y, {.location = {both.col(0)}})["mu_x1"]);
  const double expected = fit_mle(y, {.location = {both}}).log_likelihood();
  CHECK(fit_mle(y, {.location = {{warming, cycle}, {"a", "b"}}}).log_likelihood() == expected);
  CHECK(fit_mle(y, {.location = {std::vector{warming, cycle}}}).log_likelihood() == expected);
  CHECK_ERROR(std::invalid_argument, covariate_matrix({warming, warming_curve(3)}),
              "another has 3");
}

TEST_CASE("a scenario's chance can be positive wherever its bound can reach the level") {
  const std::vector<double> warming = warming_curve(125);
  auto rng = seeded();
  const auto margin = [&](std::size_t t) { return gev_distribution{30 + 3 * warming[t], 2, -0.4}; };
  const auto y = simulate(markov_gev{margin, bivariate_logistic{1.0}}, 125, rng);
  const mle_fit fit = fit_mle(y, {.location = {warming, {"gmst"}}});
  const scenario cold{{"gmst", -1}};
  const interval bound = profile_interval(fit, quantities::at(cold, quantities::endpoint()));
  const quantity chance = quantities::exceedance_probability(bound.upper - 0.02);
  CHECK(profile_interval(fit, quantities::at(cold, chance)).upper > 0);
}

TEST_CASE("a scenario equals future rows of covariates, for levels and for intervals") {
  const auto y = read_series("venice.csv");
  const auto with = [&](const std::vector<double>& x) {
    return fit_mle(y, {.dependence = markov(), .location = {x, {"gmst"}}, .scale = {x, {"gmst"}}});
  };
  const mle_fit fit = with(warming_curve(125));
  std::vector<double> extended = warming_curve(125);
  extended.resize(135, 2.0);
  const mle_fit expected = with(extended);
  const scenario warm{{"gmst", 2.0}};

  CHECK(fit.at({{"gmst", 2.0}}).return_level(100) == expected.return_level(100));
  CHECK(fit.at(warm).design_level(0.1, 10) == expected.design_level(0.1, 10));
  CHECK(expected.at({{"gmst", 0}}).return_level(100) == fit.return_level(100, 0));
  CHECK_THAT(quantities::return_period(expected.return_level(100))(expected), near(100, 1e-10));
  CHECK(fit.at(warm).return_level(100, 124) == fit.return_level(100, 124));

  const quantity next = quantities::next_quantile();
  const double upper = profile_interval(expected, next).upper;
  CHECK(profile_interval(fit.at(warm), next).upper == upper);
  CHECK(profile_interval(fit, quantities::at(warm, next)).upper == upper);
  const auto seeded_ends = [&](const mle_fit& from) {
    auto rng = seeded();
    return std::array{bootstrap_interval(bootstrap(from, rng, {.replicates = 50}), next).upper,
                      sample_posterior(from.model(), rng, {.draws = 50}).predictive_quantile()};
  };
  CHECK(seeded_ends(fit.at(warm)) == seeded_ends(expected));

  const mle_fit trend = fit_mle(y, m2());
  CHECK(trend.at({{"time", 200}}).return_level(100) == trend.return_level(100, 199));
  CHECK_ERROR(std::invalid_argument, fit.return_level(100), "or with `at`");
  CHECK_ERROR(std::invalid_argument, fit.at({{"gsmt", 2}}), "no covariate 'gsmt'");
  CHECK_ERROR(std::domain_error, fit.at({{"gmst", missing}}), "gmst is nan");
}

TEST_CASE("a series may be a list, a view or values in braces") {
  const auto y = read_series("dover.csv");
  const auto observed = read_series("portpirie.csv");
  const double expected = fit_mle(observed, m3()).log_likelihood();
  const std::list<double> list(observed.begin(), observed.end());
  CHECK(fit_mle(list, m3()).log_likelihood() == expected);
  CHECK(log_likelihood(gev_distribution{4, 1, 0}, list) ==
        log_likelihood(gev_distribution{4, 1, 0}, observed));
  CHECK(fit_mle({3.0, 5.5, 4.2, 7.0, 6.1, 4.9, 8.3})["xi"] ==
        fit_mle(std::array{3.0, 5.5, 4.2, 7.0, 6.1, 4.9, 8.3})["xi"]);
#if !defined(__clang__) || __clang_major__ >= 16  // older ones cannot read libstdc++'s views
  const auto is_observed = [](double value) { return !std::isnan(value); };
  CHECK_THAT(fit_mle(y | std::views::filter(is_observed)).log_likelihood(),
             near(fit_mle(y).log_likelihood(), 1e-9));
  CHECK(fit_mle(read_series("dover.csv") | std::views::filter(is_observed)).model().size() == 72);
#endif
}

TEST_CASE("short calls equal their long forms") {
  const auto y = read_series("venice.csv");
  const mle_fit fit = fit_mle(y, m4());
  CHECK(profile_interval(fit, "xi", 0.9).upper ==
        profile_interval(fit, quantities::parameter("xi"), 0.9).upper);
  CHECK(chi(fit.dependence()) == fit.chi());
  CHECK_THAT(log_likelihood(fitted_model(fit.model(), fit.parameters())),
             near(fit.log_likelihood(), 1e-10));
  auto rng = seeded();
  auto same = seeded();
  CHECK(credible_interval(sample_posterior(y, m4(), rng, {.draws = 50}), "xi").upper ==
        sample_posterior(fit.model(), same, {.draws = 50}).summary("xi").q97_5);
  CHECK_THAT(dependence_test(fit).statistic,
             near(likelihood_ratio_test(fit_mle(y, m2()), fit).statistic, 1e-9));
}
