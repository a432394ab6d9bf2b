// What a `posterior` keeps of its run. `sample_posterior` calls `state_after`, which turns the
// sampler's draws into parameters, and then judges their convergence and their prior.
#pragma once

#include <gevchain/bayes/detail/over_draws.hpp>
#include <gevchain/bayes/detail/prior_finding.hpp>
#include <gevchain/bayes/log_posterior.hpp>
#include <gevchain/detail/parallel.hpp>
#include <gevchain/detail/stopwatch.hpp>
#include <gevchain/mcmc/detail/bridge.hpp>
#include <gevchain/mcmc/draws.hpp>

namespace gevchain::detail {

struct posterior_state {
  mcmc_draws draws;  // its values are the parameters, and not the sampler's coordinates
  int threads = 0;
  std::shared_ptr<const log_posterior> density{};
  // The evidence needs the integral of that density. Importance sampling gives it, and otherwise
  // bridge sampling finds it on request.
  std::optional<monte_carlo_estimate> log_integral{};
  bridge_draws bridge{};
  Eigen::VectorXd log_likelihood{};
  double plug_in_log_likelihood = not_a_number;
  signed_vector<draw_summary> summaries{};  // of each parameter
  prior_verdict verdict{};
  std::vector<std::string> warnings{};
  bool converged = false;
};

inline void require_draws(const Eigen::MatrixXd& draws) {
  if (draws.rows() == 0) raise_invalid("posterior", "the run was cancelled before it kept a draw");
}

/// Calls `visit(row, fitted model)` for `count` rows of `draws`, from `first`.
template <class Visit>
void visit_draws(const gev_model& model, const Eigen::MatrixXd& draws, Eigen::Index first,
                 Eigen::Index count, Visit& visit) {
  require_draws(draws);
  fitted_model fitted(model, row_of(draws, first));
  for (Eigen::Index i = first; i < first + count; ++i) {
    fitted.assign(draws.row(i));
    visit(i, fitted);
  }
}

/// Whether row i of z equals the row before it, as it does after a rejected move.
inline bool repeats_last_draw(const Eigen::MatrixXd& z, Eigen::Index i) {
  for (Eigen::Index j = 0; j < z.cols(); ++j) {
    if (z(i, j) != z(i - 1, j)) return false;
  }
  return true;
}

/// Sets one chain's parameters and log-likelihoods from the sampler's coordinates z.
inline void convert_chain(const gev_model& model, posterior_state& state, log_posterior density,
                          const Eigen::MatrixXd& z, std::size_t chain) {
  const Eigen::Index length = z.rows() / state.draws.chains;
  const Eigen::Index first = static_cast<Eigen::Index>(chain) * length;
  Eigen::VectorXd point(z.cols());
  const Eigen::VectorXd* parameters = nullptr;
  double log_prior = 0;
  for (Eigen::Index i = first; i < first + length; ++i) {
    if (i == first || !repeats_last_draw(z, i)) {
      for (Eigen::Index j = 0; j < z.cols(); ++j) point[j] = z(i, j);
      log_prior = density.log_prior(point);
      parameters = &density.latest_parameters();
      check_origins(model, *parameters);
    }
    state.log_likelihood[i] = state.draws.log_density[i] - log_prior;
    set_row(state.draws.values, i, *parameters);
  }
}

/// A model's draws, in the form that `some_draws` reads.
struct model_draws {
  const gev_model& model;
  const Eigen::MatrixXd& draws;

  Eigen::Index size() const { return draws.rows(); }

  template <class Visit>
  void for_each_draw(Visit visit) const {
    visit_draws(model, draws, 0, size(), visit);
  }
};

inline void add_prior_verdict(const gev_model& model, posterior_state& state) {
  const model_draws all{model, state.draws.values};
  if (all.size() < least_judged_draws) return;
  state.verdict = judge_priors(model, some_draws(all, judged_draws), access::prior(*state.density));
  if (state.verdict.found) state.warnings.push_back(state.verdict.found->message);
}

inline void judge_convergence(const gev_model& model, posterior_state& state) {
  state.converged = !state.draws.cancelled;
  if (state.draws.values.rows() == 0) return;
  state.summaries.resize(model.names().size());
  parallel_for(state.summaries.size(), state.threads, [&](std::size_t i) {
    state.summaries[i] = summarize(state.draws.by_chain(static_cast<Eigen::Index>(i)));
  });
  for (Eigen::Index i = 0; i < std::ssize(state.summaries); ++i) {
    const draw_summary& summary = state.summaries[i];
    if (!spec_of(model).is_free(i) || summary.converged()) continue;
    state.converged = false;
    const double effective = std::floor(std::min(summary.ess_bulk, summary.ess_tail));
    state.warnings.push_back(concatenated(
        {"the run has not converged for ", model.name(i), " (R-hat ", to_text(summary.rhat, 4),
         ", effective draws ", to_text(effective), "): take more draws"}));
  }
}

/// The state of a posterior whose draws were sampled in the coordinates of `density`.
inline posterior_state state_after(const gev_model& model, log_posterior density,
                                   mcmc_draws sampled, int threads,
                                   std::optional<monte_carlo_estimate> log_integral = {}) {
  const stopwatch watch;
  const Eigen::MatrixXd z = std::move(sampled.values);
  posterior_state state{std::move(sampled), threads};
  state.draws.values.resize(z.rows(), std::ssize(model.names()));
  state.log_likelihood.resize(z.rows());
  parallel_for(to_size(state.draws.chains), threads,
               [&](std::size_t chain) { convert_chain(model, state, density, z, chain); });
  state.log_integral = log_integral;
  if (!log_integral) state.bridge = bridge_draws(z, state.draws.log_density, state.draws.chains);
  state.draws.seconds += watch.seconds();
  if (z.rows() > 0) {
    const Eigen::VectorXd mean = column_means(z);
    state.plug_in_log_likelihood = density(mean) - density.log_prior(mean);
  }
  state.density = std::make_shared<const log_posterior>(std::move(density));
  if (state.draws.cancelled) state.warnings.emplace_back("the run was cancelled");
  add_prior_verdict(model, state);
  judge_convergence(model, state);
  return state;
}

}  // namespace gevchain::detail
