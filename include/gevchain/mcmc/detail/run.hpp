// Several chains through warm-up and sampling.
#pragma once

#include <gevchain/mcmc/detail/moves.hpp>
#include <gevchain/mcmc/draws.hpp>
#include <gevchain/mcmc/options.hpp>

namespace gevchain::detail {

class sampler_run {
 public:
  sampler_run(sampler_target target, const Eigen::VectorXd& start,
              const std::vector<std::uint64_t>& seeds, const sampler_options& options)
      : options_(options),
        meter_(options.progress,
               options.chains * (options.warmup + 1.0 * options.draws * options.thin)) {
    check_at_least("sample", "the size of the start", start.size(), 1);
    if (!all_finite(start) || !is_finite(target.value(start))) {
      raise_invalid("sample", "the log density is not finite at the start");
    }
    fit_ = approximate(target, start);
    tuning_.root.compute(diagonal_matrix(Eigen::VectorXd::Ones(start.size())));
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
  // With more variables, jumps alone stick in the tails even at a good acceptance rate.
  static constexpr Eigen::Index few_variables = 8;

  void adopt_fit() {
    if (cholesky root; all_finite(fit_.covariance) && root.compute(fit_.covariance))
      tuning_.root = std::move(root);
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
    fit_.move_towards(normal_approximation::of(window.values), weight);
    adopt_fit();

    // A high rate counts only if it was measured under a proposal of the same kind.
    const bool was_bent = tuning_.bent.has_value();
    tuning_.bent = bend(window.values);
    tuning_.jumps_suffice = was_bent && tuning_.bent && rate > 0.65;
  }

  /// The proposal that fits these draws, if they are enough for one.
  std::optional<bent_proposal> bend(Eigen::MatrixXd draws) const {
    if (draws.cols() > few_variables || draws.rows() < bent_proposal::draws_needed(draws.cols()))
      return {};
    Eigen::VectorXd u(draws.cols());
    for (Eigen::Index i = 0; i < draws.rows(); ++i) {
      for (Eigen::Index j = 0; j < u.size(); ++j) u[j] = draws(i, j) - tuning_.mean[j];
      tuning_.root.whiten(u);
      set_row(draws, i, u);
    }
    bent_proposal proposal;
    return proposal.fit(std::move(draws)) ? std::optional(std::move(proposal)) : std::nullopt;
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
        set_row(out.values, row, chain.position());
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
    mcmc_draws shorter{Eigen::MatrixXd(kept * out.chains, out.values.cols()),
                       Eigen::VectorXd(kept * out.chains), out.chains};
    for (Eigen::Index row = 0; row < kept * out.chains; ++row) {
      const Eigen::Index from = row / kept * draws + row % kept;
      set_row(shorter.values, row, row_of(out.values, from));
      shorter.log_density[row] = out.log_density[from];
    }
    out = std::move(shorter);
  }

  const sampler_options& options_;
  progress_meter meter_;
  normal_approximation fit_;
  sampler_tuning tuning_;
  std::vector<sampler_chain> chains_;
};

}  // namespace gevchain::detail
