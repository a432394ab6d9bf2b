// Rows with their times to consecutive blocks.
#pragma once

#include "columns.hpp"

namespace analyze {

/// The data rows, in the file's order.
struct observations {
  times when;
  std::vector<double> values;
  std::vector<std::vector<double>> covariates;
  std::vector<std::size_t> lines;
};

/// Fills the series, the covariates, the dropped blocks and the blocking of `result`.
void form_series(const observations& rows, const read_options& options, input& result);

}  // namespace analyze
