#include "processes.hpp"

#include <gevchain/core.hpp>

#include <boost/math/distributions/normal.hpp>

namespace study {
namespace {

using namespace gevchain;

template <class Distribution>
std::function<double(double)> chance_under(const Distribution& law) {
  return [law](double level) { return cdf(complement(law, level)); };
}

template <class Chain>
realization follow(const Chain& chain, int blocks, std::mt19937_64& rng) {
  auto y = simulate(chain, blocks, rng);
  const auto next = conditional_on(chain, y);
  const auto margin = chain.margin(blocks);
  return {std::move(y), quantile(next, 0.95), quantile(margin, 0.99), chance_under(next),
          chance_under(margin)};
}

// A series of standard normal scores, the next of which has this mean and standard deviation.
realization from_scores(std::vector<double> scores, double mean, double sd,
                        const gev_distribution<>& margin) {
  const boost::math::normal standard;
  const boost::math::normal next(mean, sd);
  const auto to_gev = [&](double z) {
    return quantile(complement(margin, cdf(complement(standard, z))));
  };
  for (double& value : scores) value = to_gev(value);
  const auto chance = [=](double level) {
    const double p = cdf(complement(margin, level));
    return p > 0 && p < 1 ? cdf(complement(next, quantile(complement(standard, p)))) : p;
  };
  return {std::move(scores), to_gev(quantile(next, 0.95)), quantile(margin, 0.99), chance,
          chance_under(margin)};
}

// X_t = W_t + 0.45 W_(t-1) + 0.075 W_(t-2), whose truth conditions on the last two innovations.
realization moving_average(const gev_distribution<>& margin, int blocks, std::mt19937_64& rng) {
  const double sd = std::hypot(1.0, 0.45, 0.075);
  std::normal_distribution<double> normal;
  std::array w{normal(rng), normal(rng)};
  std::vector<double> scores(blocks);
  for (double& value : scores) {
    const double innovation = normal(rng);
    value = (innovation + 0.45 * w[0] + 0.075 * w[1]) / sd;
    w = {innovation, w[0]};
  }
  return from_scores(std::move(scores), (0.45 * w[0] + 0.075 * w[1]) / sd, 1 / sd, margin);
}

// Fractional Gaussian noise with H = 0.8. The Durbin-Levinson recursion gives each score's law,
// given all before it.
realization long_memory(const gev_distribution<>& margin, int blocks, std::mt19937_64& rng) {
  std::normal_distribution<double> normal;
  std::vector<double> scores;
  std::vector<double> correlations;  // at the lags 1 to t - 1
  std::vector<double> weights;       // of the scores at those lags
  double mean = 0;
  double variance = 1;
  for (int t = 1; t <= blocks; ++t) {
    scores.push_back(mean + std::sqrt(variance) * normal(rng));
    const double rho = (std::pow(t + 1, 1.6) + std::pow(t - 1, 1.6)) / 2 - std::pow(t, 1.6);
    const double partial =
        (rho - std::inner_product(weights.begin(), weights.end(), correlations.rbegin(), 0.0)) /
        variance;
    const std::vector<double> reversed(weights.rbegin(), weights.rend());
    for (std::size_t j = 0; j < weights.size(); ++j) weights[j] -= partial * reversed[j];
    weights.push_back(partial);
    correlations.push_back(rho);
    variance *= 1 - partial * partial;
    mean = std::inner_product(weights.begin(), weights.end(), scores.rbegin(), 0.0);
  }
  return from_scores(std::move(scores), mean, std::sqrt(variance), margin);
}

}  // namespace

realization realize(std::string_view process, double shape, int blocks, std::mt19937_64& rng) {
  const gev_distribution margin{0, 1, shape};
  const auto steady = [&](auto d) { return follow(markov_gev{margin, d}, blocks, rng); };
  const auto rising = [&](double alpha, double slope) {
    const auto margins = [&](std::size_t t) {
      return gev_distribution{slope * static_cast<double>(t + 1), 1, shape};
    };
    return follow(markov_gev{margins, bivariate_logistic{alpha}}, blocks, rng);
  };
  if (process == "independent") return steady(bivariate_logistic{1.0});
  if (process == "markov") return steady(bivariate_logistic{0.7});
  if (process == "weak_markov") return steady(bivariate_logistic{0.9});
  if (process == "strong_markov") return steady(bivariate_logistic{0.4});
  if (process == "gaussian") return steady(bivariate_gaussian{0.85});
  if (process == "husler_reiss") return steady(bivariate_husler_reiss{1.1});
  if (process == "second_order")
    return steady(second_order{bivariate_logistic{0.7}, bivariate_logistic{0.8}});
  if (process == "ma2") return moving_average(margin, blocks, rng);
  if (process == "long_memory") return long_memory(margin, blocks, rng);
  if (process == "independent_rise") return rising(1, 0.5 / blocks);
  if (process == "markov_rise") return rising(0.7, 1.0 / blocks);
  if (process == "weak_markov_rise") return rising(0.9, 3.0 / blocks);
  return rising(0.7, 0.02);
}

}  // namespace study
