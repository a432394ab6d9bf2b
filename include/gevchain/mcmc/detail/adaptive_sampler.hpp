// The sampler behind `sample`, which takes several chains through warm-up and sampling.
//
// The chains start around Laplace's approximation. Warm-up is cut into windows that double in
// length, as Stan's is, and after each the proposal is refitted to the draws of all chains. The
// chains meet only between windows, so the draws do not depend on the number of threads.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/mcmc/detail/laplace_approximation.hpp>
#include <gevchain/mcmc/detail/metropolis_chain.hpp>
#include <gevchain/mcmc/draws.hpp>
#include <gevchain/mcmc/options.hpp>

namespace gevchain::detail {

/// One call of `sample`: its chains, their shared tuning and their progress.
class adaptive_sampler {
 public:
  /// Starts a chain for each seed. The sampler keeps a reference to the options.
  adaptive_sampler(sampler_target target, const Eigen::VectorXd& start,
                   const std::vector<std::uint64_t>& seeds, const sampler_options& options)
      : options_(options),
        meter_(options.progress, total_iterations(options)),
        adaptation_(first_approximation(target, start)) {
    chains_.reserve(seeds.size());
    for (const std::uint64_t seed : seeds) chains_.emplace_back(target, seed, adaptation_.tuning());
  }

  /// Warms the chains up, and returns the draws that follow.
  mcmc_draws run() {
    warm_up();
    return advance_chains(options_.draws, sampler_phase::sampling);
  }

 private:
  static double total_iterations(const sampler_options& options) {
    return options.chains * (options.warmup + static_cast<double>(options.draws) * options.thin);
  }

  /// Checks the start, and approximates the density from there.
  static normal_approximation first_approximation(sampler_target& target,
                                                  const Eigen::VectorXd& start) {
    check_at_least("sample", "the size of the start", start.size(), 1);
    if (!all_finite(start) || !is_finite(target.log_density(start))) {
      raise_invalid("sample", "the log density is not finite at the start");
    }
    return laplace_approximation(target, start);
  }

  /// Runs the windows of warm-up. The last is its second half, the one before that is its second
  /// quarter, and so on. The first is all that is left.
  void warm_up() {
    constexpr double shortest_window = 30;  // unless the whole warm-up is shorter
    const auto doublings = static_cast<int>(std::log2(1 + options_.warmup / shortest_window));
    const int windows = std::max(1, doublings);
    int done = 0;
    for (int later_windows = windows - 1; later_windows >= 0; --later_windows) {
      if (meter_.cancelled()) return;
      const int end = options_.warmup >> later_windows;
      const mcmc_draws window = advance_chains(end - done, sampler_phase::warmup);
      if (window.values.rows() > 0) adaptation_.learn(window.values, mean_acceptance_rate());
      done = end;
    }
  }

  /// Returns the chains' mean share of accepted independence moves in the latest window.
  double mean_acceptance_rate() const {
    double rate = 0;
    for (const metropolis_chain& chain : chains_) rate += chain.acceptance_rate() / options_.chains;
    return rate;
  }

  /// Returns room for this many draws from each chain.
  mcmc_draws allocate_draws(Eigen::Index length) const {
    const Eigen::Index rows = length * options_.chains;
    const Eigen::Index variables = adaptation_.tuning().whitening.mean.size();
    return {Eigen::MatrixXd(rows, variables), Eigen::VectorXd(rows), options_.chains};
  }

  /// Takes `length` draws from each chain. If the run is cancelled, every chain keeps as many as
  /// the shortest has.
  mcmc_draws advance_chains(Eigen::Index length, sampler_phase phase) {
    mcmc_draws draws = allocate_draws(length);
    std::vector<Eigen::Index> lengths(chains_.size());
    parallel_for(chains_.size(), options_.threads,
                 [&](std::size_t c) { lengths[c] = advance_chain(c, length, phase, draws); });
    const Eigen::Index shortest = *std::min_element(lengths.begin(), lengths.end());
    if (shortest < length) draws = truncated(draws, shortest);
    draws.cancelled = meter_.cancelled();
    return draws;
  }

  /// Fills chain c's rows of `draws`. Returns how many it filled before any cancelling.
  Eigen::Index advance_chain(std::size_t c, Eigen::Index length, sampler_phase phase,
                             mcmc_draws& draws) {
    metropolis_chain& chain = chains_[c];
    chain.retune();
    const Eigen::Index first_row = static_cast<Eigen::Index>(c) * length;
    int unreported = 0;
    Eigen::Index filled = 0;
    while (filled < length && !meter_.cancelled()) {
      iterate_to_next_draw(chain, phase, unreported);
      set_row(draws.values, first_row + filled, chain.position());
      draws.log_density[first_row + filled] = chain.log_density();
      ++filled;
    }
    if (unreported > 0) meter_.advance(unreported);
    return filled;
  }

  /// Makes the iterations of one draw, or fewer if the run is cancelled. `unreported` counts the
  /// chain's iterations of which the progress meter has not yet been told.
  void iterate_to_next_draw(metropolis_chain& chain, sampler_phase phase, int& unreported) {
    constexpr int iterations_per_report = 250;
    const int iterations = phase == sampler_phase::warmup ? 1 : options_.thin;
    for (int k = 0; k < iterations; ++k) {
      chain.iterate(phase);
      ++unreported;
      if (unreported < iterations_per_report) continue;
      const bool goes_on = meter_.advance(unreported);
      unreported = 0;
      if (!goes_on) return;
    }
  }

  /// Returns the first `kept` draws of each chain.
  mcmc_draws truncated(const mcmc_draws& draws, Eigen::Index kept) const {
    const Eigen::Index length = draws.values.rows() / draws.chains;
    mcmc_draws shorter = allocate_draws(kept);
    for (Eigen::Index c = 0; c < draws.chains; ++c) {
      for (Eigen::Index i = 0; i < kept; ++i) {
        set_row(shorter.values, c * kept + i, row_of(draws.values, c * length + i));
        shorter.log_density[c * kept + i] = draws.log_density[c * length + i];
      }
    }
    return shorter;
  }

  const sampler_options& options_;
  progress_meter meter_;            // counts the iterations of all chains
  proposal_adaptation adaptation_;  // owns the tuning to which the chains refer
  std::vector<metropolis_chain> chains_;
};

}  // namespace gevchain::detail
