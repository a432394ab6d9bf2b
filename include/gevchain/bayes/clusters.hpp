// Whether the extremes of a posterior's threshold chain cluster as those of its series do.
#pragma once

#include <gevchain/bayes/intervals.hpp>
#include <gevchain/model/clusters.hpp>

namespace gevchain {

/// Returns `check_clusters` for a `posterior` or a `dependence_average`, whose index is its
/// posterior median.
/// @throws std::invalid_argument if the model has no threshold.
template <draw_source P>
cluster_check check_clusters(const P& source) {
  const gev_model& model = source.model();
  detail::spec_of(model).require_threshold("check_clusters");
  return detail::compare_clusters(
      model, credible_interval(source, quantities::threshold_index()).estimate);
}

}  // namespace gevchain
