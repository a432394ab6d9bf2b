// Four kinds of interval, for any quantity. docs/accuracy.md gives their measured coverage.
#pragma once

#include <gevchain/inference/bootstrap.hpp>
#include <gevchain/inference/posterior.hpp>
#include <gevchain/inference/profile.hpp>

namespace gevchain {

/// An estimate and its interval. An end is infinite where the data set no limit, and NaN where the
/// method does not apply or failed; `note` then says why.
struct interval {
  double estimate;     ///< At the fit; for a credible interval, the posterior median.
  double lower;        ///< The lower end.
  double upper;        ///< The upper end.
  std::string note{};  ///< Empty, or what to know before using the interval.

  /// Whether both ends are finite.
  bool is_bounded() const { return detail::is_finite(lower) && detail::is_finite(upper); }
  /// Whether x lies between the ends.
  bool contains(double x) const { return lower <= x && x <= upper; }
};

namespace detail {

inline double critical_value(const char* function, double level) {
  check_open_probability(function, "level", level);
  return -normal_quantile((1 - level) / 2);
}

inline interval equal_tailed(double estimate, const chain_draws& values, double level) {
  if (values.hasNaN())
    return {estimate, not_a_number, not_a_number, "the quantity is NaN at some parameters"};
  return {estimate, pooled_quantile(values, (1 - level) / 2),
          pooled_quantile(values, (1 + level) / 2)};
}

}  // namespace detail

/// The estimate plus and minus a multiple of its standard error, by the delta method. It is quick,
/// but too short above for a high quantile.
inline interval delta_interval(const mle_fit& fit, const quantity& q, double level = 0.95) {
  detail::require_converged("delta_interval", fit);
  const double z = detail::critical_value("delta_interval", level);
  const double estimate = q(fit);
  const double nan = detail::not_a_number;
  if (!fit.is_regular())
    return {estimate, nan, nan, "standard errors do not hold for a shape below -0.5"};
  const Eigen::VectorXd slope =
      detail::working_quantity(fit, q).gradient(fit.working().x, estimate);
  const double error = std::sqrt(slope.dot(fit.working_covariance().lazyProduct(slope)));
  if (!fit.on_boundary()) return {estimate, estimate - z * error, estimate + z * error};
  if (error == 0) return {estimate, nan, nan, "a parameter on its bound has no standard error"};
  return {estimate, estimate - z * error, estimate + z * error,
          "the parameter on its bound is taken as known"};
}

/// The values of the quantity that a likelihood-ratio test on one degree of freedom would keep.
inline interval profile_interval(const mle_fit& fit, const quantity& q, double level = 0.95) {
  detail::require_converged("profile_interval", fit);
  const double estimate = q(fit);
  detail::profile_walk walk(fit, q, detail::critical_value("profile_interval", level));
  interval result{estimate, walk.end(-1), walk.end(1)};
  for (const auto& [end, name] : {std::pair{result.lower, "lower"}, {result.upper, "upper"}}) {
    if (detail::is_finite(end)) continue;
    result.note.append(result.note.empty() ? "" : "; ").append("no finite ").append(name);
    result.note.append(detail::is_nan(end) ? " end was found" : " end exists");
  }
  return result;
}

/// The percentile interval. Each replicate's quantity is conditioned on the original series.
inline interval bootstrap_interval(const bootstrap_fits& fits, const quantity& q,
                                   double level = 0.95) {
  detail::check_open_probability("bootstrap_interval", "level", level);
  detail::check_at_least("bootstrap_interval", "the number of converged replicates",
                         fits.parameters.rows(), 2);
  fitted_model at = fits.original;
  Eigen::VectorXd values(fits.parameters.rows());
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    at.assign(fits.parameters.row(i));
    values[i] = q(at);
  }
  interval result = detail::equal_tailed(q(fits.original), values, level);
  if (fits.failed > 0 && result.note.empty())
    result.note = std::to_string(fits.failed) + " replicates gave no fit and are left out";
  return result;
}

/// The equal-tailed credible interval.
inline interval credible_interval(const posterior& p, const quantity& q, double level = 0.95) {
  detail::check_open_probability("credible_interval", "level", level);
  const Eigen::MatrixXd values = p.draws(q);
  interval result = detail::equal_tailed(
      values.hasNaN() ? detail::not_a_number : detail::pooled_quantile(values, 0.5), values, level);
  if (!p.converged() && result.note.empty()) result.note = "the run has not converged";
  return result;
}

/// A profile interval for the return level of each period, at the block with index t.
inline std::vector<interval> return_levels(const mle_fit& fit, const std::vector<double>& periods,
                                           Eigen::Index t, double level = 0.95) {
  std::vector<interval> levels;
  levels.reserve(periods.size());
  for (const double period : periods)
    levels.push_back(profile_interval(fit, quantities::return_level(period, t), level));
  return levels;
}

/// The same at the next block, with 95% intervals.
inline std::vector<interval> return_levels(const mle_fit& fit, const std::vector<double>& periods) {
  return return_levels(fit, periods, fit.model().size());
}

}  // namespace gevchain
