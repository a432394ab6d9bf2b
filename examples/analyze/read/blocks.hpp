// Rows with their times to consecutive blocks.
#pragma once

#include <numeric>

#include "columns.hpp"

namespace analyze {

/// The data rows, in the file's order.
struct observations {
  times when;
  std::vector<double> values;
  std::vector<block_bounds> bounds;  // of each row; empty if every value is exact
  std::vector<std::vector<double>> covariates;
  std::vector<std::size_t> lines;
  /// The dates by a clock that is never reset. It is empty unless an hour stands twice.
  std::vector<std::chrono::sys_seconds> elapsed{};
  std::vector<std::size_t> historic_lines{};  // those that lie outside the gauged record
};

/// What the blocks' values leave out: how full each block was, and where each row went.
struct raw_blocks {
  std::vector<double> coverage;    // NaN for a year without a row
  std::vector<long> block_of_row;  // -1 out of season
  std::vector<bool> unexpected{};  // the days on which no value is due; empty for longer blocks
};

/// The places of the rows in time order, with equal times in the file's order.
template <class Time>
std::vector<std::size_t> time_order(const std::vector<Time>& when) {
  std::vector<std::size_t> order(when.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::is_sorted(when.begin(), when.end())) {
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return when[a] < when[b]; });
  }
  return order;
}

/// The time that --interval gives, or 0.
inline std::chrono::seconds interval_of(const read_options& options) {
  return std::chrono::seconds(std::lround(3600 * options.interval_hours));
}

/// Fills the values, their times and the blocking of `result`. Each row's number is taken as exact.
raw_blocks form_blocks(const observations& rows, const read_options& options, input& result);

}  // namespace analyze
