#include <sstream>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

TEST_CASE("an average weighs its parts by their evidence, and mixes their answers") {
  auto rng = seeded();
  const dependence_average average = average_dependence(
      read_series("venice.csv"), m2(), rng, {.prior_of = paper_prior, .sampler = {.draws = 2000}});
  CHECK(average.converged());
  // From evidence.csv.
  const std::array expected{0.5044, 0.2143, 0.2445, 0.0365};
  const quantity next = quantities::next_quantile();
  const interval range = credible_interval(average, next, 0.9);
  const double predictive = average.predictive_quantile(0.95);
  double below = 0;
  double passing = 0;
  for (std::size_t k = 0; k < 4; ++k) {
    const averaged_part& part = average.parts().at(k);
    CHECK_THAT(part.weight, near(expected.at(k), 0.01));
    below += part.weight * share_below(part.posterior.draws(next), range.upper);
    passing +=
        part.weight * part.posterior.summary(quantities::exceedance_probability(predictive)).mean;
  }
  CHECK(average.parts().back().name == "gaussian2");
  CHECK_THAT(average.probability_of_dependence(), near(1 - expected[0], 0.01));
  CHECK_THAT(below, near(0.95, share_margin(0.95, 8000)));
  CHECK_THAT(passing, near(0.05, 0.001));
  std::ostringstream out;
  out << average;
  CHECK_THAT(out.str(), says("The probability of dependence is 0.") && says("mu1"));
}

TEST_CASE("an average takes a list and weights of one's own") {
  const gev_model model(read_series("portpirie.csv"));
  const auto odds = [&](const std::vector<double>& weights) {
    auto rng = seeded();
    const dependence_average average =
        average_dependence(model, rng,
                           {.dependence = {{}, markov<bivariate_husler_reiss>()},
                            .weights = weights,
                            .sampler = {.draws = 100, .warmup = 100}});
    CHECK_THAT(average.warnings().at(0), says("independent: the run has not converged"));
    CHECK_FALSE(average.converged());
    return average.weights().at(1) / average.weights().at(0);
  };
  CHECK(error(odds({2, 6}), 3 * odds({})) < 1e-12);
  CHECK_ERROR(std::invalid_argument, odds({1}), "1 weights, but 2");
  CHECK_ERROR(std::domain_error, odds({1, -1}), "a weight is -1");

  auto rng = seeded();
  const auto sampled = [&](const model_options& options) {
    return sample_posterior(model.data(), options, rng, {.draws = 100});
  };
  CHECK_ERROR(std::invalid_argument, dependence_average({sampled(m1()), sampled(m4())}), "margins");
}

TEST_CASE("an average serves minima, covariates and gaps, at any number of threads") {
  auto rng = seeded();
  auto y = simulate(drifting_chain(-0.1, 0.5), 60, rng);
  std::vector<double> x(60);
  for (double& value : x) value = uniform(rng, 0, 1);
  y[20] = y[59] = missing;
  for (const gap_rule gaps : {gap_rule::restart, gap_rule::exact}) {
    const auto answers = [&](double sign, int threads) {
      auto own = seeded();
      const model_options margins{.kind = sign > 0 ? extremes::maxima : extremes::minima,
                                  .location = {x, {"x"}},
                                  .gaps = gaps};
      const dependence_average average =
          average_dependence(
              affine(y, sign), margins, own,
              {.sampler = {.chains = 2, .draws = 150, .warmup = 100, .threads = threads}})
              .at({{"x", 2}});
      CHECK(average.probability_of_dependence() > 0.99);
      CHECK(average.parts().size() == (gaps == gap_rule::exact ? 3 : 4));
      if (gaps == gap_rule::exact)
        CHECK_THAT(average.warnings().at(0), says("gaussian2 is left out"));
      const monte_carlo_estimate next =
          predict(average, 1, own, {.threads = threads}).forecast_quantile(1, 0.9);
      CHECK_THAT(next.value, near(average.predictive_quantile(0.9), 4 * next.error));
      return std::array{sign * next.value,
                        sign * average.summary(quantities::return_level(100)).mean};
    };
    CHECK(answers(1, 1) == answers(-1, 2));
  }
}

TEST_CASE("an average reports its progress as a whole, and can be cancelled") {
  auto rng = seeded();
  std::vector<double> shares;
  const auto progress = [&](double share) {
    shares.push_back(share);
    return share < 0.6;
  };
  const dependence_average average = average_dependence(
      read_series("portpirie.csv"), m1(), rng, {.sampler = {.draws = 200, .progress = progress}});
  CHECK(std::is_sorted(shares.begin(), shares.end()));
  CHECK(shares.back() < 0.7);
  CHECK(average.cancelled());
  CHECK(std::isnan(average.probability_of_dependence()));
  CHECK_ERROR(std::invalid_argument, average.predictive_quantile(), "cancelled");
}

TEST_CASE("predictive figures are the means, over the draws, of those at given parameters") {
  auto rng = seeded();
  const auto y = affine(simulate(drifting_chain(-0.1, 0.75, 0.03), 80, rng), -1);
  const dependence_average average =
      average_dependence(y, m2(extremes::minima), rng, {.sampler = {.chains = 2, .draws = 100}});
  const predictive_paths future = predict(average, 4, rng, {.paths = 100'000});
  const auto chance = [&](double level) {
    return average.summary(quantities::exceedance_probability(level, 4)).mean;
  };
  // These share the draws with the paths, so only the paths' own error is left.
  const double level = future.design_level(0.1, 4).value;
  CHECK_THAT(chance(level), near(0.1, share_margin(0.1, 1e5)));
  CHECK_THAT(future.exceedance_probability(level, 4).value, near(0.1, 2e-5));
  const double third = future.forecast_quantile(3, 0.9).value;
  const quantity below = [&](const fitted_model& m) {
    return cdf(forecast(m.chain(), m.model().maxima(), 3), -third);
  };
  CHECK_THAT(average.summary(below).mean, near(0.9, share_margin(0.9, 1e5)));

  CHECK(future.exceedance_probability(-1e9, 4).error > 0);
  CHECK_ERROR(std::invalid_argument, future.design_level(0.1, 5), "horizon of 4");
  CHECK_ERROR(std::invalid_argument, future.design_level(1e-6, 4), "paths");
}

TEST_CASE("the stated error of a predictive level is its spread from run to run") {
  const gev_model model(read_series("portpirie.csv"), m3());
  auto rng = seeded();
  std::vector<double> levels;
  double stated = 0;
  for (int run = 0; run < 50; ++run) {
    const posterior p = sample_posterior(model, rng, {.chains = 1, .draws = 300, .warmup = 200});
    const monte_carlo_estimate level = predict(p, 10, rng, {.paths = 3000}).design_level(0.2, 10);
    levels.push_back(level.value);
    stated += level.error / 50;
  }
  // The spread of 50 values is itself known to a tenth.
  CHECK_THAT(std::sqrt(detail::variance_of(levels)) / stated, near(1, 0.4));
}
