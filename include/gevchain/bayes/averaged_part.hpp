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
  std::string dependence() const { return detail::name_of(posterior.model().options().dependence); }
  /// Returns whether its location has a trend in time.
  bool has_trend() const { return posterior.model().options().trend; }
};

namespace detail {

/// A part that has yet to be weighed. A run that was cancelled has no evidence.
inline averaged_part part_of(posterior p) {
  const monte_carlo_estimate evidence =
      p.cancelled() ? monte_carlo_estimate{not_a_number, not_a_number} : log_evidence(p);
  return {name_of(p.model().options().dependence), not_a_number, evidence, std::move(p)};
}

inline bool any_cancelled(const std::vector<averaged_part>& parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [](const averaged_part& part) { return part.posterior.cancelled(); });
}

/// Sets the weights from the evidence. The prior weights are equal if there are none.
inline void weigh(std::vector<averaged_part>& parts, const std::vector<double>& prior_weights) {
  double greatest = -inf;
  for (const averaged_part& part : parts) greatest = std::max(greatest, part.log_evidence.value);
  double total = 0;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    total += parts[k].weight = (prior_weights.empty() ? 1 : prior_weights[k]) *
                               std::exp(parts[k].log_evidence.value - greatest);
  }
  check_positive("dependence_average", "the total evidence", total);
  for (averaged_part& part : parts) part.weight /= total;
}

}  // namespace detail
}  // namespace gevchain
