// Rows with their times to consecutive blocks.
#pragma once

#include "columns.hpp"

namespace analyze {

/// The data rows, in the file's order.
struct observations {
  times when;
  std::vector<double> values;
  std::vector<int> sides;  // as `take_bound` gives them; empty if no value is only a bound
  std::vector<std::vector<double>> covariates;
  std::vector<std::size_t> lines;
};

/// What the blocks' values leave out: how full each block was, and where each row went.
struct raw_blocks {
  std::vector<double> coverage;    // NaN for a year without a row
  std::vector<long> block_of_row;  // -1 out of season
  std::vector<bool> unexpected{};  // the days on which no value is due; empty for longer blocks
};

/// Fills the values, their times and the blocking of `result`. Each row's number is taken as exact.
raw_blocks form_blocks(const observations& rows, const read_options& options, input& result);

}  // namespace analyze
