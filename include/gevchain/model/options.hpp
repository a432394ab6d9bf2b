// What to fit: the paper's four models, and everything that they are special cases of.
#pragma once

#include <gevchain/chain/gaps.hpp>
#include <gevchain/empirical/extremes.hpp>
#include <gevchain/model/any_dependence.hpp>
#include <gevchain/model/covariates.hpp>
#include <gevchain/model/detail/data_scale.hpp>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gevchain {

/// The structure of a model. The default is M1: independent maxima with one margin.
struct model_options {
  extremes kind = extremes::maxima;       ///< Minima are negated before fitting.
  bool trend = false;                     ///< Adds mu1 t to the location.
  any_dependence dependence{};            ///< `markov()` for the logistic chain.
  covariates location{};                  ///< Adds mu_NAME for each.
  covariates scale{};                     ///< Adds log_sigma_NAME for each.
  covariates shape{};                     ///< Adds xi_NAME for each.
  std::map<std::string, double> fixed{};  ///< Parameters to hold: {{"xi", 0}} is Gumbel.
  gap_rule gaps = gap_rule::restart;      ///< See `gap_rule`.
  double first_time = 1;                  ///< The trend's t at the first block; each adds 1.
  /// If given, the series holds daily values, and the margin is fitted only beyond this level. It
  /// is on the data's own scale, so minima count where they fall below it. Return periods are then
  /// in years, while all else counts days.
  std::optional<double> threshold{};
  double days_per_year = 365.25;  ///< With a threshold: the days in a year, or in the season.
  /// Adds growth_NAME for each, which multiplies the location and the scale alike by
  /// exp(growth_NAME x). This is fixed dispersion, for values on one side of zero, such as rain.
  covariates growth{};
  /// Fits the logarithms of the values, which suits low flows. The parameters then describe the
  /// logarithms, while levels, forecasts, limits and the log-likelihood are those of the data.
  /// Every value must be positive, or censored below a positive limit.
  bool logarithmic = false;
  /// For a covariate of this name, the value at which mu0, sigma and xi apply. It is 0 by default.
  /// A covariate of the scale or the growth needs one if it lies very far from 0, as kelvins do.
  std::map<std::string, double> origins{};
};

namespace detail {

/// Whether the options have a trend that is not fixed at 0.
inline bool has_trend(const model_options& options) {
  const auto held = options.fixed.find("mu1");
  return options.trend && (held == options.fixed.end() || held->second != 0);
}

/// Whether they have a dependence that is not fixed at independence.
inline bool has_dependence(const model_options& options) {
  const any_dependence& d = options.dependence;
  for (int k = 0; k < d.order(); ++k) {
    const auto held = options.fixed.find(d.name(k));
    if (held == options.fixed.end() || held->second != d.range().independence) return true;
  }
  return false;
}

/// Whether they fix a parameter of the dependence.
inline bool fixes_dependence(const model_options& options) {
  for (int k = 0; k < options.dependence.order(); ++k) {
    if (options.fixed.contains(options.dependence.name(k))) return true;
  }
  return false;
}

inline data_scale scale_of(const model_options& options) {
  return {.negates = options.kind == extremes::minima, .takes_logs = options.logarithmic};
}

}  // namespace detail

/// Returns the options of M1, which has independent blocks with one margin.
/// @param kind Whether the series holds maxima or minima.
inline model_options m1(extremes kind = extremes::maxima) { return {.kind = kind}; }

/// Returns the options of M2, which has independent blocks and a linear trend in the location.
/// @param kind Whether the series holds maxima or minima.
inline model_options m2(extremes kind = extremes::maxima) { return {.kind = kind, .trend = true}; }

/// Returns the options of M3, which is a Markov chain with one margin.
/// @tparam Family The dependence family.
/// @tparam Order The order of the chain, 1 or 2.
/// @param kind Whether the series holds maxima or minima.
template <template <class> class Family = bivariate_logistic, int Order = 1>
model_options m3(extremes kind = extremes::maxima) {
  return {.kind = kind, .dependence = markov<Family, Order>()};
}

/// Returns the options of M4, which is a Markov chain with a linear trend in the location.
/// @tparam Family The dependence family.
/// @tparam Order The order of the chain, 1 or 2.
/// @param kind Whether the series holds maxima or minima.
template <template <class> class Family = bivariate_logistic, int Order = 1>
model_options m4(extremes kind = extremes::maxima) {
  return {.kind = kind, .trend = true, .dependence = markov<Family, Order>()};
}

}  // namespace gevchain
