// Files that leave out the readings with some usual value, as a rain gauge's list of wet hours
// does.
#pragma once

#include "blocks.hpp"

namespace analyze {

/// The cure for such a file.
inline constexpr const char* absent_cure =
    "If the readings without a row are all 0, as dry ones are, give --absent 0";

/// Gives the value of --absent to each reading that has no row, in every year that has any row.
void fill_absent(observations& rows, const read_options& options, notices& notes,
                 notices& warnings);

/// Whether most windows of this many readings lack a row, between each year's first and last row.
bool lacks_most_windows(const observations& rows, const read_options& options, int steps);

/// Whether that holds for the windows of --sum-over or --mean-over, and --absent does not fill
/// them.
bool drops_most_windows(const observations& rows, const read_options& options);

/// Refuses running sums or means of such a file, if a window that lacks a row could hold the
/// extremum of a block that is kept.
void check_windows(const observations& rows, const raw_blocks& raw, const read_options& options,
                   const input& result);

}  // namespace analyze
