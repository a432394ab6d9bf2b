// Markov chain Monte Carlo for any log density, with nothing to tune. `sample_posterior` calls it
// with a model's log posterior. The method is outlined in detail/adaptive_sampler.hpp.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/stopwatch.hpp>
#include <gevchain/mcmc/detail/adaptive_sampler.hpp>

namespace gevchain {

/// Draws from any log density by Markov chain Monte Carlo, with nothing to tune.
/// @param density The log density. Each chain calls its own copy, perhaps on its own thread.
/// @param start Any point where the log density is finite.
/// @param rng The generator that gives the chains their seeds.
/// @param options How much to sample.
/// @return The draws. Check `converged()` before using them.
/// @throws std::invalid_argument if `start` is empty, the log density is not finite there, or a
///   count in `options` is too small.
template <log_density_function F, std::uniform_random_bit_generator Generator>
mcmc_draws sample(F density, const Eigen::VectorXd& start, Generator& rng,
                  const sampler_options& options = {}) {
  detail::check_options("sample", options);
  const detail::stopwatch watch;
  const auto seeds = detail::draw_seeds(rng, detail::to_size(options.chains));
  detail::adaptive_sampler sampler({std::move(density), start.size()}, start, seeds, options);
  mcmc_draws draws = sampler.run();
  draws.seconds = watch.seconds();
  return draws;
}

}  // namespace gevchain
