// Columns of quality flags, in any table.
#pragma once

#include "layout.hpp"

namespace analyze {

/// Warns of each flag that is rare in its column and stands on one of the `extreme` lines, of which
/// the most extreme comes first.
void warn_of_flags(const layout& file, const selection& chosen,
                   const std::vector<std::size_t>& extreme, notices& warnings);

}  // namespace analyze
