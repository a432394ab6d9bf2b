#include <gevchain/gevchain.hpp>

#include <boost/math/distributions/normal.hpp>

#include "study.hpp"

namespace study {
namespace {

using namespace gevchain;

struct realization {
  std::vector<double> y;
  double next_quantile;
  double return_level;
};

template <class Chain>
realization follow(const Chain& chain, int blocks, std::mt19937_64& rng) {
  auto y = simulate(chain, blocks, rng);
  const double truth = quantile(conditional_on(chain, y), 0.95);
  return {std::move(y), truth, quantile(chain.margin(blocks), 0.99)};
}

realization moving_average(const gev_distribution<>& margin, int blocks, std::mt19937_64& rng) {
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
  return {y, to_gev(quantile(boost::math::normal(0.45 * w[0] + 0.075 * w[1]), 0.95)),
          quantile(margin, 0.99)};
}

realization realize(std::string_view process, int blocks, std::mt19937_64& rng) {
  const gev_distribution margin{0, 1, -0.1};
  const auto logistic = [&](double alpha) { return markov_gev{margin, bivariate_logistic{alpha}}; };
  if (process == "independent") return follow(logistic(1), blocks, rng);
  if (process == "markov") return follow(logistic(0.7), blocks, rng);
  if (process == "weak_markov") return follow(logistic(0.9), blocks, rng);
  if (process == "ma2") return moving_average(margin, blocks, rng);
  if (process == "husler_reiss")
    return follow(markov_gev{margin, bivariate_husler_reiss{1.1}}, blocks, rng);
  if (process == "second_order") {
    const second_order both{bivariate_logistic{0.7}, bivariate_logistic{0.8}};
    return follow(markov_gev{margin, both}, blocks, rng);
  }
  const auto rising = [](std::size_t t) {
    return gev_distribution{0.02 * static_cast<double>(t + 1), 1, -0.1};
  };
  return follow(markov_gev{rising, bivariate_logistic{0.7}}, blocks, rng);
}

// The paper's 2,000 draws, thinned further if they have not converged.
posterior sampled(const gev_model& model, std::mt19937_64& rng) {
  const prior p = model.is_stationary() ? paper_prior(model) : default_prior(model);
  for (int thin = 1;; thin *= 4) {
    posterior draws = sample_posterior(
        model, p, rng,
        {.chains = 2, .draws = 1000, .warmup = 200 * thin, .thin = thin, .threads = 1});
    if (draws.converged() || thin == 16) return draws;
  }
}

template <draw_source P>
model_result judge(const P& draws, const realization& r) {
  const auto centred = [&](const quantity& q, double truth) {
    const interval range = credible_interval(draws, q, 0.9);
    if (!range.is_bounded()) throw std::runtime_error("an interval has no end: " + range.note);
    return centred_interval{range.lower - truth, range.upper - truth};
  };
  return {centred(quantities::next_quantile(), r.next_quantile),
          centred(quantities::return_level(100), r.return_level), draws.converged()};
}

series_result analyze(const realization& r, bool trend, std::mt19937_64& rng) {
  series_result result;
  for (std::size_t u = 0; u < thresholds.size(); ++u) {
    for (int lag = 1; lag <= lags; ++lag)
      result.chi.at(u).at(lag - 1) = empirical_chi(r.y, lag, thresholds.at(u));
  }
  // The single models are the first three parts of the average.
  std::vector<posterior> parts;
  for (const any_dependence& d : usual_dependence())
    parts.push_back(sampled(gev_model(r.y, {.trend = trend, .dependence = d}), rng));
  result.fits = {judge(parts[1], r), judge(parts[0], r), judge(parts[2], r)};
  result.fits.back() = judge(dependence_average(std::move(parts)), r);
  return result;
}

process_result run_process(const label& process, const settings& s,
                           const progress_callback& progress) {
  const std::string key = std::to_string(s.seed) + process.key;
  std::seed_seq seeds(key.begin(), key.end());
  std::mt19937_64 root(seeds);
  std::vector<realization> truths;
  std::vector<std::vector<double>> all;
  std::vector<std::uint64_t> own_seeds;
  for (int i = 0; i < s.series; ++i) {
    all.push_back(truths.emplace_back(realize(process.key, s.blocks, root)).y);
    own_seeds.push_back(root());
  }
  const auto one = [&](const std::vector<double>& /*y*/, std::size_t i) {
    std::mt19937_64 rng(own_seeds[i]);
    return analyze(truths[i], process.key == std::string_view("trend"), rng);
  };
  process_result found{process, {}};
  for (const auto& outcome : map_series(all, one, {s.threads, progress})) {
    // A series left out would bias the coverage.
    if (!outcome.result) {
      throw std::runtime_error("series " + std::to_string(found.series.size()) +
                               " of the process " + process.key + " failed: " + outcome.message);
    }
    found.series.push_back(*outcome.result);
  }
  return found;
}

}  // namespace

results run(const settings& s, const std::function<bool(double)>& progress) {
  std::vector<label> chosen;
  std::copy_if(processes.begin(), processes.end(), std::back_inserter(chosen), [&](const label& p) {
    return std::find(s.processes.begin(), s.processes.end(), p.key) != s.processes.end();
  });
  results found;
  const auto overall = [&](double share) {
    return progress((static_cast<double>(found.size()) + share) /
                    static_cast<double>(chosen.size()));
  };
  for (const label& process : chosen) found.push_back(run_process(process, s, overall));
  return found;
}

}  // namespace study
