// The average for when the margins are known, and the kind of dependence is not.
#pragma once

#include <gevchain/bayes/average.hpp>
#include <gevchain/bayes/detail/part_sampler.hpp>
#include <gevchain/dependence/gaussian.hpp>

namespace gevchain {

/// What `average_dependence` averages over, and how.
struct average_options {
  /// The kinds of dependence. If empty, they are those of `usual_dependence`.
  std::vector<any_dependence> dependence{};
  /// The prior weight of each. If empty, the weights are equal.
  std::vector<double> weights{};
  /// Gives the prior for each model, as `paper_prior` does. Its priors for the margins must not
  /// depend on the dependence.
  std::function<prior(const gev_model&)> prior_of = default_prior;
  /// How much to sample for each model. Its `progress` is told of the whole average.
  sampler_options sampler{};
};

/// Returns independence, the logistic chain, and the Gaussian chains of order 1 and 2.
/// @tparam Unused It keeps these families from being compiled in a program that does not call this.
template <class Unused = void>
std::vector<any_dependence> usual_dependence() {
  return {{}, markov(), markov<bivariate_gaussian>(), markov<bivariate_gaussian, 2>()};
}

/// Samples the posterior of a model's margins under several kinds of dependence, and weighs each by
/// its marginal likelihood. Prefer `average_models`, unless you know whether there is a trend.
/// @param model The series and the margins. Its own dependence is not used, unless it fixes a
///   parameter of that, which is then the only kind.
/// @param rng The source of the chains' seeds. One state gives one result at any number of threads.
/// @param options The kinds of dependence, their weights, the priors and the amount of sampling.
/// @return The average. One of the usual kinds that the series cannot carry is left out with a
///   warning, as order 2 is with exact gaps or censored blocks.
/// @throws std::invalid_argument if the series cannot carry a kind that `options` lists, the number
///   of weights is wrong, or `sample_posterior` or `log_evidence` refuses a prior.
/// @throws std::domain_error if a weight is not positive.
template <std::uniform_random_bit_generator Generator>
dependence_average average_dependence(const gev_model& model, Generator& rng,
                                      const average_options& options = {}) {
  detail::part_sampler all("average_dependence", options.sampler);
  const bool is_usual = options.dependence.empty();
  std::vector<any_dependence> kinds = is_usual ? usual_dependence<Generator>() : options.dependence;
  if (is_usual && detail::fixes_dependence(model.options())) kinds = {model.options().dependence};
  all.add(model, model.options().trend, 1, kinds, options.weights,
          is_usual ? detail::if_refused::leave_out : detail::if_refused::fail);
  for (const gev_model& each : all.models) all.priors.push_back(options.prior_of(each));
  const std::vector draws(all.models.size(), options.sampler.draws);
  const bool has_finished = all.sample(draws, 1, rng);
  if (has_finished) all.finish();
  auto weighed = detail::weighed_parts::of(std::move(all.parts), all.weights, all.warnings);
  weighed.left_out = std::move(all.warnings);
  return detail::access::make<dependence_average>(std::move(weighed));
}

/// Returns `average_dependence` for a series and the options of its margins, as in
/// `average_dependence(sea_levels, m2(), rng)`.
template <any_series S, std::uniform_random_bit_generator Generator>
dependence_average average_dependence(const S& values, model_options margins, Generator& rng,
                                      const average_options& options = {}) {
  return average_dependence(gev_model(values, std::move(margins)), rng, options);
}

}  // namespace gevchain
