// Bayesian inference in one call.
#pragma once

#include <gevchain/bayes/log_posterior.hpp>
#include <gevchain/bayes/prior_conflicts.hpp>
#include <gevchain/detail/root.hpp>
#include <gevchain/mcmc/sampler.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain {

/// The result of `sample_posterior`. Check `converged()` or `warnings()` before using it.
class posterior {
 public:
  /// From draws in the coordinates of `density`; call `sample_posterior` instead.
  posterior(gev_model model, const prior& p, log_posterior density, mcmc_draws sampled,
            double seconds_before)
      : model_(std::move(model)),
        draws_(std::move(sampled)),
        warnings_(prior_conflicts(density.fit(), p)) {
    const detail::stopwatch watch;
    const Eigen::MatrixXd z = std::move(draws_.values);
    draws_.values.resize(z.rows(), std::ssize(names()));
    log_likelihood_.resize(z.rows());
    for (Eigen::Index i = 0; i < z.rows(); ++i) {
      log_likelihood_[i] = draws_.log_density[i] - density.log_prior(detail::row_of(z, i));
      detail::set_row(draws_.values, i, density.latest_parameters());
    }
    draws_.seconds += seconds_before + watch.seconds();
    if (z.rows() > 0) {
      const Eigen::VectorXd point = detail::column_means(z);
      plug_in_log_likelihood_ = density(point) - density.log_prior(point);
    }
    diagnose();
  }

  /// The model and its series.
  const gev_model& model() const& { return model_; }
  /// The same from a temporary, as a copy.
  gev_model model() const&& { return model_; }
  /// The names of the columns of `draws`.
  const std::vector<std::string>& names() const& { return model_.names(); }
  /// The same from a temporary, as a copy.
  std::vector<std::string> names() const&& { return model_.names(); }
  /// A row for each draw, chain after chain, and a column for each parameter.
  const Eigen::MatrixXd& draws() const& { return draws_.values; }
  /// The same from a temporary, as a copy.
  Eigen::MatrixXd draws() const&& { return draws_.values; }
  /// One parameter's draws, with a column for each chain.
  Eigen::MatrixXd draws(std::string_view name) const& {
    return draws_.by_chain(model_.index_of(name));
  }
  /// The same for the parameter at this place in `names`.
  template <std::integral Position>
  Eigen::MatrixXd draws(Position i) const& {
    return draws(model_.name(i));
  }
  /// Any quantity at each draw, with a column for each chain.
  Eigen::MatrixXd draws(const quantity& q) const& {
    Eigen::MatrixXd values(draws().rows() / chains(), chains());
    for_each_draw([&](Eigen::Index i, const fitted_model& m) { values(i) = q(m); });
    return values;
  }
  /// The log-likelihood at each draw.
  const Eigen::VectorXd& log_likelihood() const& { return log_likelihood_; }
  /// The same from a temporary, as a copy.
  Eigen::VectorXd log_likelihood() const&& { return log_likelihood_; }
  /// The log-likelihood at the posterior mean of `log_posterior`'s coordinates.
  double plug_in_log_likelihood() const { return plug_in_log_likelihood_; }

  /// The same posterior under a scenario: see `gev_model::at`.
  posterior at(const scenario& values) const {
    posterior copy = *this;
    copy.model_ = model_.at(values);
    return copy;
  }

  /// The number of chains.
  int chains() const { return draws_.chains; }
  /// The wall time of warm-up and sampling.
  double seconds() const { return draws_.seconds; }
  /// Whether the progress callback ended the run.
  bool cancelled() const { return draws_.cancelled; }
  /// Whether the run finished and every free parameter passes `draw_summary::converged`.
  bool converged() const { return converged_; }
  /// Sentences on any lack of convergence, and on priors that overrule the data.
  const std::vector<std::string>& warnings() const& { return warnings_; }
  /// The same from a temporary, as a copy.
  std::vector<std::string> warnings() const&& { return warnings_; }

  /// The summary of one parameter.
  draw_summary summary(std::string_view name) const {
    require_draws();
    return summaries_[model_.index_of(name)];
  }
  /// The same for the parameter at this place in `names`.
  template <std::integral Position>
  draw_summary summary(Position i) const {
    return summary(model_.name(i));
  }
  /// The summary of any quantity.
  draw_summary summary(const quantity& q) const { return summarize(draws(q)); }

  /// The p quantile of the next block with the parameters integrated out: one number to plan by.
  /// `summary(quantities::next_quantile(p))` answers another question: how well the quantile at
  /// the true parameters is known.
  double predictive_quantile(double p = 0.95) const {
    detail::check_open_probability("predictive_quantile", "p", p);
    if (model_.spec().ends_in_exact_gap()) {
      return mixture_quantile(p, [this](const fitted_model& m) {
        return forecast(m.chain(), model_.maxima(), 1, gap_rule::exact);
      });
    }
    return mixture_quantile(p, [](const fitted_model& m) { return m.next_block(); });
  }

  /// Calls `visit(row, model at that draw)` for every draw.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw(Visit visit) const {
    require_draws();
    fitted_model m(model_, detail::row_of(draws(), 0));
    for (Eigen::Index i = 0; i < draws().rows(); ++i) {
      m.assign(draws().row(i));
      visit(i, m);
    }
  }

 private:
  /// The p quantile of the mixture, over the draws, of the distribution `law_of(model)`.
  template <class LawOf>
  double mixture_quantile(double p, LawOf law_of) const {
    std::vector<std::invoke_result_t<LawOf, const fitted_model&>> laws;
    laws.reserve(draws().rows());
    for_each_draw([&](Eigen::Index /*i*/, const fitted_model& m) { laws.push_back(law_of(m)); });
    const double origin = quantile(laws.front(), p);
    const double unit = model_.form().unit;
    const auto excess = [&](double s) {
      double tail = 0;
      for (const auto& law : laws) {
        tail += p > 0.5 ? cdf(complement(law, origin + unit * s)) : cdf(law, origin + unit * s);
      }
      tail /= static_cast<double>(laws.size());
      return p > 0.5 ? 1 - p - tail : tail - p;
    };
    return model_.sign() * (origin + unit * detail::find_increasing_root(excess, 0.0, 0.5, 1e-9));
  }

  void require_draws() const {
    if (draws().rows() == 0)
      detail::raise_invalid("posterior", "the run was cancelled before it kept a draw");
  }

  void diagnose() {
    converged_ = !cancelled();
    if (cancelled()) warnings_.emplace_back("the run was cancelled");
    for (Eigen::Index i = 0; i < draws().cols() && draws().rows() > 0; ++i) {
      const draw_summary& s = summaries_.emplace_back(summarize(draws_.by_chain(i)));
      if (!model_.spec().is_free(i) || s.converged()) continue;
      converged_ = false;
      warnings_.push_back("the run has not converged for " + names()[i] + " (R-hat " +
                          detail::to_text(s.rhat, 4) + ", effective draws " +
                          detail::to_text(std::floor(std::min(s.ess_bulk, s.ess_tail))) +
                          "): take more draws");
    }
  }

  gev_model model_;
  mcmc_draws draws_;
  std::vector<std::string> warnings_;
  Eigen::VectorXd log_likelihood_;
  double plug_in_log_likelihood_ = detail::not_a_number;
  std::vector<draw_summary> summaries_;
  bool converged_ = false;
};

/// Samples a model's posterior under a prior. One state of `rng` gives one result, at any number
/// of threads.
template <std::uniform_random_bit_generator Generator>
posterior sample_posterior(const gev_model& model, const prior& p, Generator& rng,
                           const sampler_options& options = {}) {
  detail::check_options("sample_posterior", options);
  detail::check_at_least("sample_posterior", "the number of free parameters",
                         model.free_parameters(), 1);
  const detail::stopwatch watch;
  log_posterior density(model, p);
  const Eigen::VectorXd start = density.start();
  const double setup = watch.seconds();
  return {model, p, density, sample(density, start, rng, options), setup};
}

/// The same under `default_prior`.
template <std::uniform_random_bit_generator Generator>
posterior sample_posterior(const gev_model& model, Generator& rng,
                           const sampler_options& options = {}) {
  return sample_posterior(model, default_prior(model), rng, options);
}

/// The same from a series and options: `sample_posterior(sea_levels, m4(), rng)`.
template <series_like S, std::uniform_random_bit_generator Generator>
posterior sample_posterior(const S& values, model_options model, Generator& rng,
                           const sampler_options& options = {}) {
  return sample_posterior(gev_model(values, std::move(model)), rng, options);
}

}  // namespace gevchain
