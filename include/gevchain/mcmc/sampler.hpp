// Markov chain Monte Carlo for any log density, with nothing to tune.
#pragma once

#include <gevchain/detail/stopwatch.hpp>
#include <gevchain/mcmc/detail/run.hpp>

namespace gevchain {

/// Draws from a log density, given any point where it is finite. Each chain calls its own copy of
/// the density, perhaps on its own thread. The chains' seeds come from `rng`.
template <log_density_function F, std::uniform_random_bit_generator Generator>
mcmc_draws sample(F density, const Eigen::VectorXd& start, Generator& rng,
                  const sampler_options& options = {}) {
  detail::check_options("sample", options);
  const detail::stopwatch watch;
  mcmc_draws draws = detail::sampler_run({std::move(density), start.size()}, start,
                                         detail::draw_seeds(rng, options.chains), options)
                         .run();
  draws.seconds = watch.seconds();
  return draws;
}

}  // namespace gevchain
