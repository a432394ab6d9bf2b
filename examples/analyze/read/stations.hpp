// Whether a file holds one series or several, which must not be pooled in silence.
#pragma once

#include "columns.hpp"

namespace analyze {

/// Refuses a file in which a column splits the rows into series over the same times or years. With
/// fixed sites, so does any second site.
void check_one_series(const layout& file, const selection& chosen, const times& when,
                      const read_options& options);

/// The month in which a year must start for no two of these dates to share one, if there is such a
/// month. Of several it takes the one that leaves the fewest years empty, and of those October.
std::optional<std::chrono::month> start_of_peak_years(
    const std::vector<std::chrono::sys_seconds>& dates);

}  // namespace analyze
