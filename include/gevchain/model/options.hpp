// What to fit: the paper's four models, and everything that they are special cases of.
#pragma once

#include <gevchain/chain/gaps.hpp>
#include <gevchain/empirical/extremes.hpp>
#include <gevchain/model/any_dependence.hpp>
#include <gevchain/model/covariates.hpp>

#include <map>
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
};

/// M1: independent blocks.
inline model_options m1(extremes kind = extremes::maxima) { return {.kind = kind}; }

/// M2: independent blocks with a linear trend in the location.
inline model_options m2(extremes kind = extremes::maxima) { return {.kind = kind, .trend = true}; }

/// M3: a Markov chain.
template <template <class> class Family = bivariate_logistic, int Order = 1>
model_options m3(extremes kind = extremes::maxima) {
  return {.kind = kind, .dependence = markov<Family, Order>()};
}

/// M4: a Markov chain with the trend.
template <template <class> class Family = bivariate_logistic, int Order = 1>
model_options m4(extremes kind = extremes::maxima) {
  return {.kind = kind, .trend = true, .dependence = markov<Family, Order>()};
}

}  // namespace gevchain
