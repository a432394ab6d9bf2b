// The rows of data, without the lines around and between them.
#pragma once

#include <functional>

#include "columns.hpp"

namespace analyze {

/// Visits each row of data that the filters admit. In a single column, an empty line is a row.
void for_each_row(std::string_view text, const layout& file, const std::vector<row_filter>& filters,
                  const std::function<void(const record&)>& visit);

/// Warns of a condition with != that leaves no row out, and of one that leaves out a value beyond a
/// historic level, whose year would pass for a quiet one.
void warn_of_exclusions(std::string_view text, const layout& file, const selection& chosen,
                        const read_options& options, notices& warnings);

/// Refuses a file in which a column splits repeated times, as that holds several series. With fixed
/// sites, so does any second site.
void check_one_series(std::string_view text, const layout& file, const selection& chosen,
                      const times& when, const read_options& options);

}  // namespace analyze
