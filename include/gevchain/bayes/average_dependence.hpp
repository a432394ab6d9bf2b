// The recommended analysis, for when the kind of dependence is not known.
#pragma once

#include <gevchain/bayes/average.hpp>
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

namespace detail {

/// The margins of a model with another dependence. A parameter of its own dependence stays fixed
/// where the other has it too.
inline gev_model with_dependence(const gev_model& model, const any_dependence& d) {
  model_options options = model.options();
  for (int k = 0; k < options.dependence.order(); ++k) {
    const std::string name = options.dependence.name(k);
    if (k >= d.order() || d.name(k) != name) options.fixed.erase(name);
  }
  options.dependence = d;
  // Without a missing block the rules for gaps agree, and this one serves every order.
  if (model.missing() == 0) options.gaps = gap_rule::restart;
  return model.with_options(std::move(options)).at(model.future_covariates());
}

}  // namespace detail

/// Samples the posterior of a model's margins under several kinds of dependence, and weighs each by
/// its marginal likelihood. Its intervals hold where those of any one kind may not.
/// @param model The series and the margins. Its own dependence is not used.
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
  const std::vector<any_dependence> kinds =
      options.dependence.empty() ? usual_dependence<Generator>() : options.dependence;
  detail::check_weights("average_dependence", options.weights, kinds.size());
  std::vector<gev_model> models;
  std::vector<double> weights;
  std::vector<std::string> warnings;
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    try {
      models.push_back(detail::with_dependence(model, kinds[k]));
      weights.push_back(options.weights.empty() ? 1 : options.weights[k]);
    } catch (const std::invalid_argument& refusal) {
      if (!options.dependence.empty()) throw;
      warnings.push_back(detail::name_of(kinds[k]) + " is left out: " + refusal.what());
    }
  }

  std::vector<posterior> parts;
  sampler_options each = options.sampler;
  if (each.progress) {
    each.progress = [&](double share) {
      return options.sampler.progress((static_cast<double>(parts.size()) + share) /
                                      static_cast<double>(models.size()));
    };
  }
  for (const gev_model& one : models) {
    parts.push_back(sample_posterior(one, options.prior_of(one), rng, each));
    if (parts.back().cancelled()) break;
  }
  weights.resize(parts.size());
  return dependence_average(std::move(parts), weights, std::move(warnings));
}

/// Returns `average_dependence` for a series and the options of its margins, as in
/// `average_dependence(sea_levels, m2(), rng)`.
template <any_series S, std::uniform_random_bit_generator Generator>
dependence_average average_dependence(const S& values, model_options margins, Generator& rng,
                                      const average_options& options = {}) {
  return average_dependence(gev_model(values, std::move(margins)), rng, options);
}

}  // namespace gevchain
