// The working coordinates of a model of exceedances, which `standard_form` holds for such a model.
//
// Over a threshold, mu and sigma lie far from the data, on a curved ridge with xi. So the two
// intercepts give way to what the data do fix: the rate of exceedance and the generalised Pareto
// scale. All other working coordinates stay as they are. Let l be the threshold's place on the
// Gumbel scale, which sets the rate, and let s = sigma exp(xi l) be the Pareto scale. Then:
//
//     place in w            working coordinate    linear coordinate, which the predictors take
//     location's intercept  start_level - l       mu - threshold = -s (1 - exp(-xi l)) / xi
//     scale's intercept     log s                 log sigma = log s - xi l
//
// All four hold at the exceedances' mean covariates, in working units.
#pragma once

#include <gevchain/margins/gev.hpp>
#include <gevchain/model/detail/design.hpp>
#include <gevchain/model/detail/predictor.hpp>

namespace gevchain::detail {

/// Converts between the working and the linear coordinates of the table above.
class tail_coordinates {
 public:
  /// `start_level` is the l at which the location's working coordinate is 0.
  tail_coordinates(const std::array<predictor, 4>& predictors, double start_level)
      : location_(predictors[of_location].first),
        scale_(predictors[of_scale].first),
        shape_(predictors[of_shape].first),
        has_free_shape_(predictors[of_shape].has_intercept),
        fixed_shape_(predictors[of_shape].constant),
        start_level_(start_level) {}

  /// Returns the places in w of the location's and the scale's intercepts.
  std::array<Eigen::Index, 2> places() const { return {location_, scale_}; }

  /// Returns the linear coordinates at those two places.
  std::array<double, 2> linear(const double* w) const {
    const double l = start_level_ - w[location_];
    const double xi_l = shape_at(w) * l;
    const double mu = -std::exp(w[scale_]) * l * expm1_ratio(-xi_l);
    const double log_sigma = w[scale_] - xi_l;
    return {mu, log_sigma};
  }

  /// Turns linear coordinates into working ones. They are NaN if the threshold is then outside the
  /// support.
  void from_linear(double* w) const {
    const double standardized_threshold = -w[location_] * std::exp(-w[scale_]);
    const double l = standard_to_gumbel(standardized_threshold, shape_at(w));
    w[location_] = start_level_ - l;
    w[scale_] += shape_at(w) * l;
  }

  /// Turns a gradient in the linear coordinates into that at the working point w.
  void pull_back(const double* w, double* gradient) const {
    const auto [mu, log_sigma] = linear(w);
    const double d_mu = gradient[location_];
    const double d_log_sigma = gradient[scale_];
    gradient[location_] = d_mu * std::exp(log_sigma) + d_log_sigma * shape_at(w);
    gradient[scale_] += d_mu * mu;
    if (!has_free_shape_) return;
    const double l = start_level_ - w[location_];
    const double ratio_slope = slope_of_expm1_ratio(-shape_at(w) * l);
    gradient[shape_] += l * (d_mu * std::exp(w[scale_]) * l * ratio_slope - d_log_sigma);
  }

  /// Returns log |d linear / dw|, which is log s.
  double log_jacobian(const double* w) const { return w[scale_]; }

 private:
  /// Returns the derivative of expm1(u) / u. Near 0 the formula cancels, so its series is used.
  static double slope_of_expm1_ratio(double u) {
    if (std::abs(u) < 1e-3) return 0.5 + u * (1. / 3 + u * (0.125 + u / 30));
    return (std::exp(u) - expm1_ratio(u)) / u;
  }

  double shape_at(const double* w) const {
    return fixed_shape_ + (has_free_shape_ ? w[shape_] : 0);
  }

  // These three are the places of the intercepts in w.
  Eigen::Index location_;
  Eigen::Index scale_;
  Eigen::Index shape_;
  bool has_free_shape_;  // if not, w has no intercept of the shape
  double fixed_shape_;   // the part of xi that does not depend on w
  double start_level_;
};

}  // namespace gevchain::detail
