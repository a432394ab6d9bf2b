// How a simulated series would have been recorded, going by the limits and the rounding of the real
// one. The parametric bootstrap needs this, so that its replicates know no more than the data do.
#pragma once

#include <gevchain/model/detail/known_series.hpp>

namespace gevchain::detail {

/// The limit below which each block would have been censored. A limit holds outwards from a block
/// that met it, as far as no other block is known to lie below it. So a historic period ends about
/// where the gauged record begins, and a limit that no value passes holds throughout.
inline std::vector<double> lower_limits(const std::vector<censored_block>& blocks) {
  std::vector<double> limits(blocks.size(), -inf);
  for (const bool backwards : {false, true}) {
    double limit = -inf;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const std::size_t t = backwards ? blocks.size() - 1 - i : i;
      if (blocks[t].is_missing()) continue;
      if (blocks[t].lower() == -inf) {
        limit = blocks[t].upper();
      } else if (blocks[t].upper() <= limit) {
        limit = -inf;
      }
      limits[t] = std::max(limits[t], limit);
    }
  }
  return limits;
}

/// For each block, whether it belongs to a censored history. That is a period in which only values
/// above a limit were recorded, while the gauged record also has values below that limit.
inline std::vector<bool> historic_blocks(const known_series& series) {
  std::vector<bool> is_historic(series.size());
  if (series.bounds.empty()) return is_historic;
  double least_gauged = inf;
  for (const censored_block& block : series.bounds) {
    if (block.is_bounded()) least_gauged = std::min(least_gauged, block.upper());
  }
  const std::vector<double> limits = lower_limits(series.bounds);
  for (std::size_t t = 0; t < limits.size(); ++t) is_historic[t] = limits[t] > least_gauged;
  return is_historic;
}

inline bool is_mostly_history(const known_series& series) {
  const std::vector<bool> is_historic = historic_blocks(series);
  return 2 * std::count(is_historic.begin(), is_historic.end(), true) > std::ssize(is_historic);
}

/// Records `values` as `real` was. A block with two bounds shows steps of their distance, and a
/// block with one takes the steps of the block before it.
inline known_series recorded_like(const known_series& real, const std::vector<double>& values) {
  if (real.bounds.empty()) return {values};
  const std::vector<double> floors = lower_limits(real.bounds);
  const std::vector<double> negated_ceilings = lower_limits(negated(real).bounds);
  const auto first = std::find_if(real.bounds.begin(), real.bounds.end(),
                                  std::mem_fn(&censored_block::is_bounded));
  // The latest block with two bounds gives the size and the alignment of the steps.
  censored_block cell = first == real.bounds.end() ? censored_block(0) : *first;
  std::vector<censored_block> blocks(values.begin(), values.end());
  for (std::size_t t = 0; t < values.size(); ++t) {
    if (real.bounds[t].is_bounded()) cell = real.bounds[t];
    const double step = cell.upper() - cell.lower();
    if (values[t] <= floors[t]) {
      blocks[t] = censored_block::below(floors[t]);
    } else if (-values[t] <= negated_ceilings[t]) {
      blocks[t] = censored_block::above(-negated_ceilings[t]);
    } else if (step > 0 && !is_nan(values[t])) {
      const double edge = cell.lower() + step * std::floor((values[t] - cell.lower()) / step);
      blocks[t] = censored_block::between(edge, edge + step);
    }
  }
  return known_series::of("simulate", blocks);
}

}  // namespace gevchain::detail
