// The recommended analysis, for when neither the dependence nor the trend is known.
#pragma once

#include <gevchain/bayes/average_dependence.hpp>

namespace gevchain {

/// What `average_models` averages over, and how.
struct model_average_options {
  /// The kinds of dependence. If empty, they are those of `usual_dependence`, and the logistic
  /// chain of order 2.
  std::vector<any_dependence> dependence{};
  /// The prior weight of each kind. If empty, the weights are equal.
  std::vector<double> weights{};
  /// The prior probability of a trend in time, of which 0 or 1 settles the question. By default it
  /// is 1/2, but 0 for a model that has covariates and no trend, and 1 for one that fixes mu1.
  std::optional<double> trend_probability{};
  /// Gives the prior for each model, as `paper_prior` does. Its priors for the margins must be the
  /// same in all, and that of mu1 is not used.
  std::function<prior(const gev_model&)> prior_of = default_prior;
  /// The prior of mu1, whose width moves the weights. By default it is Cauchy, with a scale of 0.3
  /// times the standard deviation of the series over that of time.
  std::optional<marginal_prior> trend_prior{};
  /// How many draws the average has. Its `progress` is told of the whole average.
  sampler_options sampler{};
};

namespace detail {

inline marginal_prior usual_trend_prior(const gev_model& model) {
  // Yearly extremes spread about as much as the excesses over a threshold do.
  const double sd = model.options().threshold ? form_of(model).unit : moments_of(model).second;
  return at_means(
      cauchy_prior(0, 0.3 * sd / form_of(model).covariate_spread[model.index_of("mu1")]));
}

inline double trend_probability(const gev_model& model, const std::optional<double>& given) {
  const bool is_fixed = model.options().fixed.contains("mu1");
  if (!given)
    return is_fixed ? 1 : spec_of(model).has_covariates() && !model.options().trend ? 0 : 0.5;
  check(is_fixed ? *given == 1 : *given >= 0 && *given <= 1, "average_models", "trend_probability",
        *given, is_fixed ? "1, as mu1 is fixed" : "from 0 to 1");
  return *given;
}

/// Samples and weighs the parts. A short run of each finds its evidence. Those that have too few
/// draws for their weight, or that matter and have not converged, then run again for longer.
/// That ends at four times the draws of the whole average.
template <class Generator>
bool spend_by_weight(part_sampler& all, const sampler_options& options, Generator& rng) {
  // At the defaults, a first run has 2,000 draws, and its log evidence an error of about 0.02.
  const int pilot =
      std::min(options.draws, std::max({options.draws / 10, 2000 / options.chains, 100}));
  std::vector<int> draws(all.models.size(), pilot);
  int warmup = pilot == options.draws ? options.warmup : std::min(options.warmup, pilot);
  for (double share = 0.5; all.sample(draws, warmup, share, rng); share = 0.9) {
    weigh(all.parts, all.weights);
    for (std::size_t k = 0; k < draws.size(); ++k) {
      const averaged_part& part = all.parts[k];
      const double length = static_cast<double>(part.posterior.size()) / options.chains;
      // A few repeated draws do less harm than a second warm-up costs.
      double wanted = part.weight * options.draws;
      if (wanted < 1.5 * length) wanted = 0;
      // Without convergence the evidence is in doubt too, though hardly by a factor of 1,000.
      if (!part.posterior.converged() && part.weight > least_weight * least_weight) {
        const double most = (part.weight >= least_weight ? 4.0 : 1.0) * options.draws;
        wanted = std::max(wanted, std::min({4 * length, most, 1e9}));
      }
      draws[k] = wanted > length ? static_cast<int>(wanted) : 0;
    }
    if (*std::max_element(draws.begin(), draws.end()) == 0) return true;
    warmup = options.warmup;
  }
  return false;
}

/// Samples and weighs the models of `all`, and names them.
template <class Generator>
dependence_average conclude(part_sampler& all, const model_average_options& options,
                            Generator& rng) {
  for (const gev_model& each : all.models) {
    prior& p = all.priors.emplace_back(options.prior_of(each));
    if (each.options().trend)
      p["mu1"] = options.trend_prior ? *options.trend_prior : usual_trend_prior(each);
  }
  if (!spend_by_weight(all, options.sampler, rng)) {
    for (averaged_part& part : all.parts) part.weight = not_a_number;
    return access::make<dependence_average>(
        weighed_parts{std::move(all.parts), {"the run was cancelled"}});
  }
  all.finish();
  weighed_parts result{.parts = std::move(all.parts),
                       .warnings = all.warnings,
                       .length = options.sampler.draws,
                       .left_out = all.warnings,
                       .spares_trend = true};
  const bool is_mixed = !std::all_of(result.parts.begin(), result.parts.end(),
                                     [](const averaged_part& part) { return part.has_trend(); });
  std::string unsettled;
  for (averaged_part& part : result.parts) {
    if (part.has_trend() && is_mixed) part.name += " with a trend";
    if (part.weight >= least_weight && !part.posterior.converged())
      unsettled.append(unsettled.empty() ? "" : ", ").append(part.name);
  }
  if (!unsettled.empty())
    result.warnings.push_back("the run has not converged for " + unsettled + ": take more draws");
  result.converged = unsettled.empty();
  return access::make<dependence_average>(std::move(result));
}

}  // namespace detail

/// Samples the posterior under five kinds of dependence, each with and without a trend in time, and
/// weighs each model by its marginal likelihood. This is the recommended analysis.
/// @param model The series and the margins. Its own dependence is not used. With covariates there
///   is no trend in time, unless it has one.
/// @param rng The source of the chains' seeds. One state gives one result at any number of threads.
/// @param options The models, their weights, the priors and the amount of sampling.
/// @return The average, in which each part has about as many draws as its weight asks for. One of
///   the usual parts that the series cannot carry is left out with a warning, as order 2 is with
///   exact gaps, censored blocks or a threshold.
/// @throws std::invalid_argument if the series cannot carry a kind that `options` lists, the number
///   of weights is wrong, or `sample_posterior` or `log_evidence` refuses a prior.
/// @throws std::domain_error if a weight is not positive, or `trend_probability` is no probability.
template <std::uniform_random_bit_generator Generator>
dependence_average average_models(const gev_model& model, Generator& rng,
                                  const model_average_options& options = {}) {
  std::vector<any_dependence> kinds = options.dependence;
  if (kinds.empty()) {
    kinds = usual_dependence<Generator>();
    kinds.insert(kinds.begin() + 2, markov<bivariate_logistic, 2>());
  }
  const double trending = detail::trend_probability(model, options.trend_probability);
  detail::part_sampler all("average_models", options.sampler);
  for (const bool trend : {false, true}) {
    if (const double share = trend ? trending : 1 - trending; share > 0)
      all.add(model, trend, share, kinds, options.weights, !options.dependence.empty());
  }
  if (all.models.empty()) detail::raise_invalid("average_models", all.warnings.front());
  return detail::conclude(all, options, rng);
}

/// Averages over just the models that you list, in the same way.
/// @param models Models of one series that differ only in their dependence and their trend.
/// @param rng The source of the chains' seeds.
/// @param options The priors and the amount of sampling. Any `weights` are those of the models.
/// @return The average.
/// @throws std::invalid_argument if the models differ in more than that, the number of weights is
///   wrong, or `options` has a `dependence` or a `trend_probability`.
/// @throws std::domain_error if a weight is not positive.
template <std::uniform_random_bit_generator Generator>
dependence_average average_models(const std::vector<gev_model>& models, Generator& rng,
                                  const model_average_options& options = {}) {
  const char* const function = "average_models";
  detail::check_weights(function, options.weights, models.size());
  if (!options.dependence.empty() || options.trend_probability)
    detail::raise_invalid(function,
                          "the list of models already gives the dependence and the trend");
  for (const gev_model& a : models) {
    for (const gev_model& b : models) {
      if (!detail::shares_all_but_trend(a, b))
        detail::raise_invalid(function, "the models differ in their series or margins");
    }
  }
  detail::part_sampler all(function, options.sampler);
  all.models = models;
  all.weights = options.weights;
  return detail::conclude(all, options, rng);
}

/// Returns `average_models` for a series and the options of its margins, as in
/// `average_models(low_flows, {.kind = extremes::minima}, rng)`.
template <any_series S, std::uniform_random_bit_generator Generator>
dependence_average average_models(const S& values, model_options margins, Generator& rng,
                                  const model_average_options& options = {}) {
  return average_models(gev_model(values, std::move(margins)), rng, options);
}

/// Returns `average_models` for a series of maxima.
template <any_series S, std::uniform_random_bit_generator Generator>
dependence_average average_models(const S& values, Generator& rng,
                                  const model_average_options& options = {}) {
  return average_models(gev_model(values), rng, options);
}

}  // namespace gevchain
