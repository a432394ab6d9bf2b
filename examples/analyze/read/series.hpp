// From blocks to the series that is fitted: bounds, historic periods, gaps and covariates.
#pragma once

#include "blocks.hpp"

namespace analyze {

/// Fills the series, the covariates, the dropped blocks and the blocking of `result`.
void form_series(const observations& rows, const read_options& options, input& result);

}  // namespace analyze
