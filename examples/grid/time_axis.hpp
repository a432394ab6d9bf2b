// From a time coordinate to one block for each year.
#pragma once

#include <string>
#include <vector>

namespace grid {

struct time_axis {
  long first_year = 1;
  std::size_t blocks = 0;          // from the first year to the last, absent ones included
  std::vector<std::size_t> block;  // of each time step
};

/// The values are plain years, or in CF units such as "days since 1950-01-01" of a CF calendar.
/// Throws unless each year has at most one step.
time_axis make_time_axis(const std::vector<double>& values, const std::string& units,
                         const std::string& calendar);

}  // namespace grid
