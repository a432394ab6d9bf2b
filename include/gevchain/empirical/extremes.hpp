// Which end of a series is of interest.
#pragma once

namespace gevchain {

/// Minima are negated before fitting. **Parameters then describe the negated series**, while
/// quantiles and return levels are turned back to the data's own scale.
enum class extremes {
  maxima,  ///< The highest value of each block.
  minima   ///< The lowest value of each block.
};

}  // namespace gevchain
