// The recommended analysis, for when neither the dependence nor the trend is known.
#pragma once

#include <gevchain/bayes/average_dependence.hpp>
#include <gevchain/bayes/detail/allocation.hpp>

namespace gevchain {

/// What `average_models` averages over, and how.
struct model_average_options {
  /// The kinds of dependence. If empty, they are those of `usual_dependence`, and the logistic
  /// chain of order 2.
  std::vector<any_dependence> dependence{};
  /// The prior weight of each kind. If empty, the weights are equal.
  std::vector<double> weights{};
  /// The prior probability of a trend in time, of which 0 or 1 settles the question. By default it
  /// is 1/2. But if the model has no trend, it is 0 where there are covariates, or where most of
  /// the span is censored history. A model that fixes mu1 settles the question too.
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

/// The default prior of mu1.
inline marginal_prior usual_trend_prior(const gev_model& model) {
  // Yearly extremes spread about as much as the excesses over a threshold do.
  const double sd = model.options().threshold ? form_of(model).unit : moments_of(model).second;
  return at_means(
      cauchy_prior(0, 0.3 * sd / form_of(model).covariate_spread[model.index_of("mu1")]));
}

/// The prior probability of a trend, checked or chosen.
inline double trend_probability(const gev_model& model, const std::optional<double>& given) {
  const char* const function = "average_models";
  if (model.options().fixed.contains("mu1")) {
    // Every part then has the parameter, at its fixed value. A value of 0 is no trend, though.
    const double value = given.value_or(1);
    const bool agrees = value == 1 || (value == 0 && !has_trend(model.options()));
    check(agrees, function, "trend_probability", value, "1, as mu1 is fixed");
    return 1;
  }
  if (given) {
    check(*given >= 0 && *given <= 1, function, "trend_probability", *given, "from 0 to 1");
    return *given;
  }
  if (model.options().trend) return 0.5;
  // A trend would take the credit that is due to a covariate. Across a long history, the few gauged
  // years would decide it, and the floods that the history rules out would only bend it further.
  const specification& spec = spec_of(model);
  return spec.has_covariates() || is_mostly_history(spec.series) ? 0 : 0.5;
}

/// Gives each of the sampler's models its prior, and averages them.
template <class Generator>
dependence_average average_of(part_sampler& sampler, const model_average_options& options,
                              Generator& rng) {
  for (const gev_model& model : sampler.models) {
    prior p = options.prior_of(model);
    if (model.options().trend)
      p["mu1"] = options.trend_prior ? *options.trend_prior : usual_trend_prior(model);
    sampler.priors.push_back(std::move(p));
  }
  return access::make<dependence_average>(sample_parts(sampler, options.sampler, rng));
}

}  // namespace detail

/// Samples the posterior under five kinds of dependence, each with and without a trend in time, and
/// weighs each model by its marginal likelihood. This is the recommended analysis.
/// @param model The series and the margins. Its own dependence is not used, unless it fixes a
///   parameter of that, which is then the only kind. With covariates or a long censored history
///   there is no trend in time, unless the model has one.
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
  if (kinds.empty() && detail::fixes_dependence(model.options())) {
    kinds = {model.options().dependence};
  } else if (kinds.empty()) {
    kinds = usual_dependence<Generator>();
    kinds.insert(kinds.begin() + 2, markov<bivariate_logistic, 2>());
  }
  const double trending = detail::trend_probability(model, options.trend_probability);
  const auto response =
      options.dependence.empty() ? detail::if_refused::leave_out : detail::if_refused::fail;
  detail::part_sampler all("average_models", options.sampler);
  for (const bool trend : {false, true}) {
    const double share = trend ? trending : 1 - trending;
    if (share > 0) all.add(model, trend, share, kinds, options.weights, response);
  }
  if (all.models.empty()) detail::raise_invalid("average_models", all.warnings.front());
  return detail::average_of(all, options, rng);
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
  return detail::average_of(all, options, rng);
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
