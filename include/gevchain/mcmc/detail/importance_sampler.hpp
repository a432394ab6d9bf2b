// Adaptive importance sampling, which is the quick way to an easy density. It proposes as the
// independence move of `adaptive_sampler` does, and learns its proposal in the same way. But it
// weighs each point where a chain would accept or reject it. So it warms up in a few hundred
// points, and its weights give the density's integral too.
//
// It cannot walk to a place that its proposal misses. Uneven weights are the sign of that, and the
// caller must then turn to `adaptive_sampler`.
#pragma once

#include <gevchain/mcmc/detail/adaptation.hpp>
#include <gevchain/mcmc/detail/laplace_approximation.hpp>
#include <gevchain/mcmc/detail/weighted_sample.hpp>
#include <gevchain/mcmc/options.hpp>

namespace gevchain::detail {

/// Draws, and the log of their density's integral.
struct importance_draws {
  mcmc_draws draws;
  monte_carlo_estimate log_integral{};
};

/// A growing pool of weighted points, and the proposal that they have taught.
class importance_sampler {
 public:
  /// The log density must be finite at `start`.
  importance_sampler(sampler_target target, const Eigen::VectorXd& start)
      : target_(std::move(target)),
        adaptation_(laplace_approximation(target_, start)),
        pool_(start.size()) {}

  /// Fills the pool up to one point for each iteration that the options ask for, and resamples it.
  /// The first run has a short warm-up of its own. A run that is cancelled keeps no draws.
  /// Returns nothing if the weights are too uneven to be trusted.
  std::optional<importance_draws> run(const sampler_options& options, std::uint64_t seed) {
    stream rng(seed);
    if (pool_.size() == 0 && !warm_up(options.threads, rng)) return std::nullopt;
    // The number is fixed beforehand. To stop once the weights look even would slight the tails.
    const Eigen::Index wanted = Eigen::Index{options.chains} * options.draws * options.thin;
    progress_meter meter(options.progress, static_cast<double>(wanted - pool_.size()));
    while (pool_.size() < wanted) {
      if (pool_.size() > 0) learn_from(pool_);
      pool_.add(propose(next_size(wanted) - pool_.size(), options.threads, meter, rng));
      if (meter.cancelled())
        return importance_draws{{Eigen::MatrixXd(0, size()), {}, options.chains, true}};
      if (!(pool_.efficiency() > least_efficiency)) return std::nullopt;
    }
    return importance_draws{pool_.resample(options.chains, options.draws, open_uniform(rng)),
                            pool_.log_integral()};
  }

 private:
  // A sample whose effective size is a smaller share of its points is not trusted.
  static constexpr double least_efficiency = 0.4;

  Eigen::Index size() const { return adaptation_.tuning().whitening.mean.size(); }

  /// Corrects Laplace's approximation by a small sample, and by a second if that one was poor.
  /// Their points are not kept. Returns false if they show that there is no hope.
  bool warm_up(int threads, stream& rng) {
    constexpr Eigen::Index points_per_variable = 50;
    constexpr double hopeless_efficiency = 0.15;
    const double first = learn_from_trial(points_per_variable * size(), threads, rng);
    if (first > least_efficiency) return true;
    return learn_from_trial(2 * points_per_variable * size(), threads, rng) > hopeless_efficiency;
  }

  /// Draws a sample, learns from it if it has any weight, and returns its efficiency.
  double learn_from_trial(Eigen::Index count, int threads, stream& rng) {
    const progress_callback none;
    progress_meter unwatched(none, 1);
    weighted_sample trial(size());
    trial.add(propose(count, threads, unwatched, rng));
    if (!is_nan(trial.efficiency())) learn_from(trial);
    return trial.efficiency();
  }

  /// Refits the proposal to a sample.
  void learn_from(const weighted_sample& sample) {
    constexpr Eigen::Index most_draws = 3000;
    const mcmc_draws draws = sample.resample(1, std::min(sample.size(), most_draws), 0.5);
    adaptation_.learn(draws.values, sample.efficiency());
  }

  /// Returns the size of the pool at which to learn next. A long run learns once on its way.
  Eigen::Index next_size(Eigen::Index wanted) const {
    constexpr Eigen::Index enough_to_learn = 2500;
    return pool_.size() < enough_to_learn / 2 && wanted > 2 * enough_to_learn ? enough_to_learn
                                                                              : wanted;
  }

  /// Draws points and evaluates them. They come in batches with a seed each, so that they do not
  /// depend on the number of threads.
  proposed_points propose(Eigen::Index count, int threads, progress_meter& meter,
                          stream& rng) const {
    constexpr Eigen::Index batch = 250;
    proposed_points points{signed_vector<double>(count * size()), signed_vector<double>(count),
                           signed_vector<double>(count)};
    const auto seeds = draw_seeds(rng, to_size((count + batch - 1) / batch));
    parallel_for(seeds.size(), threads, [&](std::size_t b) {
      if (meter.cancelled()) return;
      const Eigen::Index first = static_cast<Eigen::Index>(b) * batch;
      const Eigen::Index end = std::min(first + batch, count);
      fill(points, first, end, seeds[b]);
      meter.advance(static_cast<double>(end - first));
    });
    return points;
  }

  /// Draws and evaluates the points from `first` up to `end`.
  void fill(proposed_points& points, Eigen::Index first, Eigen::Index end,
            std::uint64_t seed) const {
    const sampler_tuning& tuning = adaptation_.tuning();
    const double log_volume = tuning.whitening.log_volume();
    sampler_target target = target_;
    variates random(seed);
    transport_map_proposal::workspace work(size());
    Eigen::VectorXd u(size());
    Eigen::VectorXd x(size());
    for (Eigen::Index i = first; i < end; ++i) {
      const double log_proposal = tuning.draw_proposal(u, random, work) - log_volume;
      tuning.whitening.unwhiten(u, x);
      std::copy_n(x.data(), size(), &points.coordinates[i * size()]);
      points.log_density[i] = target.log_density(x);
      points.log_ratios[i] = points.log_density[i] - log_proposal;
    }
  }

  sampler_target target_;
  proposal_adaptation adaptation_;
  weighted_sample pool_;
};

}  // namespace gevchain::detail
