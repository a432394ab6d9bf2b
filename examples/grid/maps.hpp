// The output: maps with the input's coordinates.
#pragma once

#include "cells.hpp"
#include "common/output_file.hpp"
#include "source.hpp"

namespace grid {

/// The file appears under its name only when `finish` succeeds.
class map_file {
 public:
  map_file(const std::string& path, const source& input, const fit_settings& settings);

  /// `values` is a result of `fit_cells`.
  void write(const slab& box, const Eigen::MatrixXd& values) const;
  void finish();

 private:
  int own_dimension(const source& input, int dimension) const;
  bool copy_variable(const source& input, const std::string& name) const;
  void define_maps(const source& input, const fit_settings& settings,
                   const std::string& coordinates, const std::string& mapping);

  common::output_file destination_;
  netcdf_file file_;
  std::vector<int> variables_;
};

}  // namespace grid
