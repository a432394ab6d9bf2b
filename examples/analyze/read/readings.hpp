// What clocks and loggers do to dated rows, before those become blocks.
#pragma once

#include "blocks.hpp"

namespace analyze {

/// Fills `rows.elapsed` if times stand twice only as they do when the clocks go back.
void follow_clock_changes(observations& rows, notices& notes);

/// Repeats each 0 at the usual interval until the next row.
void spread_zeros(observations& rows, const read_options& options, notices& notes);

/// The flag that would keep the blocks which lack coverage only because they are read less often,
/// or because the rows are events. It is empty if the blocks just have holes.
std::string coverage_cure(const observations& rows, const raw_blocks& raw,
                          const read_options& options);

}  // namespace analyze
