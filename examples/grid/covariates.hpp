// Series that all cells share, such as the global mean temperature.
#pragma once

#include "record.hpp"

namespace grid {

/// A covariate at each block of the input and at the one after, with NaN where it is not known. It
/// comes from a NetCDF file or a table at `path`, or with an empty path from the input files.
std::vector<double> read_covariate(const std::string& name, const std::string& path,
                                   const input_settings& input, const time_axis& axis,
                                   std::vector<std::string>& notes);

}  // namespace grid
