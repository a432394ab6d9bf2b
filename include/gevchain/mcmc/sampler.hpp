// Markov chain Monte Carlo for any log density, with nothing to tune.
#pragma once

#include <gevchain/detail/parallel.hpp>
#include <gevchain/mcmc/diagnostics.hpp>
#include <gevchain/mcmc/detail/moves.hpp>

#include <chrono>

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

/// The output of `sample`.
struct mcmc_draws {
  Eigen::MatrixXd values;  ///< A row for each draw, chain after chain; a column for each variable.
  Eigen::VectorXd log_density;  ///< At each draw.
  int chains = 0;               ///< The number of chains.
  bool cancelled = false;       ///< If so, every chain keeps as many draws as the shortest had.
  double seconds = 0;           ///< Wall time of warm-up and sampling.

  /// One variable with a column for each chain, as the diagnostics take it.
  Eigen::Map<const Eigen::MatrixXd> by_chain(Eigen::Index variable) const& {
    detail::check(variable >= 0 && variable < values.cols(), "by_chain", "variable", variable,
                  "a column of the draws");
    return {values.col(variable).data(), values.rows() / chains, chains};
  }

  /// The same from a temporary, as a copy.
  Eigen::MatrixXd by_chain(Eigen::Index variable) const&& { return by_chain(variable); }

  /// Whether the run finished and every variable passes `draw_summary::converged`.
  bool converged() const {
    bool passed = !cancelled;
    for (Eigen::Index j = 0; passed && j < values.cols(); ++j)
      passed = summarize(by_chain(j)).converged();
    return passed;
  }
};

namespace detail {

class stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class sampler_run {
 public:
  sampler_run(sampler_target target, const Eigen::VectorXd& start,
              const std::vector<std::uint64_t>& seeds, const sampler_options& options)
      : options_(options),
        meter_(options.progress,
               options.chains * (options.warmup + 1.0 * options.draws * options.thin)) {
    check_at_least("sample", "the size of the start", start.size(), 1);
    if (!start.allFinite() || !is_finite(target.value(start))) {
      raise_invalid("sample", "the log density is not finite at the start");
    }
    fit_ = approximate(target, start);
    tuning_.root = Eigen::MatrixXd::Identity(start.size(), start.size());
    tuning_.use_gradients = start.size() > few_variables;
    adopt_fit();
    chains_.reserve(seeds.size());
    for (const std::uint64_t seed : seeds) chains_.emplace_back(target, seed, tuning_);
  }

  mcmc_draws run() {
    // Windows that double in length each refit the approximation to all chains' draws.
    const int windows = std::max(1, static_cast<int>(std::log2(1 + options_.warmup / 30.0)));
    for (int k = windows, done = 0; k > 0 && !meter_.cancelled(); --k) {
      const int length = (options_.warmup >> (k - 1)) - done;
      adapt(advance(length, 1, true));
      done += length;
    }
    return advance(options_.draws, options_.thin, false);
  }

 private:
  // With more, jumps alone stick in the tails even while their rate looks healthy.
  static constexpr Eigen::Index few_variables = 8;

  void adopt_fit() {
    const Eigen::LLT<Eigen::MatrixXd> factor(fit_.covariance);
    if (factor.info() == Eigen::Success && fit_.covariance.allFinite())
      tuning_.root = factor.matrixL();
    tuning_.mean = fit_.mean;
  }

  void adapt(const mcmc_draws& window) {
    if (window.values.rows() == 0) return;
    double rate = 0;
    for (const sampler_chain& chain : chains_) rate += chain.jump_rate() / options_.chains;
    tuning_.use_gradients = rate < 0.3 || fit_.mean.size() > few_variables;

    // The earlier fit counts as a few draws, which keeps a short window from collapsing it.
    const auto n = static_cast<double>(window.values.rows());
    const double weight = n / (n + 10.0 * static_cast<double>(fit_.mean.size()));
    const Eigen::VectorXd mean = window.values.colwise().mean();
    const Eigen::MatrixXd centred = window.values.rowwise() - mean.transpose();
    fit_.mean += weight * (mean - fit_.mean);
    fit_.covariance += weight * (centred.transpose().lazyProduct(centred) / n - fit_.covariance);
    adopt_fit();
  }

  mcmc_draws advance(Eigen::Index draws, int thin, bool adapting) {
    constexpr int report_every = 250;
    mcmc_draws out{Eigen::MatrixXd(draws * options_.chains, fit_.mean.size()),
                   Eigen::VectorXd(draws * options_.chains), options_.chains};
    std::vector<Eigen::Index> kept(chains_.size());
    parallel_for(chains_.size(), options_.threads, [&](std::size_t c) {
      sampler_chain& chain = chains_[c];
      chain.retune();
      int unreported = 0;
      Eigen::Index i = 0;
      for (; i < draws && !meter_.cancelled(); ++i) {
        for (int k = 0; k < thin; ++k) {
          chain.iterate(adapting);
          if (++unreported == report_every && !meter_.advance(std::exchange(unreported, 0))) break;
        }
        const Eigen::Index row = static_cast<Eigen::Index>(c) * draws + i;
        out.values.row(row) = chain.position();
        out.log_density[row] = chain.value();
      }
      kept[c] = i;
      if (unreported > 0) meter_.advance(unreported);
    });
    truncate(out, *std::min_element(kept.begin(), kept.end()));
    out.cancelled = meter_.cancelled();
    return out;
  }

  static void truncate(mcmc_draws& out, Eigen::Index kept) {
    const Eigen::Index draws = out.values.rows() / out.chains;
    if (kept == draws) return;
    for (Eigen::Index row = 0; row < kept * out.chains; ++row) {
      const Eigen::Index from = row / kept * draws + row % kept;
      out.values.row(row) = out.values.row(from);
      out.log_density[row] = out.log_density[from];
    }
    out.values.conservativeResize(kept * out.chains, Eigen::NoChange);
    out.log_density.conservativeResize(kept * out.chains);
  }

  const sampler_options& options_;
  progress_meter meter_;
  normal_approximation fit_;
  sampler_tuning tuning_;
  std::vector<sampler_chain> chains_;
};

inline void check_options(const char* function, const sampler_options& options) {
  check_at_least(function, "chains", options.chains, 1);
  check_at_least(function, "draws", options.draws, 1);
  check_at_least(function, "warmup", options.warmup, 0);
  check_at_least(function, "thin", options.thin, 1);
  check_at_least(function, "threads", options.threads, 0);
}

}  // namespace detail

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
