// A model's posterior by importance sampling, which `average_models` tries for each of its parts
// before it turns to `sample_posterior`.
#pragma once

#include <gevchain/bayes/posterior.hpp>
#include <gevchain/mcmc/detail/importance_sampler.hpp>

namespace gevchain::detail {

/// It keeps its proposal from one run to the next, so only the first has a warm-up.
class importance_posterior {
 public:
  /// Throws what `sample_posterior` throws of a model and its prior.
  importance_posterior(const gev_model& model, const prior& p)
      : model_(model),
        density_(sampling_density(model, p)),
        sampler_({density_, density_.size()}, density_.start()) {}

  /// Returns a fresh posterior, or nothing if it is too hard for this method.
  std::optional<posterior> sample(const sampler_options& options, std::uint64_t seed) {
    const stopwatch watch;
    std::optional<importance_draws> found = sampler_.run(options, seed);
    if (!found) return std::nullopt;
    seconds_ += watch.seconds();
    found->draws.seconds = seconds_;
    return access::make<posterior>(model_, state_after(model_, density_, std::move(found->draws),
                                                       options.threads, found->log_integral));
  }

 private:
  gev_model model_;
  log_posterior density_;
  importance_sampler sampler_;
  double seconds_ = 0;  // of all runs, as each adds to the one before
};

}  // namespace gevchain::detail
