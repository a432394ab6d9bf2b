// A log density as the sampler sees it, and the normal approximation that sampling starts from.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/maximize.hpp>
#include <gevchain/mcmc/log_density.hpp>

namespace gevchain::detail {

/// Each chain has its own copy, so a density may keep scratch space.
class sampler_target {
 public:
  template <log_density_function F>
  sampler_target(F density, Eigen::Index size)
      : has_gradient_(differentiable_log_density<F>), scales_(Eigen::VectorXd::Ones(size)) {
    function_ = [f = std::move(density), unused = Eigen::VectorXd(size)](
                    const Eigen::VectorXd& x,
                    [[maybe_unused]] Eigen::VectorXd* gradient) mutable -> double {
      if constexpr (!std::invocable<F&, const Eigen::VectorXd&>) {
        return f(x, gradient != nullptr ? *gradient : unused);
      } else if constexpr (differentiable_log_density<F>) {
        return gradient != nullptr ? f(x, *gradient) : f(x);
      } else {
        return f(x);
      }
    };
  }

  double value(const Eigen::VectorXd& x) { return sanitized(function_(x, nullptr)); }

  /// Without a gradient of the density's own, central differences serve: a Metropolis step
  /// corrects for their error.
  double value(const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
    if (has_gradient_) return sanitized(function_(x, &gradient));
    const double here = value(x);
    moved_ = x;
    for (Eigen::Index i = 0; i < x.size() && is_finite(here); ++i) {
      const auto f = [this](const Eigen::VectorXd& point) { return value(point); };
      gradient[i] = finite_or_zero(partial_by_differences(f, moved_, i, here, 1e-3 * scales_[i]));
    }
    return here;
  }

  /// Finds, along each axis, about how far the density takes to bend down by a half.
  const Eigen::VectorXd& measure_scales(const Eigen::VectorXd& x) {
    const double here = value(x);
    moved_ = x;
    for (Eigen::Index i = 0; i < x.size(); ++i) {
      const auto is_too_far = [&](double step) {
        moved_[i] = x[i] + step;
        const double above = value(moved_);
        moved_[i] = x[i] - step;
        const double below = value(moved_);
        moved_[i] = x[i];
        // At an edge of the support, only the side within it shows the curvature.
        if (!is_finite(above - below)) return !(std::abs(std::max(above, below) - here) < 1);
        return 2 * here - above - below > 2;
      };
      for (int k = 0; k < 100 && !is_too_far(scales_[i]); ++k) scales_[i] *= 2;
      for (int k = 0; k < 200 && is_too_far(scales_[i]); ++k) scales_[i] /= 2;
    }
    return scales_;
  }

 private:
  static double sanitized(double value) { return is_finite(value) ? value : -inf; }

  std::function<double(const Eigen::VectorXd&, Eigen::VectorXd*)> function_;
  bool has_gradient_;
  Eigen::VectorXd scales_;
  Eigen::VectorXd moved_;
};

struct normal_approximation {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;

  /// The moments of the rows of a matrix.
  static normal_approximation of(const Eigen::MatrixXd& draws) {
    normal_approximation fit{column_means(draws), Eigen::MatrixXd(draws.cols(), draws.cols())};
    for (Eigen::Index j = 0; j < draws.cols(); ++j) {
      for (Eigen::Index k = 0; k <= j; ++k) {
        double sum = 0;
        for (Eigen::Index i = 0; i < draws.rows(); ++i)
          sum += (draws(i, j) - fit.mean[j]) * (draws(i, k) - fit.mean[k]);
        fit.covariance(j, k) = fit.covariance(k, j) = sum / static_cast<double>(draws.rows());
      }
    }
    return fit;
  }

  void move_towards(const normal_approximation& other, double share) {
    for (Eigen::Index i = 0; i < mean.size(); ++i) mean[i] += share * (other.mean[i] - mean[i]);
    for (Eigen::Index i = 0; i < covariance.size(); ++i)
      covariance(i) += share * (other.covariance(i) - covariance(i));
  }
};

/// Laplace's approximation, or failing a proper mode, a good point and the scales there.
inline normal_approximation approximate(sampler_target& target, const Eigen::VectorXd& start) {
  Eigen::VectorXd x = start;
  const Eigen::Index size = x.size();
  Eigen::VectorXd point(size);
  // The scales at a distant start may be far from those at the mode, hence further rounds.
  for (int round = 0; round < 3; ++round) {
    const Eigen::VectorXd scales = target.measure_scales(x);
    const auto at = [&](const Eigen::VectorXd& u) -> const Eigen::VectorXd& {
      for (Eigen::Index i = 0; i < size; ++i) point[i] = x[i] + scales[i] * u[i];
      return point;
    };
    const smooth_function scaled = [&](const Eigen::VectorXd& u, Eigen::VectorXd& gradient) {
      const double value = target.value(at(u), gradient);
      for (Eigen::Index i = 0; i < size; ++i) gradient[i] *= scales[i];
      return value;
    };
    const maximum top = maximize(scaled, Eigen::VectorXd::Zero(size), box::unbounded(size), {1e-3});
    x = at(top.x);
    if (!top.converged) continue;
    const Eigen::MatrixXd covariance = sandwich(diagonal_matrix(scales), covariance_at(top));
    // At a flat top the curvature says nothing of the spread.
    const Eigen::VectorXd& reach = target.measure_scales(x);
    bool curved = true;
    for (Eigen::Index i = 0; i < size; ++i) curved &= std::sqrt(covariance(i, i)) < 100 * reach[i];
    if (curved) return {x, covariance};
  }
  // The top is then in a corner or a funnel, where the scales are far too small. Go back towards
  // the start as far as the level that typical draws have.
  const double typical = target.value(x) - static_cast<double>(size);
  point = start;
  for (int k = 0; k < 60 && target.value(point) < typical; ++k) (point += x) /= 2;
  if (!is_finite(target.value(point))) point = x;
  Eigen::VectorXd variances = target.measure_scales(point);
  for (Eigen::Index i = 0; i < size; ++i) variances[i] *= variances[i];
  return {point, diagonal_matrix(variances)};
}

}  // namespace gevchain::detail
