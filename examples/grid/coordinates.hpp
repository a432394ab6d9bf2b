// The input's coordinates, copied into the output.
#pragma once

#include "source.hpp"

namespace grid {

/// What each map needs in order to lie on the input's grid.
struct map_frame {
  std::vector<int> dimensions;
  std::string coordinates;   // the attribute of that name
  std::string grid_mapping;  // likewise
};

/// Copies the dimensions, the coordinates with their bounds, and the grid mappings. Whatever varies
/// in time is left out, and groups are flattened.
map_frame copy_frame(const source& input, const netcdf_file& output);

}  // namespace grid
