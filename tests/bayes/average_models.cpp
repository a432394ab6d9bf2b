#include <boost/math/distributions/cauchy.hpp>
#include <boost/math/distributions/normal.hpp>
#include <sstream>

#include "support/catch.hpp"
#include "support/models.hpp"

using namespace gevchain;
using namespace testing;

namespace {

const sampler_options brief_run{.chains = 2, .draws = 300, .warmup = 200};

// The mean over the draws of the chance that the next block, or a year of days, passes a level.
template <draw_source P>
double mean_chance(const P& source, double level) {
  return source.draws([&](const fitted_model& m) { return 1 / m.return_period(level); }).mean();
}

}  // namespace

TEST_CASE("the ten parts have the weights of full runs, and draws in proportion") {
  auto rng = seeded();
  const auto y = simulate(drifting_chain(0.2, 0.85, 0.02), 60, rng);
  const dependence_average answer = average_models(y, rng);
  REQUIRE(answer.parts().size() == 10);
  CHECK((answer.converged() && answer.size() == 20'000));

  const auto x = Eigen::ArrayXd::Map(y.data(), 60);
  const double scale = 0.3 * std::sqrt((x - x.mean()).square().sum() / 59 / ((60 * 60 - 1) / 12.0));
  const quantity level = quantities::return_level(100);
  const double upper = credible_interval(answer, level, 0.9).upper;
  double trend = 0;
  double below = 0;
  Eigen::Index drawn = 0;
  for (const averaged_part& part : answer.parts()) {
    CAPTURE(part.name);
    prior p = default_prior(part.posterior.model());
    if (part.has_trend())
      p["mu1"] = {[&](double mu1) { return std::log(pdf(boost::math::cauchy(0, scale), mu1)); }};
    const posterior full = sample_posterior(part.posterior.model(), p, rng, {.draws = 2500});
    const auto [evidence, error] = log_evidence(full);
    CHECK_THAT(part.log_evidence.value,
               near(evidence, 4 * std::hypot(error, part.log_evidence.error)));
    CHECK_THAT(std::log(part.weight / answer.weights()[0]),
               near(part.log_evidence.value - answer.parts()[0].log_evidence.value, 1e-12));
    CHECK(part.posterior.size() >= part.weight * 20'000 / 1.5 - 4);
    drawn += part.posterior.size();
    trend += part.has_trend() ? part.weight : 0;
    below += part.weight * share_below(full.draws(level), upper);
  }
  CHECK(drawn < 3 * answer.size());
  CHECK_THAT(below, near(0.95, share_margin(0.95, 5000)));
  CHECK_THAT(answer.probability_of_trend(), near(trend, 1e-12));
  CHECK_THAT((answer.draws(quantities::parameter("mu1")).array() != 0).cast<double>().mean(),
             near(trend, 1e-3));
  std::ostringstream out;
  out << answer;
  CHECK_THAT(out.str(), says("logistic2 with a trend") && says("and that of a trend 0."));
}

TEST_CASE("the recommended answer follows the units and the sign, at any number of threads") {
  const auto y = read_series("dover.csv");
  const auto answer_for = [&](double factor, int threads) {
    auto rng = seeded();
    const dependence_average answer = average_models(
        affine(y, factor), {.kind = factor > 0 ? extremes::maxima : extremes::minima}, rng,
        {.sampler = {.draws = 1000, .threads = threads}});
    return std::array{answer.probability_of_trend(), answer.predictive_return_level(100) / factor};
  };
  const auto plain = answer_for(1, 1);
  CHECK(answer_for(-1, 3) == plain);
  const auto scaled = answer_for(-1000, 0);
  CHECK_THAT(scaled[0], near(plain[0], 0.005));
  CHECK_THAT(scaled[1], near(plain[1], 0.05));
}

TEST_CASE("a time reaches only the parts that have a trend") {
  auto rng = seeded();
  const gev_model model(read_series("portpirie.csv"), {.first_time = 1923});
  const dependence_average answer = average_models(model, rng, {.sampler = brief_run});
  CHECK((answer.probability_of_trend() > 0.05 && answer.probability_of_trend() < 0.5));
  const quantity level = quantities::return_level(100);
  const dependence_average later = answer.at({{"time", 2088}});
  const Eigen::MatrixXd rise = 100 * answer.draws(quantities::parameter("mu1"));
  CHECK((later.draws(level) - answer.draws(level) - rise).norm() < 1e-10);
  CHECK(later.draws(level) == answer.draws(quantities::at({{"time", 2088}}, level)));
  CHECK(credible_interval(later, level).when == "time 2088");
  CHECK_THAT(later.predictive_return_level(100),
             near(answer.predictive_return_level(100, 165), 1e-7));
  const monte_carlo_estimate next = predict(later, 1, rng).forecast_quantile(1);
  CHECK_THAT(next.value, near(later.predictive_quantile(), 4 * next.error));
  CHECK_ERROR(std::invalid_argument, answer.at({{"soi", 1}}), "no covariate 'soi'");
}

TEST_CASE("the recommended answer leaves out the parts that a series cannot carry") {
  auto rng = seeded();
  auto y = simulate(drifting_chain(0.1, 0.7), 40, rng);
  std::vector<double> x(41);
  for (double& value : x) value = uniform(rng, 0, 1);
  const auto check = [&](const gev_model& model, std::size_t parts, int left_out) {
    const dependence_average answer = average_models(model, rng, {.sampler = brief_run});
    CHECK(answer.parts().size() == parts);
    const auto warnings = answer.warnings();
    CHECK(std::count_if(warnings.begin(), warnings.end(), [](const std::string& warning) {
            return warning.find("is left out") != std::string::npos;
          }) == left_out);
    CHECK_THAT(mean_chance(answer, answer.predictive_return_level(50)), near(0.02, 1e-9));
    return answer.probability_of_trend();
  };
  CHECK(check(gev_model(y, {.location = {x, {"x"}}}), 5, 0) == 0);
  CHECK(check(gev_model(y, {.trend = true, .scale = {x, {"x"}}}), 10, 0) > 0);
  CHECK_THAT(check(gev_model(y, {.trend = true, .fixed = {{"mu1", 0.01}}}), 5, 0), near(1, 1e-12));
  check(gev_model(y, {.kind = extremes::minima, .fixed = {{"xi", 0}}}), 10, 0);
  check(gev_model(censor(y, {.below = *std::min_element(y.begin(), y.begin() + 5)})), 6, 2);
  check(gev_model(simulate(drifting_chain(0.1, 0.7), 600, rng),
                  {.threshold = 14, .days_per_year = 30}),
        6, 2);
  for (std::size_t t = 1; t < y.size(); t += 2) y[t] = missing;
  check(gev_model(y, {.gaps = gap_rule::exact}), 6, 2);
  check(gev_model(y), 2, 4);
}

TEST_CASE("the recommended answer takes priors of one's own, and can be cancelled") {
  const auto y = read_series("portpirie.csv");
  const auto odds = [&](model_average_options options) {
    auto rng = seeded();
    options.dependence = {{}};
    options.sampler.draws = 500;
    const double p = average_models(y, rng, options).probability_of_trend();
    return p / (1 - p);
  };
  CHECK(error(odds({.trend_probability = 0.75}), 3 * odds({})) < 1e-12);
  // Where the prior is flat beside the likelihood, the evidence falls as its width grows.
  CHECK_THAT(odds({.trend_prior = cauchy_prior(0, 1)}) / odds({.trend_prior = cauchy_prior(0, 10)}),
             near(10, 1));
  CHECK_ERROR(std::domain_error, odds({.trend_probability = missing}), "from 0 to 1");
  CHECK_ERROR(std::domain_error, cauchy_prior(0, 0), "scale");

  for (const double stop : {0.0, 0.3, 0.6, 2.0}) {
    auto rng = seeded();
    std::vector<double> shares;
    const auto progress = [&](double share) { return shares.emplace_back(share) < stop; };
    const dependence_average answer = average_models(y, rng, {.sampler = {.progress = progress}});
    CHECK(std::is_sorted(shares.begin(), shares.end()));
    CHECK((stop < 1 ? shares.back() < stop + 0.05 : shares.back() == 1));
    CHECK(answer.cancelled() == (stop < 1));
    CHECK(answer.converged() == (stop > 1));
    CHECK(std::isnan(answer.probability_of_trend()) == (stop < 1));
  }
  auto rng = seeded();
  const dependence_average hasty = average_models(y, rng, {.sampler = {.draws = 40, .warmup = 20}});
  CHECK_FALSE(hasty.converged());
  CHECK(average_models(y, rng,
                       {.dependence = {{}}, .sampler = {.chains = 200, .draws = 50, .warmup = 50}})
            .size() == 10'000);
  CHECK_THAT(hasty.warnings().at(0),
             says("has not converged for ") && says("gaussian2 with a trend"));
}

TEST_CASE("a predictive return level has the stated chance, which the median has not") {
  auto rng = seeded();
  for (const double sign : {1.0, -1.0}) {
    for (const double xi : {-0.6, 0.4}) {
      const auto y = affine(simulate(drifting_chain(xi, 1), 20, rng), sign);
      const posterior p =
          sample_posterior(y, m2(sign > 0 ? extremes::maxima : extremes::minima), rng, brief_run);
      for (const double period : {1.01, 100.0, 1e10})
        CHECK(error(mean_chance(p, p.predictive_return_level(period)) * period, 1.0) < 1e-6);
      CHECK(mean_chance(p, credible_interval(p, quantities::return_level(100)).estimate) > 0.012);
      // Independent blocks have no past to condition on.
      CHECK_THAT(p.predictive_return_level(20), near(p.predictive_quantile(0.95), 1e-7));
      CHECK_ERROR(std::domain_error, p.predictive_return_level(1), "above 1");
    }
  }
}

TEST_CASE("the default prior lets a tail be heavy or short") {
  auto rng = seeded();
  for (const double xi : {-0.8, 0.6}) {
    const auto y =
        simulate(markov_gev{gev_distribution{0, 1, xi}, bivariate_logistic{1.0}}, 60, rng);
    const posterior p = sample_posterior(y, m1(), rng);
    CHECK((p.converged() && p.summary("xi").ess_tail > 4000));

    // The posterior on a grid in the parameters themselves. The prior of mu0 is all but flat.
    const prior others = default_prior(p.model());
    const double median = p.summary("xi").q50;
    std::array<double, 2> mass{};
    for (int k = -50; k < 50; ++k) {
      const double shape = median + (k + 0.5) * 0.015;
      for (int i = 0; i < 90 && std::abs(shape) < 1; ++i) {
        const double sigma = 0.35 + 0.02 * i;
        const double weight =
            pdf(boost::math::normal(0, 0.3), shape) * std::exp(others.marginals.at("sigma")(sigma));
        for (int j = -100; j < 100; ++j) {
          const markov_gev chain{gev_distribution{0.00731 * j, sigma, shape},
                                 bivariate_logistic{1.0}};
          mass.at(k < 0 ? 0 : 1) += weight * std::exp(log_likelihood(chain, y));
        }
      }
    }
    CHECK_THAT(mass[0] / (mass[0] + mass[1]), near(0.5, share_margin(0.5, 8000)));
  }
}
