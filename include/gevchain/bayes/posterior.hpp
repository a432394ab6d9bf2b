// Bayesian inference in one call.
#pragma once

#include <gevchain/bayes/detail/over_draws.hpp>
#include <gevchain/bayes/detail/prior_finding.hpp>
#include <gevchain/bayes/log_posterior.hpp>
#include <gevchain/bayes/prior_conflicts.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/mcmc/detail/bridge.hpp>
#include <gevchain/mcmc/sampler.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain {

/// The result of `sample_posterior`. Check `converged()` and `findings()` before using it.
class posterior {
 public:
  /// @private From draws in the coordinates of `density`. Call `sample_posterior` instead.
  posterior(gev_model model, log_posterior density, mcmc_draws sampled, double seconds_before,
            int threads)
      : model_(std::move(model)), draws_(std::move(sampled)), threads_(threads) {
    const detail::stopwatch watch;
    const Eigen::MatrixXd z = std::move(draws_.values);
    draws_.values.resize(z.rows(), std::ssize(names()));
    log_likelihood_.resize(z.rows());
    detail::parallel_for(detail::to_size(chains()), threads,
                         [&](std::size_t chain) { convert(density, z, chain); });
    bridge_ = detail::bridge_draws(z, draws_.log_density, chains());
    draws_.seconds += seconds_before + watch.seconds();
    if (z.rows() > 0) {
      const Eigen::VectorXd point = detail::column_means(z);
      plug_in_log_likelihood_ = density(point) - density.log_prior(point);
    }
    density_ = std::make_shared<const log_posterior>(std::move(density));
    diagnose();
  }

  /// Returns the model and its series.
  const gev_model& model() const& { return model_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  gev_model model() const&& { return model_; }
  /// Returns the names of the columns of `draws()`.
  const std::vector<std::string>& names() const& { return model_.names(); }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<std::string> names() const&& { return model_.names(); }
  /// Returns a row for each draw, chain after chain, and a column for each parameter.
  const Eigen::MatrixXd& draws() const& { return draws_.values; }
  /// @private A temporary returns a copy, so that no reference dangles.
  Eigen::MatrixXd draws() const&& { return draws_.values; }
  /// Returns the draws of the parameter called `name`, with a column for each chain.
  /// @throws std::invalid_argument if there is no such parameter.
  Eigen::MatrixXd draws(std::string_view name) const& {
    return draws_.by_chain(model_.index_of(name));
  }
  /// Returns the draws of the parameter at place `i` in `names()`, with a column for each chain.
  template <std::integral Position>
  Eigen::MatrixXd draws(Position i) const& {
    return draws(model_.name(i));
  }
  /// Returns the quantity `q` at each draw, with a column for each chain.
  Eigen::MatrixXd draws(const quantity& q) const& { return detail::draws_of(*this, q); }
  /// Returns the log-likelihood at each draw.
  const Eigen::VectorXd& log_likelihood() const& { return log_likelihood_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  Eigen::VectorXd log_likelihood() const&& { return log_likelihood_; }
  /// Returns the log-likelihood at the posterior mean of the coordinates of `log_posterior`.
  double plug_in_log_likelihood() const { return plug_in_log_likelihood_; }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  posterior at(const scenario& values) const {
    posterior copy = *this;
    copy.model_ = model_.at(values);
    return copy;
  }

  /// Returns the number of draws, over all chains.
  Eigen::Index size() const { return draws_.values.rows(); }
  /// Returns the number of chains.
  int chains() const { return draws_.chains; }
  /// Returns the wall time of warm-up and sampling.
  double seconds() const { return draws_.seconds; }
  /// Returns whether the progress callback ended the run. If it kept no draw, whatever needs one
  /// throws std::invalid_argument.
  bool cancelled() const { return draws_.cancelled; }
  /// Returns whether the run finished and every free parameter passes `draw_summary::converged`.
  bool converged() const { return converged_; }
  /// Returns sentences on any lack of convergence, and the message of any finding on the prior.
  const std::vector<std::string>& warnings() const& { return warnings_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<std::string> warnings() const&& { return warnings_; }

  /// Returns the reasons not to trust this posterior even if it has converged. Mostly there are
  /// none.
  std::vector<finding> findings() const {
    return detail::findings_of(detail::some_draws(*this, detail::checked_draws), verdict_.found,
                               verdict_.blames_shape);
  }

  /// Returns the summary of the parameter called `name`.
  /// @throws std::invalid_argument if there is no such parameter.
  draw_summary summary(std::string_view name) const {
    require_draws();
    return summaries_[model_.index_of(name)];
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

  /// @private For the library's own use.
  const log_posterior& density() const { return *density_; }
  /// @private For the library's own use.
  const detail::prior_verdict& verdict() const { return verdict_; }
  /// @private For the library's own use.
  const detail::bridge_draws& bridge() const { return bridge_; }

  /// Calls `visit(row, model)` for every draw, where `model` is the `fitted_model` at that draw.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw(Visit visit) const {
    visit_rows(0, size(), visit);
  }

  /// @private For the library's own use: `for_each_draw`, with the chains on the sampler's threads.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw_at_once(const Visit& visit) const {
    const Eigen::Index length = size() / chains();
    detail::parallel_for(detail::to_size(chains()), threads_, [&](std::size_t chain) {
      visit_rows(static_cast<Eigen::Index>(chain) * length, length, visit);
    });
  }

 private:
  template <class Visit>
  void visit_rows(Eigen::Index first, Eigen::Index count, Visit& visit) const {
    require_draws();
    fitted_model m(model_, detail::row_of(draws(), first));
    for (Eigen::Index i = first; i < first + count; ++i) {
      m.assign(draws().row(i));
      visit(i, m);
    }
  }

  void require_draws() const {
    if (draws().rows() == 0)
      detail::raise_invalid("posterior", "the run was cancelled before it kept a draw");
  }

  /// Sets one chain's parameters and log-likelihoods from the sampler's coordinates z.
  void convert(log_posterior density, const Eigen::MatrixXd& z, std::size_t chain) {
    const Eigen::Index length = z.rows() / chains();
    const Eigen::Index first = static_cast<Eigen::Index>(chain) * length;
    Eigen::VectorXd point = Eigen::VectorXd::Zero(z.cols());
    const Eigen::VectorXd* parameters = nullptr;
    double log_prior = 0;
    for (Eigen::Index i = first; i < first + length; ++i) {
      bool moved = i == first;  // a rejected move repeats the draw before it
      for (Eigen::Index j = 0; j < z.cols(); ++j)
        moved |= std::exchange(point[j], z(i, j)) != z(i, j);
      if (moved) {
        log_prior = density.log_prior(point);
        parameters = &density.latest_parameters();
      }
      log_likelihood_[i] = draws_.log_density[i] - log_prior;
      detail::set_row(draws_.values, i, *parameters);
    }
  }

  void diagnose() {
    converged_ = !cancelled();
    if (cancelled()) warnings_.emplace_back("the run was cancelled");
    if (size() >= detail::least_judged_draws)
      verdict_ = {model_, detail::some_draws(*this, detail::judged_draws),
                  density_->arranged_prior()};
    if (verdict_.found) warnings_.push_back(verdict_.found->message);
    summaries_.resize(size() > 0 ? names().size() : 0);
    detail::parallel_for(summaries_.size(), threads_, [this](std::size_t i) {
      summaries_[i] = summarize(draws_.by_chain(static_cast<Eigen::Index>(i)));
    });
    for (Eigen::Index i = 0; i < std::ssize(summaries_); ++i) {
      const draw_summary& s = summaries_[i];
      if (!model_.spec().is_free(i) || s.converged()) continue;
      converged_ = false;
      warnings_.push_back("the run has not converged for " + model_.name(i) + " (R-hat " +
                          detail::to_text(s.rhat, 4) + ", effective draws " +
                          detail::to_text(std::floor(std::min(s.ess_bulk, s.ess_tail))) +
                          "): take more draws");
    }
  }

  gev_model model_;
  mcmc_draws draws_;
  std::vector<std::string> warnings_;
  detail::prior_verdict verdict_;
  int threads_;
  std::shared_ptr<const log_posterior> density_;
  detail::bridge_draws bridge_;
  Eigen::VectorXd log_likelihood_;
  double plug_in_log_likelihood_ = detail::not_a_number;
  detail::signed_vector<draw_summary> summaries_;
  bool converged_ = false;
};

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
  detail::check_at_least("sample_posterior", "the number of free parameters",
                         model.free_parameters(), 1);
  const detail::stopwatch watch;
  log_posterior density(model, p, detail::sampling_tolerance);
  const Eigen::VectorXd start = density.start();
  const double setup = watch.seconds();
  return {model, density, sample(density, start, rng, options), setup, options.threads};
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
