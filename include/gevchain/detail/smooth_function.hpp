// What the optimisers work on: a function with a gradient, and bounds on its variables. Its Hessian
// is not given, so they measure it by forward differences of the gradient. Minus the Hessian is
// called the information, because the function is a log-likelihood or a log density.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/scalar.hpp>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <functional>

namespace gevchain::detail {

/// Returns the value and writes the gradient. Minus infinity marks a point out of bounds.
using smooth_function = std::function<double(const Eigen::VectorXd&, Eigen::VectorXd&)>;

/// A lower and an upper bound for each variable. Equal bounds fix the variable.
struct box {
  signed_vector<double> lower;
  signed_vector<double> upper;

  static box unbounded(Eigen::Index size) {
    return {signed_vector<double>(size, -inf), signed_vector<double>(size, inf)};
  }

  /// Moves x to the nearest point of the box.
  void clamp(Eigen::VectorXd& x) const {
    for (Eigen::Index i = 0; i < x.size(); ++i) x[i] = std::min(std::max(x[i], lower[i]), upper[i]);
  }

  bool is_fixed(Eigen::Index i) const { return lower[i] == upper[i]; }

  bool is_on_bound(const Eigen::VectorXd& x, Eigen::Index i) const {
    return x[i] == lower[i] || x[i] == upper[i];
  }

  /// Returns the same box with variable i fixed at a value.
  box with_fixed(Eigen::Index i, double value) const {
    box slice = *this;
    slice.lower[i] = value;
    slice.upper[i] = value;
    return slice;
  }
};

/// Measures the information of a function at one point, without leaving the box.
class finite_difference_information {
 public:
  /// `gradient` is that of f at x. All the arguments must outlive this object.
  finite_difference_information(const smooth_function& f, const box& bounds,
                                const Eigen::VectorXd& x, const Eigen::VectorXd& gradient)
      : f_(f), bounds_(bounds), x_(x), gradient_(gradient), moved_(x), moved_gradient_(x.size()) {}

  /// Fills `information`, which must have its size already. A variable that is `held` gets a row
  /// and column of the identity. Returns false if the function is not defined around the point.
  bool measure(const signed_vector<bool>& held, double first_step, Eigen::MatrixXd& information) {
    for (Eigen::Index i = 0; i < information.cols(); ++i) {
      if (held[i]) continue;
      if (!measure_column(i, first_step, information)) return false;
    }
    symmetrize(held, information);
    return all_finite(information);
  }

 private:
  /// Takes the difference towards whichever side is defined, and more finely if neither is.
  bool measure_column(Eigen::Index i, double first_step, Eigen::MatrixXd& information) {
    constexpr double least_step = 1e-14;
    for (double step = first_step; std::abs(step) >= least_step; step *= -0.5) {
      moved_[i] = x_[i] + step;
      if (moved_[i] < bounds_.lower[i] || moved_[i] > bounds_.upper[i]) continue;
      const double value = f_(moved_, moved_gradient_);
      if (!is_finite(value) || !all_finite(moved_gradient_)) continue;
      for (Eigen::Index j = 0; j < information.rows(); ++j)
        information(j, i) = (gradient_[j] - moved_gradient_[j]) / (moved_[i] - x_[i]);
      moved_[i] = x_[i];
      return true;
    }
    return false;
  }

  /// Averages the two estimates of each mixed derivative, and sets those of the held variables.
  static void symmetrize(const signed_vector<bool>& held, Eigen::MatrixXd& m) {
    for (Eigen::Index i = 0; i < m.cols(); ++i) {
      if (held[i]) m(i, i) = 1;
      for (Eigen::Index j = 0; j < i; ++j) {
        const double mixed = held[i] || held[j] ? 0 : (m(i, j) + m(j, i)) / 2;
        m(i, j) = mixed;
        m(j, i) = mixed;
      }
    }
  }

  const smooth_function& f_;
  const box& bounds_;
  const Eigen::VectorXd& x_;
  const Eigen::VectorXd& gradient_;
  Eigen::VectorXd moved_;           // x with one variable moved by a step
  Eigen::VectorXd moved_gradient_;  // the gradient there
};

}  // namespace gevchain::detail
