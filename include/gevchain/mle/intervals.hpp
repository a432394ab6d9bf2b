// Confidence intervals for any quantity: by the delta method, by the profile likelihood, and by the
// percentiles of a parametric bootstrap. docs/accuracy.md gives their measured coverage.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/normal.hpp>
#include <gevchain/mle/bootstrap.hpp>
#include <gevchain/mle/detail/profile.hpp>
#include <gevchain/model/interval.hpp>

namespace gevchain {

namespace detail {

/// Returns the z for which a standard normal variable lies within -z and z with chance `level`.
inline double critical_value(const char* function, double level) {
  check_open_probability(function, "level", level);
  return -normal_quantile((1 - level) / 2);
}

/// Below this shape the usual asymptotic theory fails (Smith, 1985).
inline constexpr const char* irregular_note = "the interval does not hold for a shape below -0.5";

/// Returns an estimate with NaN for its ends, and a note that says why.
inline interval without_ends(double estimate, const char* reason) {
  return {estimate, not_a_number, not_a_number, reason, ""};
}

/// Returns the delta method's interval, without its `when`, given the quantity's gradient in the
/// working coordinates. The gradient must be finite and not 0.
inline interval linearized_interval(const mle_fit& fit, working_quantity& q_at, double estimate,
                                    Eigen::VectorXd gradient, double z) {
  // The greatest element is made 1, because the square of a small chance's slope underflows.
  const double steepness = greatest_size(gradient);
  gradient /= steepness;
  const Eigen::VectorXd direction = times(search_of(fit).working_covariance, gradient);
  const double scaled_error = std::sqrt(direction.dot(gradient));
  if (scaled_error == 0)
    return without_ends(estimate, "a parameter on its bound has no standard error");

  const double half_width = z * scaled_error * steepness;
  interval result{estimate, estimate - half_width, estimate + half_width, "", ""};
  if (fit.on_boundary()) result.note = "the parameter on its bound is taken as known";
  // The method takes the quantity to be linear as far as the parameters that give these ends.
  const Eigen::VectorXd& w = search_of(fit).found.top.x;
  const double upper_miss = std::abs(q_at(w + z / scaled_error * direction) - result.upper);
  const double lower_miss = std::abs(q_at(w + (-z / scaled_error) * direction) - result.lower);
  if (std::max(lower_miss, upper_miss) > half_width)
    add_note(result, "the quantity is far from linear: use the profile interval");
  return result;
}

/// Returns the delta method's interval, without its `when`, or the reason that there is none.
inline interval delta_method(const mle_fit& fit, const quantity& q, double estimate, double z) {
  if (!fit.is_regular())
    return without_ends(estimate, "standard errors do not hold for a shape below -0.5");
  working_quantity q_at(fit, q);
  Eigen::VectorXd gradient = gradient_by_differences(q_at, search_of(fit).found.top.x, estimate);
  if (!all_finite(gradient))
    return without_ends(estimate, "the quantity is not finite around the estimate");
  if (greatest_size(gradient) > 0)
    return linearized_interval(fit, q_at, estimate, std::move(gradient), z);
  if (is_constant(q, fit)) return {estimate, estimate, estimate, "", ""};
  return without_ends(estimate,
                      "the quantity has no slope at the estimate, and so no standard error: use "
                      "the profile interval");
}

/// Finds one end of a profile interval. A level that is held at a threshold has no slope to climb,
/// so the search follows the extrapolated level instead, and only away from the threshold.
inline profile_end find_profile_end(profile_search& search, const mle_fit& fit, const quantity& q,
                                    interval_side side) {
  const gev_model& model = fit.model();
  if (!model.options().threshold) return search.find_end(q, side);
  const double estimate = q(fit);
  const quantity extrapolated = quantities::extrapolated(q);
  const double unheld = extrapolated(fit);
  const bool is_held = unheld != estimate && held_at_threshold(model, unheld) == estimate;
  if (!is_held) return search.find_end(q, side);
  if (direction_of(side) != model.sign()) return {.value = estimate, .flat = false};
  const profile_end end = search.find_end(extrapolated, side);
  return {held_at_threshold(model, end.value), end.flat};
}

/// Adds a note if the end called `name` is not finite.
inline void note_missing_end(interval& result, const std::string& name, double end) {
  if (is_finite(end)) return;
  add_note(result, "no finite " + name + (is_nan(end) ? " end was found" : " end exists"));
}

/// Returns the profile interval of one quantity, with a note of every reason to doubt it.
inline interval find_profile_interval(profile_search& search, const mle_fit& fit,
                                      const quantity& q) {
  const double estimate = q(fit);
  const std::string when = when_of(q, fit.model());
  if (is_nan(estimate))
    return {estimate, estimate, estimate, "the quantity is NaN at the fit", when};
  const profile_end lower = find_profile_end(search, fit, q, interval_side::lower);
  const profile_end upper = find_profile_end(search, fit, q, interval_side::upper);
  interval result{estimate, lower.value, upper.value, "", when};
  note_missing_end(result, "lower", lower.value);
  note_missing_end(result, "upper", upper.value);
  if (lower.flat && upper.flat) {
    if (lower.value == upper.value && is_constant(q, fit)) return result;
    add_note(result,
             "the quantity is flat wherever it was tried, so the ends are only the least and the "
             "greatest value found");
  }
  add_note(result, fit.is_regular() ? search.caveat() : irregular_note);
  return result;
}

/// Returns a profile interval for each period, at the given block or else at the next. The periods
/// share one survey of the likelihood region.
inline std::vector<interval> return_levels_at(const mle_fit& fit,
                                              const std::vector<double>& periods,
                                              std::optional<whole_number> block, double level) {
  require_converged("return_levels", fit);
  const double z = critical_value("return_levels", level);
  profile_search search(fit, z * z);
  std::vector<interval> levels;
  levels.reserve(periods.size());
  for (const double period : periods)
    levels.push_back(find_profile_interval(search, fit, level_at{period, block}));
  return levels;
}

/// Returns the quantity under each replicate's parameters, given the original series.
inline signed_vector<double> replicate_values(const bootstrap_fits& fits, const quantity& q) {
  fitted_model replicate = fits.original;
  signed_vector<double> values(fits.parameters.rows());
  for (Eigen::Index i = 0; i < std::ssize(values); ++i) {
    replicate.assign(fits.parameters.row(i));
    const std::optional<fitted_model> adjusted = with_plausible_end(replicate, fits.original);
    values[i] = q(adjusted ? *adjusted : replicate);
  }
  return values;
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
  interval result = detail::delta_method(fit, q, estimate, z);
  result.when = when;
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
  detail::profile_search search(fit, z * z);
  return detail::find_profile_interval(search, fit, q);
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
  detail::signed_vector<double> values = detail::replicate_values(fits, q);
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
