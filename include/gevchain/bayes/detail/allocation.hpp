// How `average_models` spends its draws. A pilot run of each part finds its evidence. Parts that
// then have too few draws for their weight, or that matter and have not converged, run again for
// longer.
#pragma once

#include <gevchain/bayes/detail/part_sampler.hpp>

namespace gevchain::detail {

/// The draws in each chain of a part's pilot run. At the defaults it has 1,000 in all, and its log
/// evidence an error of about 0.02.
inline int pilot_draws(const sampler_options& options, std::size_t parts) {
  constexpr int least_of_all_parts = 4000;
  constexpr int least_in_a_chain = 20;
  const int least_share = least_of_all_parts / std::min(static_cast<int>(parts), 10);
  const int enough = std::max({options.draws / 20, least_share / options.chains, least_in_a_chain});
  return std::min(options.draws, enough);
}

/// The draws in each chain of a part's next run, or 0 if it needs none. Importance sampling adds to
/// its points, whereas the Markov chains start again.
inline int draws_wanted(const averaged_part& part, bool is_quick, const sampler_options& options) {
  const double length = static_cast<double>(part.posterior.size()) / options.chains;
  const double share = part.weight * options.draws;
  // A few repeated draws do less harm than another run costs.
  double wanted = share < (is_quick ? 1.2 : 1.5) * length ? 0 : share;
  // Without convergence the chains' evidence is in doubt too, though hardly by a factor of 1,000.
  const bool is_in_doubt =
      is_quick ? !is_settled(part, options.draws)
               : !part.posterior.converged() && part.weight > least_weight * least_weight;
  if (is_in_doubt) {
    // Runs grow by a factor, up to four times the whole average's length.
    const double most = (part.weight >= least_weight ? 4.0 : 1.0) * options.draws;
    const double within_int = 1e9;
    wanted = std::max(wanted, std::min({(is_quick ? 1.6 : 4) * length, most, within_int}));
  }
  return static_cast<int>(wanted) > length ? static_cast<int>(wanted) : 0;
}

/// Samples and weighs the parts, in as many rounds as they need. Returns false if it was cancelled.
template <class Generator>
bool sample_by_weight(part_sampler& sampler, const sampler_options& options, Generator& rng) {
  const int pilot = pilot_draws(options, sampler.models.size());
  std::vector<int> draws(sampler.models.size(), pilot);
  sampler.try_importance_sampling();
  double progress = 0.5;  // the round's share of what is left
  while (sampler.sample(draws, progress, rng)) {
    weigh(sampler.parts, sampler.weights);
    for (std::size_t k = 0; k < draws.size(); ++k)
      draws[k] = draws_wanted(sampler.parts[k], sampler.is_quick(k), options);
    if (*std::max_element(draws.begin(), draws.end()) == 0) return true;
    progress = 0.9;
  }
  return false;
}

/// Adds " with a trend" to the names of the parts that have one, unless all have.
inline void name_trends(std::vector<averaged_part>& parts) {
  if (std::all_of(parts.begin(), parts.end(), std::mem_fn(&averaged_part::has_trend))) return;
  for (averaged_part& part : parts) {
    if (part.has_trend()) part.name += " with a trend";
  }
}

/// Samples the models under their priors, and returns the parts of their average.
template <class Generator>
weighed_parts sample_parts(part_sampler& sampler, const sampler_options& options, Generator& rng) {
  if (!sample_by_weight(sampler, options, rng)) {
    for (averaged_part& part : sampler.parts) part.weight = not_a_number;
    return {.parts = std::move(sampler.parts), .warnings = {"the run was cancelled"}};
  }
  sampler.finish();
  weighed_parts result{.parts = std::move(sampler.parts),
                       .warnings = sampler.warnings,
                       .length = options.draws,
                       .left_out = sampler.warnings,
                       .has_own_trend_prior = true,
                       .prior_weights = sampler.weights};
  name_trends(result.parts);
  std::string unsettled;
  for (const averaged_part& part : result.parts) {
    if (!is_settled(part, options.draws)) append_listed(unsettled, part.name);
  }
  result.converged = unsettled.empty();
  if (!result.converged)
    result.warnings.push_back("the run has not converged for " + unsettled + ": take more draws");
  return result;
}

}  // namespace gevchain::detail
