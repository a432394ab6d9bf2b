// Starting points for the multistart search in profile.hpp, spread over a likelihood region. They
// do not depend on the quantity, so both ends of an interval, and several intervals, share them.
#pragma once

#include <gevchain/mle/detail/likelihood_region.hpp>
#include <gevchain/mle/detail/sqp.hpp>

namespace gevchain::detail {

/// The tolerance, in units of log-likelihood, of a search whose result is only a start for another.
inline constexpr double survey_tolerance = 1e-4;

/// The part of a likelihood region in which some dependence parameters have fixed values.
struct region_slice {
  box bounds;              // which fix those parameters
  Eigen::VectorXd centre;  // where the likelihood is greatest in the slice
};

/// The three kinds of start, in working coordinates.
struct region_survey {
  std::vector<Eigen::VectorXd> maxima;          // of the likelihood, with the estimate first
  std::vector<Eigen::VectorXd> extreme_points;  // where the region reaches farthest in some way
  std::vector<region_slice> slices;
};

/// Adds the points of the region, as reached from `start`, where each coordinate is least and
/// greatest.
inline void add_coordinate_extremes(const likelihood_region& region, const Eigen::VectorXd& start,
                                    std::vector<Eigen::VectorXd>& points) {
  // Towards large shapes the region may go on for ever, and any point far along it serves.
  const stopping_rule is_far = [&](const Eigen::VectorXd& w) {
    return region.likelihood().least_shape_at(w) > 1;
  };
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    for (const double sign : {-1.0, 1.0}) {
      const plain_function coordinate = [=](const Eigen::VectorXd& w) { return sign * w[i]; };
      points.push_back(
          maximize_within(region.rough(), coordinate, start, survey_tolerance, is_far).x);
    }
  }
}

/// Returns the longest signed distance from `origin` to coordinate i of any of the points.
inline double farthest_offset(const std::vector<Eigen::VectorXd>& points, Eigen::Index i,
                              double origin) {
  double farthest = 0;
  for (const Eigen::VectorXd& w : points) {
    const double offset = w[i] - origin;
    if (std::abs(offset) > std::abs(farthest)) farthest = offset;
  }
  return farthest;
}

/// Returns a grid of boxes. Each dependence parameter that reaches independence within the region
/// is fixed there, and at two places on the way to its farthest value. The grid is empty if none
/// does.
inline std::vector<box> dependence_grid(const likelihood_region& region,
                                        const region_survey& survey) {
  const working_likelihood& f = region.likelihood();
  const feasible_region& rough = region.rough();
  const double independence = f.range().independence;
  std::vector<box> grid{rough.bounds};
  for (Eigen::Index i = f.form().margin_size; i < f.size(); ++i) {
    const box independent = rough.bounds.with_fixed(i, independence);
    const maximum top = maximize(rough.f, survey.maxima.front(), independent);
    if (!(top.value > rough.cutoff)) continue;
    const double span = farthest_offset(survey.extreme_points, i, independence);
    std::vector<box> finer;
    for (const box& bounds : grid) {
      for (const double share : {0.0, 0.5, 0.75})
        finer.push_back(bounds.with_fixed(i, independence + share * span));
    }
    grid = std::move(finer);
  }
  if (grid.size() == 1) return {};
  return grid;
}

/// Near independence a family may be so flat that a search has no reason to leave or to near it. So
/// the region is also sliced at several strengths of dependence, and each slice is searched.
inline void add_slices(const likelihood_region& region, region_survey& survey) {
  const working_likelihood& f = region.likelihood();
  if (f.dependence_size() == 0 || !f.range().independence_on_bound()) return;
  for (box& bounds : dependence_grid(region, survey)) {
    maximum top = maximize(region.rough().f, survey.maxima.front(), bounds);
    if (top.value > region.rough().cutoff + survey_tolerance)
      survey.slices.push_back({std::move(bounds), std::move(top.x)});
  }
}

/// Surveys the region around the estimate, and around any lesser maxima that the fit met within it.
inline region_survey survey_region(const likelihood_region& region, const candidate& estimate) {
  region_survey survey;
  survey.maxima.push_back(estimate.top.x);
  for (const Eigen::VectorXd& w : estimate.lesser_maxima) {
    if (region.contains(w)) survey.maxima.push_back(w);
  }
  for (const Eigen::VectorXd& w : survey.maxima)
    add_coordinate_extremes(region, w, survey.extreme_points);
  add_slices(region, survey);
  return survey;
}

}  // namespace gevchain::detail
