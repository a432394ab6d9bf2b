// From blocks to the series that is fitted: bounds, historic periods, gaps and covariates.
#pragma once

#include "blocks.hpp"

namespace analyze {

/// Fills the series, the covariates, the dropped blocks and the blocking of `result`. Returns the
/// lines that hold the blocks' extrema, with the most extreme first.
std::vector<std::size_t> form_series(const observations& rows, const read_options& options,
                                     input& result);

}  // namespace analyze
