// Coordinates for searches that reach a large shape. There the margin's lower endpoint lies a hair
// below the lowest block, so the likelihood has a narrow, curved valley, along which Newton's
// method only creeps. These coordinates v straighten it. In place of the location's intercept they
// have that block's value l on the Gumbel scale, so that
//
//     location at that block = y - sigma expm1(xi l) / xi.
//
// All other coordinates are the same as in w. The fit and the profile intervals both use them.
#pragma once

#include <gevchain/model/detail/working_likelihood.hpp>

namespace gevchain::detail {

class anchored_coordinates {
 public:
  /// Whether a search at w is in such a valley, in a model whose scale and shape do not vary.
  static bool are_needed(const standard_form& form, const Eigen::VectorXd& w) {
    const auto& [location, scale, shape, growth] = form.predictors;
    const auto is_exact = [](double y) { return !is_nan(y); };
    return !form.tail && !growth.varies() && location.has_intercept && scale.has_intercept &&
           !scale.varies() && shape.has_intercept && !shape.varies() && shape.level(w.data()) > 1 &&
           std::any_of(form.known().begin(), form.known().end(), is_exact);
  }

  /// Anchors them to the exact block that lies furthest below its location at w.
  anchored_coordinates(const standard_form& form, const Eigen::VectorXd& w) : form_(form) {
    double least = inf;
    for (Eigen::Index t = 0; t < form.rows(); ++t) {
      const double residual = residual_at(w, t);
      if (!(residual < least)) continue;
      least = residual;
      anchor_ = t;
    }
  }

  /// Returns the v of a point w that has the anchor within its support.
  Eigen::VectorXd from_working(Eigen::VectorXd w) const {
    w[0] = standard_to_gumbel(residual_at(w, anchor_) / sigma_at(w), xi_at(w));
    return w;
  }

  Eigen::VectorXd to_working(Eigen::VectorXd v) const {
    const double wanted_residual = sigma_at(v) * v[0] * expm1_ratio(xi_at(v) * v[0]);
    v[0] = 0;
    v[0] = residual_at(v, anchor_) - wanted_residual;
    return v;
  }

  /// Returns a function of w as one of v. It refers to f and to these coordinates.
  smooth_function wrap(const smooth_function& f) const {
    return [this, &f](const Eigen::VectorXd& v, Eigen::VectorXd& gradient) {
      const double value = f(to_working(v), gradient);
      pull_back(v, gradient);
      return value;
    };
  }

 private:
  double sigma_at(const Eigen::VectorXd& x) const {
    return std::exp(form_.predictors[of_scale].level(x.data()));
  }
  double xi_at(const Eigen::VectorXd& x) const {
    return form_.predictors[of_shape].level(x.data());
  }
  double residual_at(const Eigen::VectorXd& w, Eigen::Index t) const {
    return form_.known()[t] - form_.predictors[of_location].at_block(w.data(), t);
  }

  /// Turns a gradient in w into that in v, by the chain rule through the intercept.
  void pull_back(const Eigen::VectorXd& v, Eigen::VectorXd& gradient) const {
    const auto& [location, scale, shape, growth] = form_.predictors;
    const double l = v[0];
    const double xi = xi_at(v);
    const double s = l * expm1_ratio(xi * l);
    const double s_by_l = std::exp(xi * l);
    const double s_by_xi = std::abs(xi) > 1e-6 ? (l * s_by_l - s) / xi : l * l / 2;
    const double by_intercept = gradient[0];
    const double by_s = -by_intercept * sigma_at(v);
    gradient[0] = by_s * s_by_l;
    gradient[scale.first] += by_s * s;
    gradient[shape.first] += by_s * s_by_xi;
    for (Eigen::Index j = 0; j < location.slopes(); ++j)
      gradient[location.first_slope() + j] -= by_intercept * location.columns[j][anchor_];
  }

  const standard_form& form_;
  Eigen::Index anchor_ = 0;  // the index of that block
};

}  // namespace gevchain::detail
