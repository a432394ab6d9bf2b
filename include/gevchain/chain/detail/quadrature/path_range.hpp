// Where on the Gumbel scale the paths of a chain are known to pass. It is all that `mesh_plan`
// needs to know of the data in order to decide how far a mesh must reach.
#pragma once

#include <gevchain/chain/detail/quadrature/hidden_runs.hpp>

namespace gevchain::detail {

/// A summary of the paths that a mesh must hold.
struct path_range {
  /// This many rising steps stand for any number, since more would change nothing.
  static constexpr int unlimited_steps = 1000;

  // The paths start or end between these two values.
  double least = 0;
  double greatest = 0;

  double highest_lower_bound = -inf;   // Some hidden block lies above this.
  double highest_upper_bound = inf;    // No hidden block lies above this.
  int rising_steps = unlimited_steps;  // A path may keep rising for this many steps.

  /// The range of the paths through some runs.
  static path_range of(const hidden_runs& runs) {
    path_range range{.highest_upper_bound = -inf, .rising_steps = 0};
    for (std::size_t r = 0; r < runs.count(); ++r) range.include_run(runs[r]);
    return range;
  }

  /// Widens the range to hold paths that start or end at l.
  void include(double l) {
    least = std::min(least, l);
    greatest = std::max(greatest, l);
  }

  /// Widens the range to hold the paths through a run.
  void include_run(hidden_run run) {
    int open_blocks = 0;
    for (const gumbel_block& block : run) {
      // A block is open above if fewer than one such block in twenty would pass its upper bound,
      // which then says little of where the block lies.
      const double typical = std::max(block.lower, 0.0);
      const bool is_open = block.upper > typical + 3;
      include(is_open ? typical : block.upper);
      if (block.exact) continue;
      highest_lower_bound = std::max(highest_lower_bound, block.lower);
      highest_upper_bound = std::max(highest_upper_bound, block.upper);
      if (is_open) ++open_blocks;
    }
    // A random walk's reach grows as the root of its steps. From the margin it may start anywhere.
    const bool may_start_anywhere = open_blocks > 0 && !run.front().exact;
    const auto root = static_cast<int>(std::ceil(std::sqrt(open_blocks + 1)));
    rising_steps = std::max(rising_steps, may_start_anywhere ? unlimited_steps : root);
  }
};

}  // namespace gevchain::detail
