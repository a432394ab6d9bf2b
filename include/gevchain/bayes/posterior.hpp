// Bayesian inference in one call.
#pragma once

#include <gevchain/bayes/detail/posterior_state.hpp>
#include <gevchain/bayes/prior_conflicts.hpp>
#include <gevchain/mcmc/sampler.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain {

/// The result of `sample_posterior`. Check `converged()` and `findings()` before using it.
class posterior {
 public:
  /// Returns the model and its series.
  const gev_model& model() const& { return model_; }
  /// Returns the names of the columns of `draws()`.
  const std::vector<std::string>& names() const& { return model_.names(); }
  /// Returns a row for each draw, chain after chain, and a column for each parameter.
  const Eigen::MatrixXd& draws() const& { return state_.draws.values; }
  /// Returns the draws of the parameter called `name`, with a column for each chain.
  /// @throws std::invalid_argument if there is no such parameter.
  Eigen::MatrixXd draws(std::string_view name) const& {
    return state_.draws.by_chain(model_.index_of(name));
  }
  /// Returns the draws of the parameter at place `i` in `names()`, with a column for each chain.
  template <std::integral Position>
  Eigen::MatrixXd draws(Position i) const& {
    return draws(model_.name(i));
  }
  /// Returns the quantity `q` at each draw, with a column for each chain.
  Eigen::MatrixXd draws(const quantity& q) const& { return detail::draws_of(*this, q); }
  /// Returns the log-likelihood at each draw.
  const Eigen::VectorXd& log_likelihood() const& { return state_.log_likelihood; }
  /// Returns the log-likelihood at the posterior mean of the coordinates of `log_posterior`.
  double plug_in_log_likelihood() const { return state_.plug_in_log_likelihood; }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  posterior at(const scenario& values) const {
    posterior copy = *this;
    copy.model_ = model_.at(values);
    return copy;
  }

  /// Returns the number of draws, over all chains.
  Eigen::Index size() const { return state_.draws.values.rows(); }
  /// Returns the number of chains.
  int chains() const { return state_.draws.chains; }
  /// Returns the wall time of warm-up and sampling.
  double seconds() const { return state_.draws.seconds; }
  /// Returns whether the progress callback ended the run. If it kept no draw, whatever needs one
  /// throws std::invalid_argument.
  bool cancelled() const { return state_.draws.cancelled; }
  /// Returns whether the run finished and every free parameter passes `draw_summary::converged`.
  bool converged() const { return state_.converged; }
  /// Returns sentences on any lack of convergence, and the message of any finding on the prior.
  const std::vector<std::string>& warnings() const& { return state_.warnings; }

  /// Returns the reasons not to trust this posterior even if it has converged. Mostly there are
  /// none.
  std::vector<finding> findings() const { return findings({}); }
  /// Returns `findings()` for a report that `options` describes.
  std::vector<finding> findings(const finding_options& options) const {
    return detail::findings_over(*this, options, state_.verdict);
  }

  /// Returns the summary of the parameter called `name`.
  /// @throws std::invalid_argument if there is no such parameter.
  draw_summary summary(std::string_view name) const {
    detail::require_draws(draws());
    return state_.summaries[model_.index_of(name)];
  }
  /// Returns the summary of the parameter at place `i` in `names()`.
  template <std::integral Position>
  draw_summary summary(Position i) const {
    return summary(model_.name(i));
  }
  /// Returns the summary of the quantity `q`. A level is summarised as the model extrapolates it
  /// past a threshold, and its mean and quantiles are then held there.
  draw_summary summary(const quantity& q) const { return detail::summary_of(*this, q); }

  /// Returns the p quantile of the next block with the parameters integrated out, which is one
  /// number to plan by. `summary(quantities::next_quantile(p))` answers another question, which is
  /// how well the quantile at the true parameters is known.
  /// @param p The chance. For minima, the next block falls below the result with chance 1 - p.
  /// @throws std::domain_error if `p` is not in (0, 1).
  /// @throws std::invalid_argument if the covariates of the next block are not known.
  double predictive_quantile(double p = 0.95) const {
    return detail::predictive_quantile(*this, p);
  }

  /// Returns the level that is passed with the chance 1 / period, with the parameters integrated
  /// out. The posterior median of `quantities::return_level` is mostly passed more often than that.
  /// @param period The return period, in blocks, or in years with a threshold.
  /// @param t The index of the block, from 0. To name a time instead, use `at`.
  /// @throws std::domain_error if `period` is not above 1 and finite.
  /// @throws std::invalid_argument if the covariates of that block are not known.
  double predictive_return_level(double period, whole_number t) const {
    return detail::predictive_return_level(*this, period, t);
  }
  /// Returns `predictive_return_level` at the next block.
  double predictive_return_level(double period) const {
    return predictive_return_level(period, model_.size());
  }

  /// Calls `visit(row, model)` for every draw, where `model` is the `fitted_model` at that draw.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw(Visit visit) const {
    detail::visit_draws(model_, draws(), 0, size(), visit);
  }

  // A temporary returns copies, so that no reference dangles.
  gev_model model() const&& { return model_; }                                ///< @private
  std::vector<std::string> names() const&& { return model_.names(); }         ///< @private
  Eigen::MatrixXd draws() const&& { return state_.draws.values; }             ///< @private
  Eigen::VectorXd log_likelihood() const&& { return state_.log_likelihood; }  ///< @private
  std::vector<std::string> warnings() const&& { return state_.warnings; }     ///< @private

 private:
  friend struct detail::access;

  posterior(gev_model model, detail::posterior_state state)
      : model_(std::move(model)), state_(std::move(state)) {}

  gev_model model_;
  detail::posterior_state state_;
};

namespace detail {

/// All that a posterior keeps of its run.
inline const posterior_state& state_of(const posterior& p) { return access::state(p); }

/// The log posterior that was sampled.
inline const log_posterior& density_of(const posterior& p) { return *state_of(p).density; }

/// The log posterior that is to be sampled.
inline log_posterior sampling_density(const gev_model& model, const prior& p) {
  check_at_least("sample_posterior", "the number of free parameters", model.free_parameters(), 1);
  return access::make<log_posterior>(model, p, centring_fit(model), sampling_tolerance);
}

/// `posterior::for_each_draw`, with the chains on the sampler's threads.
template <std::invocable<Eigen::Index, const fitted_model&> Visit>
void for_each_draw_in_parallel(const posterior& p, const Visit& visit) {
  const Eigen::Index length = p.size() / p.chains();
  parallel_for(to_size(p.chains()), state_of(p).threads, [&](std::size_t chain) {
    visit_draws(p.model(), p.draws(), static_cast<Eigen::Index>(chain) * length, length, visit);
  });
}

}  // namespace detail

/// Samples a model's posterior.
/// @param model The model and its series.
/// @param p The prior.
/// @param rng The source of the chains' seeds. One state gives one result at any number of threads.
/// @param options How much to sample.
/// @return The posterior. Check `converged()` or `warnings()` before using it.
/// @throws std::invalid_argument if an option is out of range, no parameter is free, the prior
///   names a parameter that the model lacks, or the prior and the data have no parameters in
///   common.
template <std::uniform_random_bit_generator Generator>
posterior sample_posterior(const gev_model& model, const prior& p, Generator& rng,
                           const sampler_options& options = {}) {
  detail::check_options("sample_posterior", options);
  const detail::stopwatch watch;
  log_posterior density = detail::sampling_density(model, p);
  const Eigen::VectorXd start = density.start();
  const double setup_seconds = watch.seconds();
  mcmc_draws sampled = sample(density, start, rng, options);
  sampled.seconds += setup_seconds;
  return detail::access::make<posterior>(
      model, detail::state_after(model, std::move(density), std::move(sampled), options.threads));
}

/// Returns `sample_posterior` under `default_prior`.
template <std::uniform_random_bit_generator Generator>
posterior sample_posterior(const gev_model& model, Generator& rng,
                           const sampler_options& options = {}) {
  return sample_posterior(model, default_prior(model), rng, options);
}

/// Returns `sample_posterior` under `default_prior`, for a series and the options of a model, as in
/// `sample_posterior(sea_levels, m4(), rng)`.
template <any_series S, std::uniform_random_bit_generator Generator>
posterior sample_posterior(const S& values, model_options model, Generator& rng,
                           const sampler_options& options = {}) {
  return sample_posterior(gev_model(values, std::move(model)), rng, options);
}

}  // namespace gevchain
