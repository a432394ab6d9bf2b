// One model within an average, and its weight.
#pragma once

#include <gevchain/bayes/detail/average_parts.hpp>
#include <gevchain/bayes/evidence.hpp>

namespace gevchain {

/// One model within an average.
struct averaged_part {
  /// Its `dependence()`, followed by " with a trend" if it has one and other parts have none.
  std::string name;
  double weight;                      ///< Its posterior probability.
  monte_carlo_estimate log_evidence;  ///< Its log marginal likelihood.
  gevchain::posterior posterior;      ///< The posterior under it alone.

  /// Returns the name of its kind of dependence, such as "independent", "logistic" or "gaussian2".
  /// A chain that is fixed at independence is "independent".
  std::string dependence() const { return detail::kind_of(posterior.model().options()); }
  /// Returns whether its location has a trend in time, which is not fixed at 0.
  bool has_trend() const { return detail::has_trend(posterior.model().options()); }
};

}  // namespace gevchain
