#include <gevchain/gevchain.hpp>

#include <boost/math/distributions/normal.hpp>

#include "study.hpp"

namespace study {
namespace {

using namespace gevchain;

constexpr int blocks = 100;

struct realization {
  std::vector<double> y;
  double next_quantile;
};

realization realize(std::string_view process, std::mt19937_64& rng) {
  const gev_distribution margin{0, 1, -0.1};
  if (process != "ma2") {
    const markov_gev chain{margin, bivariate_logistic{process == "markov" ? 0.7 : 1.0}};
    auto y = simulate(chain, blocks, rng);
    const double truth = quantile(conditional_on(chain, y.back()), 0.95);
    return {std::move(y), truth};
  }
  // X_t = W_t + 0.45 W_(t-1) + 0.075 W_(t-2), whose truth conditions on the last two innovations.
  const boost::math::normal stationary(0, std::hypot(1.0, 0.45, 0.075));
  const auto to_gev = [&](double x) {
    return quantile(complement(margin, cdf(complement(stationary, x))));
  };
  std::normal_distribution<double> normal;
  std::array w{normal(rng), normal(rng)};
  std::vector<double> y(blocks);
  for (double& value : y) {
    const double innovation = normal(rng);
    value = to_gev(innovation + 0.45 * w[0] + 0.075 * w[1]);
    w = {innovation, w[0]};
  }
  return {y, to_gev(quantile(boost::math::normal(0.45 * w[0] + 0.075 * w[1]), 0.95))};
}

// The paper's 2,000 draws, thinned further if they have not converged.
centred_interval credible(const realization& r, const model_options& options,
                          std::mt19937_64& rng) {
  const gev_model model(r.y, options);
  for (int thin = 1;; thin *= 4) {
    const posterior p = sample_posterior(
        model, paper_prior(model), rng,
        {.chains = 2, .draws = 1000, .warmup = 200 * thin, .thin = thin, .threads = 1});
    if (!p.converged() && thin < 16) continue;
    const interval range = credible_interval(p, quantities::next_quantile(), 0.9);
    return {range.lower - r.next_quantile, range.upper - r.next_quantile, p.converged()};
  }
}

series_result analyze(const realization& r, std::mt19937_64& rng) {
  series_result result;
  for (std::size_t u = 0; u < thresholds.size(); ++u) {
    for (int lag = 1; lag <= lags; ++lag)
      result.chi.at(u).at(lag - 1) = empirical_chi(r.y, lag, thresholds.at(u));
  }
  result.intervals = {credible(r, m3(), rng), credible(r, m1(), rng),
                      credible(r, m3<bivariate_gaussian>(), rng)};
  return result;
}

}  // namespace

results run(int series, std::uint64_t seed, int threads,
            const std::function<bool(double)>& progress) {
  std::mt19937_64 root(seed);
  std::vector<std::vector<double>> all;
  std::vector<std::pair<double, std::uint64_t>> truths_and_seeds;
  for (int i = 0; i < series; ++i) {
    for (const char* process : processes) {
      realization r = realize(process, root);
      all.push_back(std::move(r.y));
      truths_and_seeds.emplace_back(r.next_quantile, root());
    }
  }
  const auto one = [&](const std::vector<double>& y, std::size_t i) {
    std::mt19937_64 rng(truths_and_seeds[i].second);
    return analyze({y, truths_and_seeds[i].first}, rng);
  };
  results found;
  std::size_t i = 0;
  for (const auto& outcome : map_series(all, one, {threads, progress})) {
    // A series left out would bias the coverage.
    if (!outcome.result)
      throw std::runtime_error("series " + std::to_string(i) + " failed: " + outcome.message);
    found.at(i++ % processes.size()).push_back(*outcome.result);
  }
  return found;
}

}  // namespace study
