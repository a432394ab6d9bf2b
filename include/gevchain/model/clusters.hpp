// Whether a threshold chain's extremes cluster as those of its series do.
#pragma once

#include <gevchain/empirical/extremal_index.hpp>
#include <gevchain/model/fitted_model.hpp>

namespace gevchain {

/// The extremal index of a fitted threshold chain, beside two estimates that use no model.
struct cluster_check {
  double model;      ///< The chain's `threshold_index`.
  double runs;       ///< `runs_extremal_index`, where one quiet day ends a cluster.
  double intervals;  ///< `intervals_extremal_index`.
  /// A sentence if the series and the model clearly disagree, and otherwise empty.
  std::string warning;
};

namespace detail {

/// Compares a model's index at the threshold with that of its series.
inline cluster_check compare_clusters(const gev_model& model, double index) {
  const double threshold = spec_of(model).series.threshold;
  cluster_check found{index, runs_extremal_index(model.maxima(), threshold),
                      intervals_extremal_index(model.maxima(), threshold), ""};
  // The log of either estimate has at most this variance, if clusters arrive at random.
  const double variance = (2 / found.model - 1) / static_cast<double>(model.exceedances());
  const double limit = std::max(std::log(1.25), 3 * std::sqrt(variance));
  // Clusters that outlast a quiet day escape the runs estimate, so it can only be too high.
  const bool too_few = std::log(found.model / std::min(found.runs, found.intervals)) > limit;
  if (!too_few && !(std::log(found.intervals / found.model) > limit)) return found;
  found.warning = "the extremal index at the threshold is " + detail::to_text(found.model, 2) +
                  " under the model, but the intervals and runs estimators give " +
                  detail::to_text(found.intervals, 2) + " and " + detail::to_text(found.runs, 2) +
                  (too_few ? ": the series clusters more than the model does, as it may with a "
                             "season or a trend, so the return levels may be too extreme"
                           : ": the series clusters less than the model does, so the return "
                             "levels may be too mild");
  return found;
}

}  // namespace detail

/// Compares a threshold chain's extremal index at the threshold with its series'. They clearly
/// disagree if they differ by a quarter, and by three standard errors of the estimate.
/// @param fit A model with a threshold, and its parameters.
/// @return The three indices, and any warning.
/// @throws std::invalid_argument if the model has no threshold.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
inline cluster_check check_clusters(const fitted_model& fit) {
  detail::spec_of(fit.model()).require_threshold("check_clusters");
  return detail::compare_clusters(fit.model(), fit.threshold_index());
}

}  // namespace gevchain
