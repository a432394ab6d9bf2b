// Three kinds of confidence interval, for any quantity. docs/accuracy.md gives their measured
// coverage.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mle/detail/profile.hpp>
#include <gevchain/model/interval.hpp>

namespace gevchain {

namespace detail {

inline double critical_value(const char* function, double level) {
  check_open_probability(function, "level", level);
  return -normal_quantile((1 - level) / 2);
}

inline constexpr const char* irregular_note = "the interval does not hold for a shape below -0.5";

/// One end of an interval. A level that is held at the threshold has no slope to climb, so the
/// search follows the model's own figure instead, and only away from the threshold.
inline profile_end held_end(likelihood_region& region, const mle_fit& fit, const quantity& q,
                            double direction) {
  const gev_model& model = fit.model();
  if (!model.options().threshold) return region.end(q, direction);
  const double estimate = q(fit);
  const quantity free = quantities::extrapolated(q);
  if (free(fit) == estimate || held_at_threshold(model, free(fit)) != estimate)
    return region.end(q, direction);
  if (direction != model.sign()) return {estimate, false};
  const profile_end end = region.end(free, direction);
  return {held_at_threshold(model, end.value), end.flat};
}

inline interval profile_within(likelihood_region& region, const mle_fit& fit, const quantity& q) {
  const double estimate = q(fit);
  const std::string when = when_of(q, fit.model());
  if (is_nan(estimate))
    return {estimate, estimate, estimate, "the quantity is NaN at the fit", when};
  const profile_end lower = held_end(region, fit, q, -1);
  const profile_end upper = held_end(region, fit, q, 1);
  interval result{estimate, lower.value, upper.value, "", when};
  for (const auto& [end, name] : {std::pair{result.lower, "lower"}, {result.upper, "upper"}}) {
    if (is_finite(end)) continue;
    add_note(result,
             std::string("no finite ") + name + (is_nan(end) ? " end was found" : " end exists"));
  }
  if (lower.flat && upper.flat) {
    if (lower.value == upper.value && is_constant(q, fit)) return result;
    add_note(result,
             "the quantity is flat wherever it was tried, so the ends are only the least and the "
             "greatest value found");
  }
  add_note(result, fit.is_regular() ? region.caveat() : irregular_note);
  return result;
}

/// The periods share one survey of the likelihood region.
inline std::vector<interval> return_levels_at(const mle_fit& fit,
                                              const std::vector<double>& periods,
                                              std::optional<whole_number> block, double level) {
  require_converged("return_levels", fit);
  const double z = critical_value("return_levels", level);
  likelihood_region region(fit, z * z);
  std::vector<interval> levels;
  levels.reserve(periods.size());
  for (const double period : periods)
    levels.push_back(profile_within(region, fit, level_at{period, block}));
  return levels;
}

}  // namespace detail

/// Computes an interval by the delta method: the estimate plus and minus a multiple of its standard
/// error. It is quick, but its upper end is too low for a high quantile.
/// @param fit A fit that converged.
/// @param q The quantity, which is any function of a `fitted_model`.
/// @param level The confidence level.
/// @return The interval. Where the method does not apply, its ends are NaN and its `note` says why.
/// @throws std::domain_error if the fit did not converge, or `level` is not in (0, 1).
inline interval delta_interval(const mle_fit& fit, const quantity& q, double level = 0.95) {
  detail::require_converged("delta_interval", fit);
  const double z = detail::critical_value("delta_interval", level);
  const double estimate = q(fit);
  const std::string when = detail::when_of(q, fit.model());
  const auto none = [&](const char* why) {
    return interval{estimate, detail::not_a_number, detail::not_a_number, why, when};
  };
  if (!fit.is_regular()) return none("standard errors do not hold for a shape below -0.5");
  const Eigen::VectorXd& w = detail::search_of(fit).found.top.x;
  detail::working_quantity at(fit, q);
  Eigen::VectorXd slope = detail::gradient_by_differences(at, w, estimate);
  if (!detail::all_finite(slope)) return none("the quantity is not finite around the estimate");
  const double steepness = detail::greatest_size(slope);  // a small chance's square underflows
  if (steepness == 0) {
    return detail::is_constant(q, fit)
               ? interval{estimate, estimate, estimate, "", when}
               : none(
                     "the quantity has no slope at the estimate, and so no standard "
                     "error: use the profile interval");
  }
  slope /= steepness;
  const Eigen::VectorXd spread = detail::times(detail::search_of(fit).working_covariance, slope);
  const double error = std::sqrt(spread.dot(slope));
  if (error == 0) return none("a parameter on its bound has no standard error");

  const double half = z * error * steepness;
  interval result{estimate, estimate - half, estimate + half, "", when};
  if (fit.on_boundary()) result.note = "the parameter on its bound is taken as known";
  // The method takes the quantity to be linear as far as the parameters that give these ends.
  const double miss = std::max(std::abs(at(w + (-z / error) * spread) - result.lower),
                               std::abs(at(w + z / error * spread) - result.upper));
  if (miss > half)
    detail::add_note(result, "the quantity is far from linear: use the profile interval");
  return result;
}

/// Returns `delta_interval` for the parameter called `name`.
/// @throws std::invalid_argument if there is no such parameter.
inline interval delta_interval(const mle_fit& fit, std::string_view name, double level = 0.95) {
  return delta_interval(fit, quantities::parameter(std::string(name)), level);
}

/// Computes a profile-likelihood interval. It holds the values of the quantity that a
/// likelihood-ratio test on one degree of freedom would not reject.
/// @param fit A fit that converged.
/// @param q The quantity, which is any function of a `fitted_model`.
/// @param level The confidence level.
/// @return The interval. An end is infinite if the data set no limit, and NaN if none was found.
/// @throws std::domain_error if the fit did not converge, or `level` is not in (0, 1).
inline interval profile_interval(const mle_fit& fit, const quantity& q, double level = 0.95) {
  detail::require_converged("profile_interval", fit);
  if (const auto* under = q.target<detail::quantity_at>())
    return profile_interval(fit.at(under->values), under->q, level);
  const double z = detail::critical_value("profile_interval", level);
  detail::likelihood_region region(fit, z * z);
  return detail::profile_within(region, fit, q);
}

/// Returns `profile_interval` for the parameter called `name`.
/// @throws std::invalid_argument if there is no such parameter.
inline interval profile_interval(const mle_fit& fit, std::string_view name, double level = 0.95) {
  return profile_interval(fit, quantities::parameter(std::string(name)), level);
}

/// Computes the percentile interval of a bootstrap. Each replicate's quantity is conditioned on the
/// original series. If a replicate finds the last blocks too extreme, they are first moved in to
/// the most extreme values that it can explain.
/// @param fits The result of `bootstrap`.
/// @param q The quantity, which is any function of a `fitted_model`.
/// @param level The confidence level.
/// @return The interval, whose `note` counts any replicates that were left out.
/// @throws std::domain_error if `level` is not in (0, 1).
/// @throws std::invalid_argument if fewer than two replicates converged.
inline interval bootstrap_interval(const bootstrap_fits& fits, const quantity& q,
                                   double level = 0.95) {
  detail::check_open_probability("bootstrap_interval", "level", level);
  detail::check_at_least("bootstrap_interval", "the number of converged replicates",
                         fits.parameters.rows(), 2);
  fitted_model at = fits.original;
  detail::signed_vector<double> values(fits.parameters.rows());
  for (Eigen::Index i = 0; i < std::ssize(values); ++i) {
    at.assign(fits.parameters.row(i));
    const std::optional<fitted_model> tamed = detail::with_plausible_end(at, fits.original);
    values[i] = q(tamed ? *tamed : at);
  }
  interval result = detail::equal_tailed(q(fits.original), std::move(values), level);
  result.when = detail::when_of(q, fits.original.model());
  if (fits.failed > 0)
    detail::add_note(result,
                     std::to_string(fits.failed) + " replicates gave no fit and are left out");
  if (!detail::has_regular_shape(fits.original)) detail::add_note(result, detail::irregular_note);
  if (result.lower == result.upper && !detail::is_constant(q, fits.original)) {
    detail::add_note(result,
                     "nearly every replicate gave the same value: use the profile interval");
  }
  return result;
}

/// Returns `bootstrap_interval` for the parameter called `name`.
/// @throws std::invalid_argument if there is no such parameter.
inline interval bootstrap_interval(const bootstrap_fits& fits, std::string_view name,
                                   double level = 0.95) {
  return bootstrap_interval(fits, quantities::parameter(std::string(name)), level);
}

/// Computes return levels at a chosen block, each with its profile interval.
/// @param fit A fit that converged.
/// @param periods The return periods, in blocks.
/// @param t The index of the block, from 0. To name a time instead, pass `fit.at({{"time", t}})`.
/// @param level The confidence level.
/// @return An interval for each period, on the data's own scale.
/// @throws std::domain_error if a period is not above 1, the fit did not converge, or `level` is
///   not in (0, 1).
/// @throws std::invalid_argument if `t` is negative or not whole, or its covariates are not known.
inline std::vector<interval> return_levels(const mle_fit& fit, const std::vector<double>& periods,
                                           whole_number t, double level = 0.95) {
  return detail::return_levels_at(fit, periods, t.at_least(0, "return_levels", "the block's index"),
                                  level);
}

/// Computes return levels at the next block, each with its profile interval.
/// @param fit A fit that converged.
/// @param periods The return periods, in blocks.
/// @param level The confidence level. A whole number is instead read as the index of a block.
/// @return An interval for each period, on the data's own scale.
/// @throws std::domain_error if a period is not above 1, the fit did not converge, or `level` is
///   not in (0, 1).
/// @throws std::invalid_argument if the covariates of the block are not known.
template <std::floating_point Level = double>
std::vector<interval> return_levels(const mle_fit& fit, const std::vector<double>& periods,
                                    Level level = 0.95) {
  if (level == std::floor(level)) return return_levels(fit, periods, whole_number(level));
  return detail::return_levels_at(fit, periods, std::nullopt, static_cast<double>(level));
}

}  // namespace gevchain
