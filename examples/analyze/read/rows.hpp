// The rows of data, without the lines around and between them.
#pragma once

#include <set>

#include "columns.hpp"

namespace analyze {

/// The first few of a column's values, for a message.
std::string some_of(const std::set<std::string_view>& values);

/// Visits each row of data that the filters admit. In a single column, an empty line is a row.
void for_each_row(const layout& file, const std::vector<row_filter>& filters,
                  const row_visitor& visit);

/// Warns of a condition with != that leaves no row out.
void warn_of_idle_exclusions(const layout& file, const selection& chosen, notices& warnings);

/// Warns if one leaves out a value beyond a historic level, whose year would pass for a quiet one.
void warn_of_excluded_events(const layout& file, const selection& chosen,
                             const read_options& options, notices& warnings);

}  // namespace analyze
