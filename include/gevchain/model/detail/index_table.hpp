// A threshold chain's extremal index at any level, quickly enough for every draw of a posterior.
// The return levels of a fitted threshold model call it.
//
// The index depends only on the level's value on the Gumbel scale and on the dependence's
// parameter. Its log is smooth in both, so their plane is divided into rectangular cells, and each
// has a polynomial interpolant at Chebyshev points, in barycentric form (Berrut and Trefethen,
// 2004). A cell is computed when it is first needed. The cells are fixed, so no result depends on
// which calls came before it.
#pragma once

#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/any_dependence.hpp>

#include <map>
#include <mutex>

namespace gevchain::detail {

/// One table serves one family and one length of the year, from any number of threads.
class index_table {
 public:
  /// Returns the log of `index_at_level`, with an error below 1e-7.
  double log_index(const any_dependence& d, double days, double l) {
    if (effective_order(d) == 0) return 0;
    // These two coordinates are measured in cells.
    const double parameter = log_odds_of(d) / parameter_width;
    const double level = std::clamp(l, lowest_level, highest_level) / level_width;
    const double parameter_corner = std::floor(parameter);
    const double level_corner = std::floor(level);
    const cell& values = find_or_compute_cell(d, days, parameter_corner, level_corner);
    const per_node by_parameter = lagrange_basis(parameter - parameter_corner);
    const per_node by_level = lagrange_basis(level - level_corner);
    double sum = 0;
    for (int i = 0; i < node_count; ++i)
      sum += by_parameter[i] *
             std::inner_product(by_level.begin(), by_level.end(), values[i].begin(), 0.0);
    return sum;
  }

 private:
  // Eight nodes give eight digits where a cell is a third as wide as the distance to a singularity.
  // That distance is pi / 2 for the level, and about 1 for the parameter's log odds.
  static constexpr int node_count = 8;
  static constexpr double level_width = 1;
  static constexpr double parameter_width = 0.25;

  /// A number for each node along one side of a cell.
  using per_node = signed_array<double, node_count>;
  /// Entry [i][j] is the log index at node i of the parameter and node j of the level.
  using cell = signed_array<per_node, node_count>;

  /// Chebyshev's points on [0, 1]. They include both ends, so that cells join without a jump.
  static const per_node& nodes() {
    static const per_node all = [] {
      per_node u{};
      for (int i = 0; i < node_count; ++i)
        u[i] = (1 - std::cos(std::numbers::pi * i / (node_count - 1))) / 2;
      return u;
    }();
    return all;
  }

  /// The Lagrange polynomial of each node at u, by the barycentric formula.
  static per_node lagrange_basis(double u) {
    constexpr double tiny_distance = 1e-100;  // It gives a node at u itself all the weight.
    per_node weights{};
    for (int i = 0; i < node_count; ++i) {
      const double sign = i % 2 == 0 ? 1 : -1;
      const bool is_end = i == 0 || i == node_count - 1;
      const double distance = u == nodes()[i] ? tiny_distance : u - nodes()[i];
      weights[i] = sign * (is_end ? 0.5 : 1) / distance;
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
    return weights;
  }

  /// How far each end of a parameter's range is moved out before its log odds are taken. An end at
  /// independence moves by the range's whole length, so that independence has the log odds 0.
  static lower_and_upper extensions_of(const parameter_range& range) {
    return {range.independence == range.lower ? 1.0 : 0.0,
            range.independence == range.upper ? 1.0 : 0.0};
  }

  /// The log odds of the fraction of its range at which the parameter lies. Cells of equal width in
  /// this coordinate shrink towards complete dependence.
  static double log_odds_of(const any_dependence& d) {
    const parameter_range& range = d.range();
    const double rise = d.value() - range.lower;
    const double fraction = rise / (range.upper < inf ? range.upper - range.lower : 1 + rise);
    const lower_and_upper extension = extensions_of(range);
    return std::log((fraction + extension.lower) / (1 - fraction + extension.upper));
  }

  /// The member of d's family whose parameter has these log odds.
  static any_dependence at_log_odds(const any_dependence& d, double log_odds) {
    const lower_and_upper extension = extensions_of(d.range());
    const double odds = std::exp(log_odds);
    const double fraction = (odds * (1 + extension.upper) - extension.lower) / (1 + odds);
    return d.with(0, along(d.range(), std::clamp(fraction, 0.0, 1.0)));
  }

  /// Computes the log index at the nodes of the cell with this lower corner.
  static cell compute_cell(const any_dependence& d, double days, double parameter_corner,
                           double level_corner) {
    cell values{};
    for (int i = 0; i < node_count; ++i) {
      const any_dependence there =
          at_log_odds(d, (parameter_corner + nodes()[i]) * parameter_width);
      for (int j = 0; j < node_count; ++j) {
        const double l = (level_corner + nodes()[j]) * level_width;
        values[i][j] = std::log(index_at_level("return_level", there, days, l));
      }
    }
    return values;
  }

  /// A cell is never changed or moved once it is stored, so it may be read without the lock.
  const cell& find_or_compute_cell(const any_dependence& d, double days, double parameter_corner,
                                   double level_corner) {
    const std::array corner{parameter_corner, level_corner};
    const std::lock_guard lock(mutex_);
    auto found = cells_.find(corner);
    if (found == cells_.end())
      found = cells_.emplace(corner, compute_cell(d, days, parameter_corner, level_corner)).first;
    return found->second;
  }

  std::mutex mutex_;                             // It guards `cells_`.
  std::map<std::array<double, 2>, cell> cells_;  // The key is a cell's lower corner.
};

}  // namespace gevchain::detail
