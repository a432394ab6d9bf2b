// The target of the sampler: the caller's log density, behind one interface that always offers a
// gradient. `sample` wraps the density here, so the rest of the sampler need not be a template.
#pragma once

#include <gevchain/detail/differences.hpp>
#include <gevchain/mcmc/log_density.hpp>

#include <algorithm>
#include <functional>

namespace gevchain::detail {

/// A log density and its gradient. Each chain has its own copy, so a density may keep scratch
/// space.
class sampler_target {
 public:
  template <log_density_function F>
  sampler_target(F density, Eigen::Index size)
      : has_gradient_(differentiable_log_density<F>), scales_(Eigen::VectorXd::Ones(size)) {
    function_ = [f = std::move(density), unwanted_gradient = Eigen::VectorXd(size)](
                    const Eigen::VectorXd& x,
                    [[maybe_unused]] Eigen::VectorXd* gradient) mutable -> double {
      constexpr bool needs_gradient = !std::invocable<F&, const Eigen::VectorXd&>;
      if constexpr (needs_gradient) {
        return f(x, gradient != nullptr ? *gradient : unwanted_gradient);
      } else if constexpr (differentiable_log_density<F>) {
        return gradient != nullptr ? f(x, *gradient) : f(x);
      } else {
        return f(x);
      }
    };
  }

  /// Returns the log density at x, with minus infinity in place of any value that is not finite.
  double log_density(const Eigen::VectorXd& x) { return sanitized(function_(x, nullptr)); }

  /// Returns the same, and sets the gradient. If the density has none of its own, central
  /// differences serve, because a Metropolis step corrects for their error.
  double log_density(const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
    if (has_gradient_) return sanitized(function_(x, &gradient));
    const double here = log_density(x);
    if (!is_finite(here)) return here;
    constexpr double relative_step = 1e-3;
    const auto f = [this](const Eigen::VectorXd& point) { return log_density(point); };
    probe_ = x;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const double step = relative_step * scales_[i];
      gradient[i] = finite_or_zero(partial_by_differences(f, probe_, i, here, step));
    }
    return here;
  }

  /// Finds, along each axis from x, about how far the log density takes to fall a half below its
  /// tangent. For a normal density that is a standard deviation. Later differences use these
  /// scales.
  const Eigen::VectorXd& measure_scales(const Eigen::VectorXd& x) {
    constexpr int most_doublings = 100;
    constexpr int most_halvings = 200;
    const double here = log_density(x);
    probe_ = x;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      for (int k = 0; k < most_doublings; ++k) {
        if (is_too_far(here, evaluate_neighbours(i))) break;
        scales_[i] *= 2;
      }
      for (int k = 0; k < most_halvings; ++k) {
        if (!is_too_far(here, evaluate_neighbours(i))) break;
        scales_[i] /= 2;
      }
    }
    return scales_;
  }

 private:
  /// The log density one step above a point and one step below it.
  struct neighbours {
    double above;
    double below;
  };

  static double sanitized(double value) { return is_finite(value) ? value : -inf; }

  /// Evaluates the log density on each side of `probe_`, at the present scale of axis i.
  neighbours evaluate_neighbours(Eigen::Index i) {
    const double middle = probe_[i];
    probe_[i] = middle + scales_[i];
    const double above = log_density(probe_);
    probe_[i] = middle - scales_[i];
    const double below = log_density(probe_);
    probe_[i] = middle;
    return {above, below};
  }

  /// Whether the neighbours lie on average more than 1 below the log density `here` between them.
  static bool is_too_far(double here, neighbours beside) {
    const auto [above, below] = beside;
    // At an edge of the support, only the side within it shows the curvature.
    if (!is_finite(above - below)) return !(std::abs(std::max(above, below) - here) < 1);
    return 2 * here - above - below > 2;
  }

  // This calls the density. Its second argument receives the gradient, unless it is null.
  std::function<double(const Eigen::VectorXd&, Eigen::VectorXd*)> function_;
  bool has_gradient_;       // whether the density gives its own
  Eigen::VectorXd scales_;  // the latest result of `measure_scales`
  Eigen::VectorXd probe_;   // scratch space for a point that is moved along one axis at a time
};

}  // namespace gevchain::detail
