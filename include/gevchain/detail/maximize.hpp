// The local maximum of a smooth function of a few well-scaled variables, within bounds. Every fit
// calls `maximize`, and so do the profile intervals and the sampler's search for a mode.
//
// This is a projected Newton method with a backtracking line search (see Nocedal and Wright, 2006).
// A variable that presses on its bound is held there, and the others take a Newton step. The
// Hessian comes from differences of the gradient, which is costly, so BFGS updates stand in for it
// while they do well. The search has converged when the Newton decrement, which is twice the gain
// that one more step would bring, is small under a freshly measured Hessian.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/scalar.hpp>
#include <gevchain/detail/smooth_function.hpp>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

namespace gevchain::detail {

/// The point where a search ended.
struct maximum {
  Eigen::VectorXd x;
  double value = -inf;
  bool converged = false;         // to a point with a definite Hessian in the variables off a bound
  Eigen::MatrixXd information{};  // minus that Hessian; rows of the identity for the others
  signed_vector<bool> on_bound{};  // whether each variable presses on its bound

  bool touches_bound() const { return std::count(on_bound.begin(), on_bound.end(), true) > 0; }
};

/// How precisely to search, and for how long.
struct search_options {
  /// The step of the differences that give the Hessian.
  double difference_step = 1e-7;
  /// Whether to stop within about `rough_gain` of the top, without measuring the Hessian there.
  bool rough = false;
  /// The most iterations that the search may take.
  int iterations = 200;
};

/// A rough search stops when the next step promises to gain less than this.
inline constexpr double rough_gain = 1e-5;

/// Limits how far a step may move any variable, so that a search stays in the basin of one maximum.
/// The radius doubles for as long as the steps that it shortens succeed at the first attempt.
class trust_radius {
 public:
  double value() const { return radius_; }
  void expand() { radius_ *= 2; }
  void reset() { radius_ = initial; }

 private:
  static constexpr double initial = 0.5;
  double radius_ = initial;
};

/// The state of one search. Call it through `maximize`.
class projected_newton {
 public:
  projected_newton(const smooth_function& f, const box& bounds, const search_options& options)
      : f_(f), bounds_(bounds), options_(options) {}

  /// Searches uphill from `start`. The value is minus infinity if f is not defined there.
  maximum run(const Eigen::VectorXd& start) {
    start_at(start);
    if (!is_finite(current_.value) || !all_finite(gradient_)) return {current_.x};
    for (int iteration = 0; iteration < options_.iterations; ++iteration) {
      const progress state = iterate();
      current_.converged = state == progress::converged;
      if (state != progress::searching) break;
    }
    return std::move(current_);
  }

 private:
  enum class progress { searching, converged, failed };

  /// The search ends when the Newton decrement is below this.
  static constexpr double tolerance = 1e-9;

  void start_at(const Eigen::VectorXd& start) {
    const Eigen::Index size = start.size();
    current_.x = start;
    bounds_.clamp(current_.x);
    current_.on_bound.assign(size, false);
    current_.information.setZero(size, size);
    gradient_.resize(size);
    trial_gradient_.resize(size);
    gradient_drop_.resize(size);
    current_.value = f_(current_.x, gradient_);
  }

  /// Finds the Newton direction, and then either ends the search or steps along it.
  progress iterate() {
    const bool active_set_changed = update_active_set();
    const Eigen::Index most_updates = 2 * current_.x.size() + 2;
    if (active_set_changed || must_measure_ || updates_ >= most_updates) {
      if (!measure_information()) return progress::failed;
    }
    const bool is_definite = find_direction();
    const double decrement = gradient_.dot(direction_);
    if (options_.rough && is_definite && decrement < 2 * rough_gain) return progress::converged;
    if (decrement < tolerance) return confirm_maximum(decrement, is_definite);
    return take_step(decrement, is_definite);
  }

  /// Ends the search at a stationary point, unless it was only a BFGS estimate that showed one.
  progress confirm_maximum(double decrement, bool is_definite) {
    if (updates_ > 0) {
      must_measure_ = true;
      return progress::searching;
    }
    if (!is_definite) return progress::failed;
    line_search(decrement);
    return progress::converged;
  }

  /// Steps along the direction. Only a whole, undamped step is trusted for a BFGS update.
  progress take_step(double decrement, bool is_definite) {
    const double step_size = line_search(decrement);
    if (step_size == 0 && updates_ == 0) return progress::failed;
    if (is_definite && step_size == 1) {
      update_information();
    } else {
      must_measure_ = true;
    }
    return progress::searching;
  }

  /// Holds each variable that presses on its bound. Returns whether that set changed.
  bool update_active_set() {
    bool changed = false;
    for (Eigen::Index i = 0; i < current_.x.size(); ++i) {
      const bool held = (current_.x[i] <= bounds_.lower[i] && gradient_[i] <= 0) ||
                        (current_.x[i] >= bounds_.upper[i] && gradient_[i] >= 0);
      if (held != current_.on_bound[i]) changed = true;
      current_.on_bound[i] = held;
      if (held) gradient_[i] = 0;
    }
    return changed;
  }

  /// Replaces the information by a measured one. Returns false if f does not allow that here.
  bool measure_information() {
    must_measure_ = false;
    updates_ = 0;
    finite_difference_information differences(f_, bounds_, current_.x, gradient_);
    return differences.measure(current_.on_bound, options_.difference_step, current_.information);
  }

  /// Sets the Newton direction, damped as by Levenberg and Marquardt until it leads uphill. Returns
  /// whether the information is positive definite, so that it needed no damping.
  bool find_direction() {
    constexpr double first_damping = 1e-3;
    const bool is_definite = factor_.compute(current_.information);
    bool is_factored = is_definite;
    for (double damping = first_damping; !is_factored; damping *= 4) {
      damped_ = current_.information;
      for (Eigen::Index i = 0; i < damped_.rows(); ++i)
        damped_(i, i) += damping * (1 + std::abs(damped_(i, i)));
      is_factored = factor_.compute(damped_);
    }
    // The solver works in the storage that it is given, so this allocates nothing.
    direction_ = gradient_;
    direction_ = factor_.solve(std::move(direction_));
    return is_definite;
  }

  /// Backtracks along the direction, and moves to the first point that gains enough. Returns the
  /// step size, which is 1 for a whole Newton step and 0 if there is no such point.
  double line_search(double decrement) {
    constexpr double backtracking = 0.4;
    constexpr double least_share = 1e-10;  // of the first step size
    // Very near the top, rounding in the value would hide the gain.
    const double noise = decrement < 1e-6 ? 1e-9 + 1e-13 * std::abs(current_.value) : 0;
    const double longest = greatest_size(direction_);
    const double first = longest > radius_.value() ? radius_.value() / longest : 1;
    for (double step_size = first; step_size > least_share * first; step_size *= backtracking) {
      if (!try_step(step_size, noise)) continue;
      if (step_size == first && first < 1) {
        radius_.expand();
      } else {
        radius_.reset();
      }
      return step_size;
    }
    return 0;
  }

  /// Takes a step of this size if it meets Armijo's condition, eased by `noise`. Returns whether it
  /// did.
  bool try_step(double step_size, double noise) {
    constexpr double armijo_share = 1e-4;  // of the gain that the gradient predicts
    trial_ = current_.x + step_size * direction_;
    bounds_.clamp(trial_);
    last_step_ = trial_ - current_.x;
    const double value = f_(trial_, trial_gradient_);
    const double least_gain = armijo_share * std::max(0.0, gradient_.dot(last_step_)) - noise;
    if (!is_finite(value) || value - current_.value <= least_gain) return false;
    if (!all_finite(trial_gradient_)) return false;

    for (Eigen::Index i = 0; i < trial_.size(); ++i)
      gradient_drop_[i] = current_.on_bound[i] ? 0 : gradient_[i] - trial_gradient_[i];
    current_.x.swap(trial_);
    gradient_.swap(trial_gradient_);
    current_.value = value;
    return true;
  }

  /// Makes the BFGS update for the last step, or asks for a measurement if that fails.
  void update_information() {
    const double curvature = last_step_.dot(gradient_drop_);
    if (!(curvature > 0)) {
      must_measure_ = true;
      return;
    }
    Eigen::MatrixXd& information = current_.information;
    const Eigen::VectorXd predicted_drop = times(information, last_step_);
    add_outer(information, 1 / curvature, gradient_drop_, gradient_drop_);
    add_outer(information, -1 / last_step_.dot(predicted_drop), predicted_drop, predicted_drop);
    ++updates_;
    must_measure_ = !all_finite(information);
  }

  const smooth_function& f_;
  const box& bounds_;
  search_options options_;
  trust_radius radius_;
  maximum current_;                // the point that the search has reached
  Eigen::VectorXd gradient_;       // there, with 0 for the variables that are held
  bool must_measure_ = true;       // whether the information is unfit for another step
  Eigen::Index updates_ = 0;       // how many BFGS updates it has had since it was measured
  Eigen::VectorXd direction_;      // the whole Newton step
  Eigen::VectorXd last_step_;      // the step that was last tried
  Eigen::VectorXd gradient_drop_;  // how far the gradient fell over the step that was last taken

  // The rest is scratch space, which is kept to save allocations.
  Eigen::VectorXd trial_;
  Eigen::VectorXd trial_gradient_;
  Eigen::MatrixXd damped_;
  cholesky factor_;
};

/// Returns the local maximum uphill of `start`.
inline maximum maximize(const smooth_function& f, const Eigen::VectorXd& start, const box& bounds,
                        const search_options& options = {}) {
  return projected_newton(f, bounds, options).run(start);
}

/// Returns the inverse of a converged maximum's information, with zeros for variables on a bound.
inline Eigen::MatrixXd covariance_at(const maximum& top) {
  cholesky factor;
  factor.compute(top.information);
  Eigen::MatrixXd inverse(top.x.size(), top.x.size());
  Eigen::VectorXd column(top.x.size());
  for (Eigen::Index i = 0; i < inverse.cols(); ++i) {
    column.setZero();
    column[i] = top.on_bound[i] ? 0 : 1;
    column = factor.solve(std::move(column));
    std::copy_n(column.data(), column.size(), &inverse(0, i));
  }
  return inverse;
}

}  // namespace gevchain::detail
