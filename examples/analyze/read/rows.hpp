// The rows of data, without the lines around and between them.
#pragma once

#include "columns.hpp"

namespace analyze {

/// Visits each row of data that the filters admit. In a single column, an empty line is a row.
void for_each_row(const layout& file, const std::vector<row_filter>& filters,
                  const row_visitor& visit);

/// Warns of a condition with != that leaves no row out.
void warn_of_idle_exclusions(const layout& file, const selection& chosen, notices& warnings);

/// Warns if one leaves out a value beyond a historic level, whose year would pass for a quiet one.
void warn_of_excluded_events(const layout& file, const selection& chosen,
                             const read_options& options, notices& warnings);

/// Refuses a file in which a column splits repeated times, as that holds several series. With fixed
/// sites, so does any second site.
void check_one_series(const layout& file, const selection& chosen, const times& when,
                      const read_options& options);

}  // namespace analyze
