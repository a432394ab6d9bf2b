// The options of `sample`, which posteriors and averages of models pass on to it.
#pragma once

#include <gevchain/detail/parallel.hpp>

namespace gevchain {

/// How much to sample. The defaults suit the paper's models.
struct sampler_options {
  int chains = 4;                ///< Each starts from its own dispersed point.
  int draws = 5000;              ///< Kept draws for each chain.
  int warmup = 1000;             ///< Iterations of each chain that adapt and are discarded.
  int thin = 1;                  ///< Iterations for each kept draw.
  int threads = 0;               ///< 0 is one for each core. The draws do not depend on it.
  progress_callback progress{};  ///< Optional; returns false to cancel.
};

namespace detail {

/// Throws std::invalid_argument, in the name of `function`, if a count is too small.
inline void check_options(const char* function, const sampler_options& options) {
  check_at_least(function, "chains", options.chains, 1);
  check_at_least(function, "draws", options.draws, 1);
  check_at_least(function, "warmup", options.warmup, 0);
  check_at_least(function, "thin", options.thin, 1);
  check_at_least(function, "threads", options.threads, 0);
}

}  // namespace detail

}  // namespace gevchain
