// The rows of data, without the lines around and between them.
#pragma once

#include <functional>

#include "columns.hpp"

namespace analyze {

/// Visits each row of data that the filters admit. In a single column, an empty line is a row.
void for_each_row(std::string_view text, const layout& file, const std::vector<row_filter>& filters,
                  const std::function<void(const record&)>& visit);

/// Refuses a file in which a column splits repeated times, as that holds several series. With fixed
/// sites, so does any second site.
void check_one_series(std::string_view text, const layout& file, const selection& chosen,
                      const times& when, bool has_fixed_sites);

}  // namespace analyze
