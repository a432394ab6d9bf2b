// Newton's method in a box, for a smooth function of a few well-scaled variables. The Hessian comes
// from differences of the gradient, and BFGS updates stand in for it while they do well.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/scalar.hpp>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace gevchain::detail {

/// Returns the value and writes the gradient. Minus infinity marks a point out of bounds.
using smooth_function = std::function<double(const Eigen::VectorXd&, Eigen::VectorXd&)>;

struct box {
  signed_vector<double> lower;
  signed_vector<double> upper;

  static box unbounded(Eigen::Index size) {
    return {signed_vector<double>(size, -inf), signed_vector<double>(size, inf)};
  }

  void clamp(Eigen::VectorXd& x) const {
    for (Eigen::Index i = 0; i < x.size(); ++i) x[i] = std::min(std::max(x[i], lower[i]), upper[i]);
  }

  bool holds(Eigen::Index i) const { return lower[i] == upper[i]; }

  /// The same box with variable i held at a value.
  box holding(Eigen::Index i, double value) const {
    box slice = *this;
    slice.lower[i] = slice.upper[i] = value;
    return slice;
  }
};

struct maximum {
  Eigen::VectorXd x;
  double value = -inf;
  bool converged = false;         // to a point with a definite Hessian in the variables off a bound
  Eigen::MatrixXd information{};  // minus that Hessian; rows of the identity for the others
  signed_vector<bool> on_bound{};

  bool touches_bound() const { return std::count(on_bound.begin(), on_bound.end(), true) > 0; }
};

/// Sets `at.information` by differences of the gradient, which is given at `at.x`. Returns false if
/// the function is not defined around that point.
inline bool measure_information(const smooth_function& f, const box& bounds,
                                const Eigen::VectorXd& gradient, double first_step, maximum& at) {
  Eigen::MatrixXd& h = at.information;
  Eigen::VectorXd moved = at.x;
  Eigen::VectorXd there(moved.size());
  for (Eigen::Index i = 0; i < h.cols(); ++i) {
    if (at.on_bound[i]) continue;
    // Difference towards whichever side is defined, more finely if neither is.
    for (double step = first_step;; step *= -0.5) {
      if (std::abs(step) < 1e-14) return false;
      moved[i] = at.x[i] + step;
      if (moved[i] < bounds.lower[i] || moved[i] > bounds.upper[i]) continue;
      if (!is_finite(f(moved, there)) || !all_finite(there)) continue;
      for (Eigen::Index j = 0; j < h.rows(); ++j)
        h(j, i) = (gradient[j] - there[j]) / (moved[i] - at.x[i]);
      break;
    }
    moved[i] = at.x[i];
  }
  for (Eigen::Index i = 0; i < h.cols(); ++i) {
    if (at.on_bound[i]) h(i, i) = 1;
    for (Eigen::Index j = 0; j < i; ++j) {
      h(i, j) = h(j, i) = at.on_bound[i] || at.on_bound[j] ? 0 : (h(i, j) + h(j, i)) / 2;
    }
  }
  return all_finite(h);
}

struct search_options {
  double difference_step = 1e-7;
  /// Whether to stop within about `rough_gain` of the top, without measuring the Hessian there.
  bool rough = false;
  int iterations = 200;
};

inline constexpr double rough_gain = 1e-5;

class newton_search {
 public:
  newton_search(const smooth_function& f, const box& bounds, const search_options& options)
      : f_(f), bounds_(bounds), options_(options) {}

  maximum run(const Eigen::VectorXd& start) {
    const Eigen::Index size = start.size();
    bounds_.clamp(at_.x = start);
    at_.on_bound.assign(size, false);
    at_.information.setZero(size, size);
    for (auto* v : {&gradient_, &trial_gradient_, &gradient_drop_}) v->resize(size);
    at_.value = f_(at_.x, gradient_);
    if (!is_finite(at_.value) || !all_finite(gradient_)) return {at_.x};

    Eigen::Index age = stale;  // steps since the Hessian was measured
    for (int iteration = 0; iteration < options_.iterations; ++iteration) {
      if (update_bounds() || age >= 2 * size + 2) {
        if (!measure_information(f_, bounds_, gradient_, options_.difference_step, at_)) break;
        age = 0;
      }
      const bool definite = find_direction();
      const double decrement = gradient_.dot(direction_);
      if (options_.rough && definite && decrement < 2 * rough_gain) {
        at_.converged = true;
        break;
      }
      if (decrement < tolerance && age > 0) {
        age = stale;
      } else if (decrement < tolerance) {
        if (definite) advance(decrement);
        at_.converged = definite;
        break;
      } else if (const double length = advance(decrement); length == 0 && age == 0) {
        break;
      } else {
        age = definite && length == 1 && update_information() ? age + 1 : stale;
      }
    }
    return std::move(at_);
  }

 private:
  static constexpr Eigen::Index stale = 1 << 30;
  static constexpr double tolerance = 1e-9;  // twice the gain that one more step would bring

  /// Holds each variable that presses on its bound. Returns whether that set changed.
  bool update_bounds() {
    bool changed = false;
    for (Eigen::Index i = 0; i < at_.x.size(); ++i) {
      const bool held = (at_.x[i] <= bounds_.lower[i] && gradient_[i] <= 0) ||
                        (at_.x[i] >= bounds_.upper[i] && gradient_[i] >= 0);
      changed = changed || held != at_.on_bound[i];
      at_.on_bound[i] = held;
      if (held) gradient_[i] = 0;
    }
    return changed;
  }

  /// The Newton step, damped until it leads uphill. Returns whether it needed no damping.
  bool find_direction() {
    bool factored = factor_.compute(at_.information);
    const bool definite = factored;
    for (double damping = 1e-3; !factored; damping *= 4) {
      damped_ = at_.information;
      for (Eigen::Index i = 0; i < damped_.rows(); ++i)
        damped_(i, i) += damping * (1 + std::abs(damped_(i, i)));
      factored = factor_.compute(damped_);
    }
    direction_ = factor_.solve(std::move(direction_ = gradient_));
    return definite;
  }

  /// Backtracks to a point that gains enough. Returns the share of the step taken; 0 if none.
  double advance(double decrement) {
    // So near the top, rounding in the value would hide the gain.
    const double noise = decrement < 1e-6 ? 1e-9 + 1e-13 * std::abs(at_.value) : 0;
    const double longest = greatest_size(direction_);
    const double first = longest > reach_ ? reach_ / longest : 1;
    for (double length = first; length > 1e-10 * first; length *= 0.4) {
      bounds_.clamp(trial_ = at_.x + length * direction_);
      last_step_ = trial_ - at_.x;
      const double value = f_(trial_, trial_gradient_);
      const double wanted = 1e-4 * std::max(0.0, gradient_.dot(last_step_)) - noise;
      if (!is_finite(value) || value - at_.value <= wanted || !all_finite(trial_gradient_))
        continue;
      for (Eigen::Index i = 0; i < trial_.size(); ++i)
        gradient_drop_[i] = at_.on_bound[i] ? 0 : gradient_[i] - trial_gradient_[i];
      at_.x.swap(trial_);
      gradient_.swap(trial_gradient_);
      at_.value = value;
      reach_ = length == first && first < 1 ? 2 * reach_ : least_reach;
      return length;
    }
    return 0;
  }

  /// The BFGS update. Returns false if the last step showed no curvature.
  bool update_information() {
    const double curvature = last_step_.dot(gradient_drop_);
    if (!(curvature > 0)) return false;
    const Eigen::VectorXd predicted = times(at_.information, last_step_);
    add_outer(at_.information, 1 / curvature, gradient_drop_, gradient_drop_);
    add_outer(at_.information, -1 / last_step_.dot(predicted), predicted, predicted);
    return all_finite(at_.information);
  }

  static constexpr double least_reach = 0.5;

  const smooth_function& f_;
  const box& bounds_;
  search_options options_;
  double reach_ = least_reach;  // caps a step, so that the search stays in its basin
  maximum at_;
  Eigen::VectorXd gradient_;
  Eigen::VectorXd trial_;
  Eigen::VectorXd trial_gradient_;
  Eigen::VectorXd direction_;
  Eigen::VectorXd last_step_;
  Eigen::VectorXd gradient_drop_;  // over that step
  Eigen::MatrixXd damped_;
  cholesky factor_;
};

/// The local maximum uphill of `start`.
inline maximum maximize(const smooth_function& f, const Eigen::VectorXd& start, const box& bounds,
                        const search_options& options = {}) {
  return newton_search(f, bounds, options).run(start);
}

/// The inverse of a converged maximum's information, with zeros for the variables on a bound.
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
