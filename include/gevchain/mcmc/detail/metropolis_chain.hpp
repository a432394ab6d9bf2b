// One chain of `adaptive_sampler`. It alternates three Metropolis-Hastings moves:
//   - the independence move (Tierney, 1994) brings nearly independent draws where the proposal is
//     close to the density;
//   - the random-walk move and Hamiltonian Monte Carlo (Neal, 2011) carry the chain through the
//     places where it is not, such as a ridge.
// All work in whitened coordinates u. The density takes x = mean + L u.
#pragma once

#include <gevchain/mcmc/detail/adaptation.hpp>
#include <gevchain/mcmc/detail/target.hpp>

#include <array>
#include <numbers>

namespace gevchain::detail {

/// Whether an iteration adapts and is discarded, or may be kept.
enum class sampler_phase { warmup, sampling };

/// A chain's present point, with its own target and random numbers, so that it can run on any
/// thread.
class metropolis_chain {
 public:
  /// The chain keeps a reference to the tuning. After that changes, call `retune`.
  metropolis_chain(sampler_target target, std::uint64_t seed, const sampler_tuning& tuning)
      : target_(std::move(target)),
        random_(seed),
        tuning_(tuning),
        x_(tuning.whitening.mean),
        map_workspace_(x_.size()) {
    for (auto* v : {&u_, &trial_u_, &trial_x_, &momentum_, &gradient_}) v->setZero(x_.size());
    log_density_ = target_.log_density(x_);
    disperse();
  }

  const Eigen::VectorXd& position() const { return x_; }
  double log_density() const { return log_density_; }

  /// Expresses the present point in the present tuning, and starts a new count of acceptances.
  void retune() {
    tuning_.whitening.whiten(x_, u_);
    log_proposal_ = tuning_.log_proposal(u_, map_workspace_);
    independence_moves_ = 0;
    accepted_independence_moves_ = 0;
  }

  /// Returns the share of independence moves that were accepted since `retune`.
  double acceptance_rate() const {
    return accepted_independence_moves_ / std::max(independence_moves_, 1.0);
  }

  /// Makes the moves of one draw.
  void iterate(sampler_phase phase) {
    constexpr unsigned iterations_per_walk = 4;
    independence_move();
    switch (tuning_.schedule) {
      case move_schedule::mostly_independence:
        ++short_iterations_;
        if (short_iterations_ % iterations_per_walk == 0) random_walk_move();
        break;
      case move_schedule::with_random_walk:
        random_walk_move();
        independence_move();
        break;
      case move_schedule::with_hamiltonian:
        random_walk_move();
        hamiltonian_move(phase);
        break;
    }
  }

 private:
  /// The leapfrog steps of one Hamiltonian move.
  struct trajectory {
    int steps;
    double step_size;
    bool is_fine;  // whether the steps are far shorter than the adapted size
  };

  /// Moves to an overdispersed start, which is drawn twice as wide as the approximation, or as wide
  /// as the support allows.
  void disperse() {
    constexpr double widest = 2;
    constexpr double narrowest = 1e-3;
    constexpr double shrinkage = 0.9;
    for (double sd = widest; sd > narrowest; sd *= shrinkage) {
      fill_normal(trial_u_, sd);
      const double trial_log_density = evaluate_trial();
      if (is_finite(trial_log_density)) {
        accept_trial(trial_log_density);
        return;
      }
    }
  }

  /// Tries a point that does not depend on the present one, from a proposal whose tails outweigh
  /// the target's.
  void independence_move() {
    const double trial_log_proposal = tuning_.draw_proposal(trial_u_, random_, map_workspace_);
    const double trial_log_density = evaluate_trial();
    ++independence_moves_;
    if (metropolis_test(trial_log_density - log_density_ + log_proposal_ - trial_log_proposal)) {
      accept_trial(trial_log_density, trial_log_proposal);
      ++accepted_independence_moves_;
    }
  }

  /// Tries a normal step. The steps are of mixed sizes, around the one that is best for a normal
  /// target, which is 2.38 over the root of the dimension (Roberts, Gelman and Gilks, 1997).
  void random_walk_move() {
    constexpr double optimal_scale = 2.38;
    constexpr std::array multiples{0.1, 0.4, 1.0, 1.0, 1.0, 1.0, 1.6, 3.0};
    const auto choice = static_cast<std::size_t>(random_.uniform() * multiples.size());
    const auto dimension = static_cast<double>(u_.size());
    fill_normal(trial_u_, optimal_scale * multiples[choice] / std::sqrt(dimension));
    trial_u_ += u_;
    const double trial_log_density = evaluate_trial();
    if (metropolis_test(trial_log_density - log_density_)) accept_trial(trial_log_density);
  }

  /// Tries the end of a Hamiltonian trajectory from the present point, with a fresh momentum.
  void hamiltonian_move(sampler_phase phase) {
    const trajectory path = draw_trajectory();
    fill_normal(momentum_, 1);
    const double first_energy = kinetic_energy() - log_density_;
    const double trial_log_density = leapfrog(path);
    const double last_energy = kinetic_energy() - trial_log_density;
    const double energy_lost = first_energy - last_energy;
    const double log_ratio = is_finite(energy_lost) ? energy_lost : -inf;
    if (metropolis_test(log_ratio)) accept_trial(trial_log_density);

    if (phase != sampler_phase::warmup || path.is_fine) return;
    if (is_finite(trial_log_density)) {
      step_adaptation_.learn(log_ratio);
    } else {
      step_adaptation_.learn_from_leaving_support();
    }
  }

  /// Draws a duration within 30% of the quarter period that decorrelates a normal target, and a
  /// step size within 50% of the adapted one. Now and then the steps are much finer, so that the
  /// chain can enter and leave places that are too stiff for the usual ones.
  trajectory draw_trajectory() {
    constexpr double quarter_period = std::numbers::pi / 2;
    constexpr double fine_chance = 0.15;
    constexpr double fine_multiple = 0.2;
    constexpr double most_steps = 64;
    const double duration = quarter_period * (0.7 + 0.6 * random_.uniform());
    const bool is_fine = random_.uniform() < fine_chance;
    const double multiple = is_fine ? fine_multiple : 0.5 + random_.uniform();
    const double longest_step = step_adaptation_.step_size() * multiple;
    const int steps = static_cast<int>(std::min(std::ceil(duration / longest_step), most_steps));
    return {steps, std::min(duration / steps, longest_step), is_fine};
  }

  /// Takes the trial point along a trajectory by the leapfrog integrator. Returns the log density
  /// at its end, or minus infinity as soon as it leaves the support.
  double leapfrog(const trajectory& path) {
    const double step = path.step_size;
    trial_u_ = u_;
    double trial_log_density = update_momentum(step / 2);
    for (int i = 1; i <= path.steps; ++i) {
      if (!is_finite(trial_log_density)) return -inf;
      trial_u_ = trial_u_ + step * momentum_;
      if (!all_finite(trial_u_)) return -inf;
      trial_log_density = update_momentum(i < path.steps ? step : step / 2);
    }
    return trial_log_density;
  }

  /// Lets the gradient at the trial point act on the momentum for this long, and returns the log
  /// density there. The gradient in u is L' times that in x.
  double update_momentum(double time) {
    tuning_.whitening.unwhiten(trial_u_, trial_x_);
    const double trial_log_density = target_.log_density(trial_x_, gradient_);
    const Eigen::MatrixXd& lower = tuning_.whitening.factor.lower();
    for (Eigen::Index j = 0; j < momentum_.size(); ++j) {
      for (Eigen::Index i = j; i < momentum_.size(); ++i)
        momentum_[j] += time * lower(i, j) * gradient_[i];
    }
    return trial_log_density;
  }

  double kinetic_energy() const { return momentum_.dot(momentum_) / 2; }

  void fill_normal(Eigen::VectorXd& v, double sd) {
    for (Eigen::Index i = 0; i < v.size(); ++i) v[i] = sd * random_.normal();
  }

  /// Sets the trial point's x from its u, and returns the target's log density there.
  double evaluate_trial() {
    tuning_.whitening.unwhiten(trial_u_, trial_x_);
    return target_.log_density(trial_x_);
  }

  /// Draws whether to accept a move, with the chance min(1, exp(log_ratio)).
  bool metropolis_test(double log_ratio) { return log_ratio > -random_.exponential(); }

  /// Makes the trial point the present one.
  void accept_trial(double trial_log_density, double trial_log_proposal) {
    u_.swap(trial_u_);
    x_.swap(trial_x_);
    log_density_ = trial_log_density;
    log_proposal_ = trial_log_proposal;
  }

  /// Does the same for a point whose proposal density is not yet known. The next independence move
  /// needs it.
  void accept_trial(double trial_log_density) {
    accept_trial(trial_log_density, tuning_.log_proposal(trial_u_, map_workspace_));
  }

  sampler_target target_;
  variates random_;
  const sampler_tuning& tuning_;
  leapfrog_step_adaptation step_adaptation_;

  // These describe the present point.
  Eigen::VectorXd x_;
  Eigen::VectorXd u_;
  double log_density_ = 0;
  double log_proposal_ = 0;  // of the independence proposal

  // These are scratch space, so that a move does not allocate.
  Eigen::VectorXd trial_x_;
  Eigen::VectorXd trial_u_;
  Eigen::VectorXd momentum_;
  Eigen::VectorXd gradient_;  // in x, at the trial point
  transport_map_proposal::workspace map_workspace_;

  unsigned short_iterations_ = 0;  // the number made under `mostly_independence`
  // These are counted since `retune`.
  double independence_moves_ = 0;
  double accepted_independence_moves_ = 0;
};

}  // namespace gevchain::detail
