// A threshold chain's extremal index at any level, quickly enough for every draw of a posterior.
//
// The index depends only on the level's place on the Gumbel scale and on the dependence's
// parameter. Its log is smooth in both, so it is interpolated over cells that are computed when
// first needed. The cells are fixed, so no result depends on which calls came before it.
#pragma once

#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/any_dependence.hpp>

#include <map>
#include <mutex>

namespace gevchain::detail {

/// It serves one family and one length of the year, from any number of threads.
class index_table {
 public:
  /// The log of `index_at_level`, with an error below 1e-7.
  double log_index(const any_dependence& d, double days, double l) {
    if (effective_order(d) == 0) return 0;
    const std::array place{coordinate_of(d) / parameter_width,
                           std::clamp(l, lowest_level, highest_level) / level_width};
    const std::array corner{std::floor(place[0]), std::floor(place[1])};
    const cell& values = cell_at(corner, d, days);
    const points by_parameter = lagrange(place[0] - corner[0]);
    const points by_level = lagrange(place[1] - corner[1]);
    double sum = 0;
    for (int i = 0; i < size; ++i)
      sum += by_parameter[i] *
             std::inner_product(by_level.begin(), by_level.end(), values[i].begin(), 0.0);
    return sum;
  }

 private:
  // Eight points give eight digits where a cell is a third as wide as the distance to a
  // singularity. That is pi / 2 for the level, and about 1 for the parameter's coordinate.
  static constexpr int size = 8;
  static constexpr double level_width = 1;
  static constexpr double parameter_width = 0.25;
  using points = signed_array<double, size>;
  using cell = signed_array<points, size>;

  /// Chebyshev's points on [0, 1]. They include both ends, so that cells join without a jump.
  static const points& nodes() {
    static const points all = [] {
      points u{};
      for (int i = 0; i < size; ++i) u[i] = (1 - std::cos(std::numbers::pi * i / (size - 1))) / 2;
      return u;
    }();
    return all;
  }

  /// The weight of each point at u, by the barycentric formula.
  static points lagrange(double u) {
    points weights{};
    for (int i = 0; i < size; ++i) {
      const double distance = u == nodes()[i] ? 1e-100 : u - nodes()[i];
      weights[i] = (i % 2 == 0 ? 1 : -1) * (i == 0 || i == size - 1 ? 0.5 : 1) / distance;
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
    return weights;
  }

  // The coordinate is the log odds of the parameter's place along its range, so that cells shrink
  // towards complete dependence. An end at independence is moved out, so that it lies at 0.

  static std::array<double, 2> margins_of(const parameter_range& range) {
    return {range.independence == range.lower ? 1.0 : 0.0,
            range.independence == range.upper ? 1.0 : 0.0};
  }

  static double coordinate_of(const any_dependence& d) {
    const double rise = d.value() - d.range().lower;
    const double u = rise / (d.range().upper < inf ? d.range().upper - d.range().lower : 1 + rise);
    const auto [below, above] = margins_of(d.range());
    return std::log((u + below) / (1 - u + above));
  }

  static any_dependence at_coordinate(const any_dependence& d, double coordinate) {
    const auto [below, above] = margins_of(d.range());
    const double odds = std::exp(coordinate);
    return d.with(
        0, along(d.range(), std::clamp((odds * (1 + above) - below) / (1 + odds), 0.0, 1.0)));
  }

  const cell& cell_at(const std::array<double, 2>& corner, const any_dependence& d, double days) {
    const std::lock_guard lock(mutex_);
    if (const auto found = cells_.find(corner); found != cells_.end()) return found->second;
    cell values{};
    for (int i = 0; i < size; ++i) {
      const any_dependence there = at_coordinate(d, (corner[0] + nodes()[i]) * parameter_width);
      for (int j = 0; j < size; ++j)
        values[i][j] = std::log(
            index_at_level("return_level", there, days, (corner[1] + nodes()[j]) * level_width));
    }
    return cells_[corner] = values;
  }

  std::mutex mutex_;
  std::map<std::array<double, 2>, cell> cells_;
};

}  // namespace gevchain::detail
