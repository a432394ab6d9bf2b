// What a `dependence_average` is made of. This is Bayesian model averaging (Hoeting, Madigan,
// Raftery and Volinsky, 1999): a part's weight is its prior weight times its evidence, over the sum
// of those.
#pragma once

#include <gevchain/bayes/averaged_part.hpp>

namespace gevchain::detail {

/// A lighter part moves no 95% interval by more than its Monte Carlo error.
inline constexpr double least_weight = 1e-3;

/// A posterior and the integral of its density. A run that was cancelled has none.
struct integrated_posterior {
  gevchain::posterior posterior;
  monte_carlo_estimate log_integral{not_a_number, not_a_number};

  explicit integrated_posterior(gevchain::posterior p) : posterior(std::move(p)) {
    if (!posterior.cancelled()) log_integral = log_integral_of(posterior);
  }
};

/// A part that has yet to be weighed.
inline averaged_part part_of(integrated_posterior run, prior_masses& masses) {
  posterior& p = run.posterior;
  const monte_carlo_estimate evidence =
      p.cancelled() ? run.log_integral : log_evidence_from(p, run.log_integral, masses);
  return {kind_of(p.model().options()), not_a_number, evidence, std::move(p)};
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
    const double prior_weight = prior_weights.empty() ? 1 : prior_weights[k];
    parts[k].weight = prior_weight * std::exp(parts[k].log_evidence.value - greatest);
    total += parts[k].weight;
  }
  check_positive("dependence_average", "the total evidence", total);
  for (averaged_part& part : parts) part.weight /= total;
}

/// Whether a part is fit for an average with chains of this length. It is if it is light enough to
/// ignore, or has converged. A short average cannot afford that for each of ten parts. There a part
/// with even importance weights needs only its share of the draws that the whole needs.
inline bool is_settled(const averaged_part& part, Eigen::Index length) {
  constexpr Eigen::Index long_average = 10'000;
  constexpr double draws_of_whole = 1000;  // at the least trusted efficiency, 400 are effective
  if (part.weight < least_weight || part.posterior.converged()) return true;
  const Eigen::Index size = length * part.posterior.chains();
  const bool is_weighted = state_of(part.posterior).log_integral.has_value();
  return is_weighted && size < long_average && static_cast<double>(size) >= draws_of_whole &&
         static_cast<double>(part.posterior.size()) >= part.weight * draws_of_whole;
}

struct weighed_parts {
  std::vector<averaged_part> parts{};
  std::vector<std::string> warnings{};
  Eigen::Index length = 0;  // of each of the average's chains
  bool converged = false;
  std::vector<std::string> left_out{};  // the warnings that are on parts which it lacks
  // The average's own prior on mu1 is narrow on purpose, and so is never blamed in a finding.
  bool has_own_trend_prior = false;
  std::vector<double> prior_weights{};  // of the parts; empty if they are equal

  bool are_all_settled() const {
    return std::all_of(parts.begin(), parts.end(),
                       [this](const averaged_part& part) { return is_settled(part, length); });
  }

  /// The parts that have a trend, or those that have none, weighed among themselves. Their weights
  /// in the whole may have underflowed, so this goes back to their evidence.
  weighed_parts given_trend(bool trend) const {
    weighed_parts some{.length = length, .has_own_trend_prior = has_own_trend_prior};
    for (std::size_t k = 0; k < parts.size(); ++k) {
      if (parts[k].has_trend() != trend) continue;
      some.parts.push_back(parts[k]);
      some.prior_weights.push_back(prior_weights.empty() ? 1 : prior_weights[k]);
    }
    if (some.parts.empty()) return some;
    weigh(some.parts, some.prior_weights);
    some.converged = some.are_all_settled();
    return some;
  }

  /// Weighs parts that were all sampled in full, so that each must have converged.
  static weighed_parts of(std::vector<averaged_part> parts,
                          const std::vector<double>& prior_weights,
                          std::vector<std::string> warnings) {
    if (!any_cancelled(parts)) weigh(parts, prior_weights);
    weighed_parts all{.parts = std::move(parts),
                      .warnings = std::move(warnings),
                      .length = std::numeric_limits<int>::max(),
                      .converged = true,
                      .prior_weights = prior_weights};
    for (const averaged_part& part : all.parts) {
      const std::optional<finding>& on_prior = state_of(part.posterior).verdict.found;
      for (const std::string& warning : part.posterior.warnings()) {
        if (on_prior && warning == on_prior->message)
          continue;  // the average judges its prior once
        all.warnings.push_back(concatenated({part.name, ": ", warning}));
      }
      all.length = std::min(all.length, part.posterior.size() / part.posterior.chains());
      all.converged = all.converged && part.posterior.converged();
    }
    return all;
  }

  /// Checks and weighs posteriors that a user has sampled.
  static weighed_parts of(std::vector<posterior> posteriors,
                          const std::vector<double>& prior_weights,
                          std::vector<std::string> warnings) {
    const char* const function = "dependence_average";
    check_weights(function, prior_weights, posteriors.size());
    for (const posterior& p : posteriors) {
      if (!shares_margins(posteriors.front().model(), p.model()))
        raise_invalid(function, "the models differ in their series or margins");
      if (p.chains() != posteriors.front().chains())
        raise_invalid(function, "the posteriors differ in their number of chains");
    }
    std::vector<averaged_part> parts;
    parts.reserve(posteriors.size());
    prior_masses masses;
    for (posterior& p : posteriors)
      parts.push_back(part_of(integrated_posterior(std::move(p)), masses));
    return of(std::move(parts), prior_weights, std::move(warnings));
  }
};

}  // namespace gevchain::detail
