// Simulation-based calibration (Talts et al., 2018): if parameters are drawn from the prior and a
// series from them, the truth's rank among exact posterior draws is uniform.
#pragma once

#include <boost/math/distributions/chi_squared.hpp>

#include "models.hpp"

namespace testing {

inline const std::array<std::string, 7> calibrated{"mu0",   "mu1",           "sigma",         "xi",
                                                   "alpha", "next_quantile", "log_likelihood"};

// The share of M4's draws below the truth, for each calibrated quantity.
inline std::array<double, 7> calibration_ranks(std::mt19937_64& rng, int n, int draws) {
  using namespace gevchain;
  std::normal_distribution<double> normal;
  double xi = 1;
  while (std::abs(xi) >= 1) xi = 0.3 * normal(rng);
  const Eigen::VectorXd truth{{2 * normal(rng), 0.05 * normal(rng), std::exp(0.5 * normal(rng)), xi,
                               std::pow(uniform(rng, 0, 1), 1 / 1.5)}};
  const auto margins = [&](std::size_t t) {
    return gev_distribution{truth[0] + truth[1] * static_cast<double>(t + 1), truth[2], xi};
  };
  const markov_gev chain{margins, bivariate_logistic{truth[4]}};
  const auto y = simulate(chain, n, rng);

  const gev_model model(y, m4());
  prior p = default_prior(model);
  p["mu0"] = normal_prior(0, 2);
  p["mu1"] = normal_prior(0, 0.05);
  p["sigma"] = lognormal_prior(0, 0.5);
  const posterior result =
      sample_posterior(model, p, rng, {.chains = 2, .draws = draws, .threads = 1});

  std::array<double, 7> ranks{};
  for (int i = 0; i < 5; ++i) ranks.at(i) = share_below(result.draws().col(i), truth[i]);
  ranks[5] = share_below(result.draws(quantities::next_quantile()),
                         quantile(conditional_on(chain, y), 0.95));
  ranks[6] = share_below(result.log_likelihood(), log_likelihood(chain, y));
  return ranks;
}

inline const std::array<std::string, 5> calibrated_in_average{
    "sigma", "xi", "return_level", "next_quantile", "dependence and trend"};

// The same for the recommended analysis, where the model too is drawn from the prior. The last rank
// is that of the true part, and is spread evenly over that part's weight.
inline std::array<double, 5> average_calibration_ranks(std::mt19937_64& rng, int n, int draws) {
  using namespace gevchain;
  const auto prior_of = [](const gev_model& model) {
    prior p = default_prior(model);
    p["mu0"] = normal_prior(0, 2);
    p["sigma"] = lognormal_prior(0, 0.5);
    return p;
  };
  std::vector<any_dependence> kinds = usual_dependence();
  kinds.insert(kinds.begin() + 2, markov<bivariate_logistic, 2>());
  const std::size_t part = rng() % 10;
  const model_options options{.trend = part >= 5, .dependence = kinds[part % 5]};

  std::normal_distribution<double> normal;
  double xi = 1;
  while (std::abs(xi) >= 1) xi = 0.3 * normal(rng);
  std::vector<double> values{2 * normal(rng)};
  if (options.trend) values.push_back(std::cauchy_distribution(0.0, 0.01)(rng));
  values.insert(values.end(), {std::exp(0.5 * normal(rng)), xi});
  for (int k = 0; k < options.dependence.order(); ++k)
    values.push_back(part % 5 < 3 ? std::pow(uniform(rng, 0, 1), 1 / 1.5) : uniform(rng, -1, 1));
  const Eigen::VectorXd parameters = Eigen::VectorXd::Map(values.data(), std::ssize(values));
  const gev_model any_series(simulate(drifting_chain(0, 1), n, rng), options);
  const auto y = fitted_model(any_series, parameters).simulate(rng);
  const fitted_model truth(gev_model(y, options), parameters);

  const dependence_average answer = average_models(y, rng,
                                                   {.prior_of = prior_of,
                                                    .trend_prior = cauchy_prior(0, 0.01),
                                                    .sampler = {.draws = draws, .threads = 1}});
  const auto rank_of = [&](const quantity& q) { return share_below(answer.draws(q), q(truth)); };
  const std::vector<double> weights = answer.weights();
  const double before =
      std::accumulate(weights.begin(), weights.begin() + static_cast<long>(part), 0.0);
  return {rank_of(quantities::parameter("sigma")), rank_of(quantities::parameter("xi")),
          rank_of(quantities::return_level(100)), rank_of(quantities::next_quantile()),
          before + uniform(rng, 0, 1) * weights[part]};
}

// Pearson's p-value for uniformity, on bins that are finer in the tails. NaN if a rank is.
inline double uniformity_p_value(const std::vector<double>& ranks) {
  if (std::any_of(ranks.begin(), ranks.end(), [](double u) { return std::isnan(u); }))
    return std::nan("");
  const std::array edges{0.0, 0.025, 0.1, 0.3, 0.5, 0.7, 0.9, 0.975, 1.0};
  double statistic = 0;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const auto count = std::count_if(ranks.begin(), ranks.end(), [&](double u) {
      return u >= edges.at(k - 1) && (u < edges.at(k) || k + 1 == edges.size());
    });
    const double expected = static_cast<double>(ranks.size()) * (edges.at(k) - edges.at(k - 1));
    statistic += std::pow(static_cast<double>(count) - expected, 2) / expected;
  }
  return cdf(boost::math::complement(boost::math::chi_squared(edges.size() - 2), statistic));
}

}  // namespace testing
