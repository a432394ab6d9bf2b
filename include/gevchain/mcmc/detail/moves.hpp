// The three Metropolis moves that a chain alternates. All work in whitened coordinates u, with
// x = mean + root u.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/mcmc/detail/bent_proposal.hpp>
#include <gevchain/mcmc/detail/target.hpp>

#include <numbers>
#include <optional>

namespace gevchain::detail {

/// What warm-up learns, and all chains share.
struct sampler_tuning : whitening {
  std::optional<bent_proposal> bent;  // until there is one, jumps come from a t distribution
  bool use_gradients = false;
  bool jumps_suffice = false;  // whether so many are accepted that one makes a draw
};

class sampler_chain {
 public:
  sampler_chain(sampler_target target, std::uint64_t seed, const sampler_tuning& tuning)
      : target_(std::move(target)), random_(seed), tuning_(tuning), x_(tuning.mean) {
    const Eigen::Index size = x_.size();
    for (auto* v : {&u_, &trial_u_, &trial_x_, &momentum_, &gradient_, &variate_}) v->setZero(size);
    value_ = target_.value(x_);
    // Start dispersed: twice as wide as the approximation, or as wide as the support allows.
    for (double spread = 2; spread > 1e-3; spread *= 0.9) {
      fill_normal(trial_u_, spread);
      const double value = evaluate_trial();
      if (!is_finite(value)) continue;
      accept(value);
      break;
    }
  }

  const Eigen::VectorXd& position() const { return x_; }
  double value() const { return value_; }

  /// Follows a change of the tuning.
  void retune() {
    tuning_.root.whiten(u_ = x_ - tuning_.mean);
    proposal_value_ = log_proposal(u_);
    jumps_ = accepted_jumps_ = 0;
  }

  /// The share of jumps accepted since the tuning changed.
  double jump_rate() const { return accepted_jumps_ / std::max(jumps_, 1.0); }

  /// One draw. Jumps bring nearly independent draws where the approximation is good, and the local
  /// moves carry the chain through the places where it is not, such as a ridge.
  void iterate(bool adapt) {
    jump();
    if (tuning_.jumps_suffice && ++iterations_ % 4 != 0) return;
    walk();
    if (tuning_.jumps_suffice) return;
    if (tuning_.use_gradients) {
      glide(adapt);
    } else {
      jump();
    }
  }

 private:
  void fill_normal(Eigen::VectorXd& v, double sd) {
    for (Eigen::Index i = 0; i < v.size(); ++i) v[i] = sd * random_.normal();
  }

  double log_proposal(const Eigen::VectorXd& u) {
    return tuning_.bent ? tuning_.bent->log_density(u, variate_, terms_)
                        : student_proposal::log_kernel(u);
  }

  /// Draws the trial point of a jump, and returns `log_proposal` there.
  double propose() {
    if (tuning_.bent) return tuning_.bent->draw(trial_u_, random_, variate_, terms_);
    student_proposal::draw(trial_u_, random_);
    return student_proposal::log_kernel(trial_u_);
  }

  void place_trial() { tuning_.place(trial_u_, trial_x_); }

  double evaluate_trial() {
    place_trial();
    return target_.value(trial_x_);
  }

  bool metropolis(double log_ratio) { return log_ratio > -random_.exponential(); }

  void accept(double value) { accept(value, log_proposal(trial_u_)); }

  void accept(double value, double proposal_value) {
    u_.swap(trial_u_);
    x_.swap(trial_x_);
    value_ = value;
    proposal_value_ = proposal_value;
  }

  /// An independent proposal, whose tails outweigh the target's.
  void jump() {
    const double proposal_value = propose();
    const double value = evaluate_trial();
    ++jumps_;
    if (metropolis(value - value_ + proposal_value_ - proposal_value)) {
      accept(value, proposal_value);
      ++accepted_jumps_;
    }
  }

  /// A random walk whose steps are of mixed sizes, around the one that is best for a normal target.
  void walk() {
    constexpr std::array sizes{0.1, 0.4, 1.0, 1.0, 1.0, 1.0, 1.6, 3.0};
    const double size = sizes[static_cast<std::size_t>(random_.uniform() * sizes.size())];
    fill_normal(trial_u_, 2.38 * size / std::sqrt(static_cast<double>(u_.size())));
    trial_u_ += u_;
    const double value = evaluate_trial();
    if (metropolis(value - value_)) accept(value);
  }

  /// Hamiltonian Monte Carlo, for about the quarter period that decorrelates a normal target.
  void glide(bool adapt) {
    const double duration = std::numbers::pi / 2 * (0.7 + 0.6 * random_.uniform());
    // Now and then a much finer path, which can enter and leave places that are too stiff for the
    // rest.
    const bool fine = random_.uniform() < 0.15;
    const double longest_step = leapfrog_step_ * (fine ? 0.2 : 0.5 + random_.uniform());
    const int steps = static_cast<int>(std::min(std::ceil(duration / longest_step), 64.0));
    const double step = std::min(duration / steps, longest_step);
    const auto kick = [&](double time) {
      place_trial();
      const double value = target_.value(trial_x_, gradient_);
      for (Eigen::Index j = 0; j < momentum_.size(); ++j) {
        for (Eigen::Index i = j; i < momentum_.size(); ++i)
          momentum_[j] += time * tuning_.root.lower()(i, j) * gradient_[i];
      }
      return value;
    };
    fill_normal(momentum_, 1);
    const double energy = momentum_.dot(momentum_) / 2 - value_;
    trial_u_ = u_;
    double value = kick(step / 2);
    for (int i = 1; i <= steps && is_finite(value); ++i) {
      trial_u_ = trial_u_ + step * momentum_;
      value = all_finite(trial_u_) ? kick(i < steps ? step : step / 2) : -inf;
    }
    const double gain = energy - (momentum_.dot(momentum_) / 2 - value);
    const double log_ratio = is_finite(gain) ? gain : -inf;
    if (metropolis(log_ratio)) accept(value);
    if (adapt && !fine) {
      // A path that left the support says little of the step: a shorter one would leave it too.
      const double miss = is_finite(value) ? std::exp(std::min(0.0, log_ratio)) - 0.85 : -0.1;
      leapfrog_step_ =
          std::clamp(leapfrog_step_ * std::exp(miss / std::sqrt(++glides_)), 1e-3, 2.0);
    }
  }

  sampler_target target_;
  variates random_;
  const sampler_tuning& tuning_;
  Eigen::VectorXd x_;
  Eigen::VectorXd u_;
  Eigen::VectorXd trial_x_;
  Eigen::VectorXd trial_u_;
  Eigen::VectorXd momentum_;
  Eigen::VectorXd gradient_;
  Eigen::VectorXd variate_;
  signed_vector<double> terms_;
  unsigned iterations_ = 0;
  double value_ = 0;
  double proposal_value_ = 0;
  double jumps_ = 0;
  double accepted_jumps_ = 0;
  double leapfrog_step_ = 0.5;
  double glides_ = 0;
};

}  // namespace gevchain::detail
