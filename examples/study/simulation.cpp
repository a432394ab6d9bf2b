// Analyses the simulated series, and judges each result by the truth.
#include <gevchain/gevchain.hpp>

#include <set>

#include "common/format.hpp"
#include "processes.hpp"
#include "study.hpp"

namespace study {
namespace {

using namespace gevchain;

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

// This is the call that gevchain-analyze makes by default.
model_result recommend(const realization& r, std::mt19937_64& rng) {
  const dependence_average answer = average_models(r.y, rng, {.sampler = {.threads = 1}});
  model_result result = judge(answer, r);
  result.next_chance = r.next_chance(answer.predictive_quantile(0.95));
  result.level_chance = r.margin_chance(answer.predictive_return_level(100));
  if (std::isnan(result.next_chance + result.level_chance))
    throw std::runtime_error("a predictive level is NaN");
  return result;
}

// Gives `analysis(series, rng)` for each series of one kind. Their seed comes from `name`.
template <class Analysis>
auto each_series(const std::string& name, const cell& kind, const settings& s,
                 const progress_callback& progress, Analysis analysis) {
  const std::string key = std::to_string(s.seed) + name;
  std::seed_seq seeds(key.begin(), key.end());
  std::mt19937_64 root(seeds);
  std::vector<realization> truths;
  std::vector<std::vector<double>> all;
  std::vector<std::uint64_t> own_seeds;
  for (int i = 0; i < s.series; ++i) {
    all.push_back(truths.emplace_back(realize(kind.process.key, kind.shape, kind.blocks, root)).y);
    own_seeds.push_back(root());
  }
  const auto one = [&](const std::vector<double>& /*y*/, std::size_t i) {
    std::mt19937_64 rng(own_seeds[i]);
    return analysis(truths[i], rng);
  };
  std::vector<decltype(one({}, 0))> found;
  for (const auto& outcome : map_series(all, one, {s.threads, progress})) {
    // A series left out would bias the coverage.
    if (!outcome.result) {
      throw std::runtime_error("series " + std::to_string(found.size()) + " of the process " +
                               name + " failed: " + outcome.message);
    }
    found.push_back(*outcome.result);
  }
  return found;
}

std::vector<label> chosen_processes(const settings& s) {
  std::vector<label> chosen;
  std::copy_if(processes.begin(), processes.end(), std::back_inserter(chosen), [&](const label& p) {
    return std::find(s.processes.begin(), s.processes.end(), p.key) != s.processes.end();
  });
  return chosen;
}

// The progress of step k of `steps`, as that of them all.
progress_callback within(const progress_function& progress, std::size_t k, std::size_t steps) {
  return [=, &progress](double share) {
    return progress((static_cast<double>(k) + share) / static_cast<double>(steps));
  };
}

}  // namespace

results run(const settings& s, const progress_function& progress) {
  const std::vector<label> chosen = chosen_processes(s);
  results found;
  for (const label& process : chosen) {
    const auto analysis = [&](const realization& r, std::mt19937_64& rng) {
      return analyze(r, has_trend(process.key), rng);
    };
    found.push_back(
        {process, each_series(process.key, {process, -0.1, s.blocks, {}}, s,
                              within(progress, found.size(), chosen.size()), analysis)});
  }
  return found;
}

std::vector<cell> run_recommended(const settings& s, const progress_function& progress) {
  std::vector<cell> cells;
  for (const int blocks : std::set(s.lengths.begin(), s.lengths.end())) {
    for (const label& process : chosen_processes(s)) {
      for (const double shape : std::set(s.shapes.begin(), s.shapes.end()))
        cells.push_back({process, shape, blocks, {}});
    }
  }
  for (std::size_t k = 0; k < cells.size(); ++k) {
    cell& c = cells[k];
    const std::string name = c.process.key + (" with the shape " + common::significant(c.shape)) +
                             " and " + std::to_string(c.blocks) + " blocks";
    c.series = each_series(name, c, s, within(progress, k, cells.size()), recommend);
  }
  return cells;
}

}  // namespace study
