// A first guess at a margin, by the method of L-moments (Hosking, 1990). standardize.hpp puts the
// origin of the working coordinates there.
#pragma once

#include <gevchain/empirical/l_moments.hpp>

namespace gevchain::detail {

/// Holds a guess away from the shapes at which a search would start badly.
inline double moderate_shape(double xi) { return std::clamp(xi, -0.4, 0.6); }

inline void check_no_overflow(double moment) {
  if (!is_finite(moment)) raise_invalid("gev_model", "the series' values overflow: rescale them");
}

/// The GEV with about the L-moments of a regression's residuals. `range` is that of the series
/// before the regression, and tells whether anything but rounding is left.
inline gev_distribution<> rough_gev(const std::vector<double>& residuals, double range) {
  const l_moments m = unbiased_l_moments(residuals);
  check_no_overflow(m.scale);
  if (!(m.scale > 1e-13 * range))
    raise_invalid("gev_model", "the series is constant once its trend and covariates are removed");
  // This approximation of the shape is that of Hosking, Wallis and Wood (1985).
  const double c = 2 / (3 + m.skewness) - std::numbers::ln2 / std::log(3.0);
  const double xi = moderate_shape(-c * (7.8590 + 2.9554 * c));
  const double standard_mean =
      std::abs(xi) < 1e-6 ? std::numbers::egamma : (std::tgamma(1 - xi) - 1) / xi;
  return match_l_moments(m, xi, standard_mean);
}

/// A generalised Pareto law for the excesses over a threshold.
struct rough_pareto {
  double mean_excess;
  double shape;

  /// Matches the first two L-moments of the values beyond the threshold.
  static rough_pareto of(const std::vector<double>& exceedances, double threshold) {
    const l_moments m = unbiased_l_moments(exceedances);
    const double mean_excess = m.mean - threshold;
    check_no_overflow(mean_excess + m.scale);
    return {mean_excess, moderate_shape(2 - mean_excess / m.scale)};
  }

  double scale() const { return (1 - shape) * mean_excess; }
};

}  // namespace gevchain::detail
