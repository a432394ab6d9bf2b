// What the sampler learns in warm-up. After each window of iterations, `adaptive_sampler` has
// `proposal_adaptation` refit the tuning that all chains share. Each chain also tunes its own
// leapfrog step size. Nothing adapts after warm-up, so the kept draws form a true Markov chain.
#pragma once

#include <gevchain/mcmc/detail/normal_approximation.hpp>
#include <gevchain/mcmc/detail/transport_map_proposal.hpp>

#include <optional>

namespace gevchain::detail {

/// The moves that make one iteration. Each schedule begins with an independence move.
enum class move_schedule {
  mostly_independence,  // every fourth iteration adds a random-walk move
  with_random_walk,     // a random-walk move and a second independence move follow
  with_hamiltonian      // a random-walk move and a Hamiltonian move follow
};

/// The settings that all chains share.
struct sampler_tuning {
  whitening_map whitening;
  std::optional<transport_map_proposal> map_proposal;  // without it, proposals come from the t
  double log_student_constant = 0;                     // normalises that t
  move_schedule schedule = move_schedule::with_random_walk;

  /// Returns the log density of the independence proposal at the whitened point u.
  double log_proposal(const Eigen::VectorXd& u, transport_map_proposal::workspace& work) const {
    if (map_proposal) return map_proposal->log_density(u, work);
    return student_proposal::log_kernel(u) + log_student_constant;
  }

  /// Draws u from the independence proposal, and returns `log_proposal` there.
  double draw_proposal(Eigen::VectorXd& u, variates& random,
                       transport_map_proposal::workspace& work) const {
    if (map_proposal) return map_proposal->draw(u, random, work);
    student_proposal::draw(u, random);
    return log_proposal(u, work);
  }
};

/// Fits the tuning to the draws of each window of warm-up.
class proposal_adaptation {
 public:
  /// Starts from a first approximation to the density.
  explicit proposal_adaptation(normal_approximation first) : approximation_(std::move(first)) {
    tuning_.whitening.factor.compute(diagonal_matrix(Eigen::VectorXd::Ones(size())));
    update_whitening();
    tuning_.log_student_constant = student_proposal::log_constant(size());
    if (size() > few_variables) tuning_.schedule = move_schedule::with_hamiltonian;
  }

  const sampler_tuning& tuning() const { return tuning_; }

  /// Learns from a window's draws, which have a row each, and from the share of its independence
  /// moves that were accepted.
  void learn(const Eigen::MatrixXd& draws, double acceptance_rate) {
    // The earlier fit counts as a few draws, which keeps a short window from collapsing it.
    constexpr double earlier_draws_per_variable = 10;
    const auto n = static_cast<double>(draws.rows());
    const double weight = n / (n + earlier_draws_per_variable * static_cast<double>(size()));
    approximation_.move_towards(normal_approximation::of(draws), weight);
    update_whitening();

    // A high rate counts only if it was measured under a proposal of the same kind.
    const bool had_map = tuning_.map_proposal.has_value();
    tuning_.map_proposal = fit_map_proposal(draws);
    const bool keeps_map = had_map && tuning_.map_proposal.has_value();
    if (keeps_map && acceptance_rate > high_acceptance_rate) {
      tuning_.schedule = move_schedule::mostly_independence;
    } else if (acceptance_rate < low_acceptance_rate || size() > few_variables) {
      tuning_.schedule = move_schedule::with_hamiltonian;
    } else {
      tuning_.schedule = move_schedule::with_random_walk;
    }
  }

 private:
  // With more variables, independence moves stick in the tails even at a good acceptance rate.
  static constexpr Eigen::Index few_variables = 8;
  // Above the high rate one independence move makes a draw. Below the low one, gradients are used.
  static constexpr double high_acceptance_rate = 0.65;
  static constexpr double low_acceptance_rate = 0.3;

  Eigen::Index size() const { return approximation_.mean.size(); }

  /// Makes the whitening follow the approximation. If its covariance is not finite and positive
  /// definite, the earlier factor stays.
  void update_whitening() {
    tuning_.whitening.mean = approximation_.mean;
    if (!all_finite(approximation_.covariance)) return;
    cholesky factor;
    const bool is_definite = factor.compute(approximation_.covariance);
    if (is_definite) tuning_.whitening.factor = std::move(factor);
  }

  /// Returns the proposal that fits these draws, if the variables are few and the draws enough.
  std::optional<transport_map_proposal> fit_map_proposal(const Eigen::MatrixXd& draws) const {
    if (size() > few_variables || draws.rows() < transport_map_proposal::draws_needed(size()))
      return std::nullopt;
    Eigen::MatrixXd whitened(draws.rows(), size());
    Eigen::VectorXd u(size());
    for (Eigen::Index row = 0; row < draws.rows(); ++row) {
      tuning_.whitening.whiten_row(draws, row, u);
      set_row(whitened, row, u);
    }
    return transport_map_proposal::fit(std::move(whitened));
  }

  normal_approximation approximation_;  // blends the first one with the draws of every window
  sampler_tuning tuning_;
};

/// Tunes the leapfrog step size towards a target chance of acceptance, by stochastic approximation
/// on its log (Robbins and Monro, 1951).
class leapfrog_step_adaptation {
 public:
  double step_size() const { return step_size_; }

  /// Learns from a trajectory that ended with this log Metropolis ratio.
  void learn(double log_ratio) {
    constexpr double target_chance = 0.85;
    const double chance = std::exp(std::min(0.0, log_ratio));
    update(chance - target_chance);
  }

  /// Learns from a trajectory that left the support. That says little of the step size, since a
  /// finer trajectory would leave it too, so the step shrinks only slightly.
  void learn_from_leaving_support() {
    constexpr double slight_shortfall = 0.1;
    update(-slight_shortfall);
  }

 private:
  /// Lengthens the step if the chance was in excess of its target, by less with each update.
  void update(double excess) {
    constexpr double shortest = 1e-3;
    constexpr double longest = 2;
    ++updates_;
    step_size_ = std::clamp(step_size_ * std::exp(excess / std::sqrt(updates_)), shortest, longest);
  }

  double step_size_ = 0.5;  // in whitened coordinates
  double updates_ = 0;      // the number of trajectories that it has learnt from
};

}  // namespace gevchain::detail
