// Over a threshold, mu and sigma lie far from the data, on a curved ridge with xi. So there the two
// intercepts give way to what the data do fix: the rate of exceedance and the generalised Pareto
// scale. All other working coordinates stay as they are.
#pragma once

#include <gevchain/margins/gev.hpp>
#include <gevchain/model/detail/predictor.hpp>

namespace gevchain::detail {

/// The working coordinates are `level` less the threshold's place on the Gumbel scale, and the log
/// of that scale. The *linear* ones, which the predictors take, are mu less the threshold and log
/// sigma. All four hold at the exceedances' mean covariates, in working units.
class tail_coordinates {
 public:
  tail_coordinates(const std::array<predictor, 4>& parts, double level)
      : location_(parts[0].first),
        scale_(parts[1].first),
        shape_(parts[2].has_intercept ? parts[2].first : -1),
        fixed_shape_(parts[2].constant),
        level_(level) {}

  std::array<Eigen::Index, 2> places() const { return {location_, scale_}; }

  /// The linear coordinates at those two places.
  std::array<double, 2> linear(const double* w) const {
    const double l = level_ - w[location_];
    const double growth = shape_at(w) * l;
    return {-std::exp(w[scale_]) * l * expm1_ratio(-growth), w[scale_] - growth};
  }

  /// Turns linear coordinates into working ones. They are NaN if the threshold is then outside the
  /// support.
  void from_linear(double* w) const {
    const double l = standard_to_gumbel(-w[location_] * std::exp(-w[scale_]), shape_at(w));
    w[location_] = level_ - l;
    w[scale_] += shape_at(w) * l;
  }

  /// Turns a gradient in the linear coordinates into that at the working point w.
  void pull_back(const double* w, double* gradient) const {
    const auto [mu, log_sigma] = linear(w);
    const double l = level_ - w[location_];
    const double u = -shape_at(w) * l;
    const double ratio_slope = std::abs(u) < 1e-3 ? 0.5 + u * (1. / 3 + u * (0.125 + u / 30))
                                                  : (std::exp(u) - expm1_ratio(u)) / u;
    const double by_mu = gradient[location_];
    const double by_log_sigma = gradient[scale_];
    gradient[location_] = by_mu * std::exp(log_sigma) + by_log_sigma * shape_at(w);
    gradient[scale_] += by_mu * mu;
    if (shape_ >= 0)
      gradient[shape_] += l * (by_mu * std::exp(w[scale_]) * l * ratio_slope - by_log_sigma);
  }

  /// log |d linear / dw|, which is the working coordinate at `places()[1]` itself.
  double log_jacobian(const double* w) const { return w[scale_]; }

 private:
  double shape_at(const double* w) const { return fixed_shape_ + (shape_ >= 0 ? w[shape_] : 0); }

  Eigen::Index location_;
  Eigen::Index scale_;
  Eigen::Index shape_;  // -1 if it is fixed
  double fixed_shape_;
  double level_;
};

}  // namespace gevchain::detail
