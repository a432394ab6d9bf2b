// The input: a variable of block extrema, read a slab at a time.
#pragma once

#include <Eigen/Core>

#include "netcdf_file.hpp"
#include "time_axis.hpp"

namespace grid {

/// A box of cells, in the order of the dimensions other than time.
struct slab {
  std::vector<std::size_t> start;
  std::vector<std::size_t> count;
  std::size_t cells = 1;
};

/// Cuts a grid into boxes of at most `most` cells.
class slab_plan {
 public:
  slab_plan(std::vector<std::size_t> shape, std::size_t most);

  std::size_t size() const { return size_; }
  slab operator[](std::size_t index) const;

 private:
  std::vector<std::size_t> shape_;
  std::vector<std::size_t> extent_;
  std::size_t size_ = 1;
};

class source {
 public:
  /// An empty `time_name` is detected.
  source(const std::string& path, const std::string& name, const std::string& time_name);

  const netcdf_file& file() const { return file_; }
  int variable() const { return variable_; }
  const time_axis& time() const { return time_; }
  int time_dimension() const { return time_dimension_; }
  /// The other dimensions' ids, and their lengths.
  const std::vector<int>& map_dimensions() const { return map_dimensions_; }
  const std::vector<std::size_t>& shape() const { return shape_; }

  /// A column for each cell and a row for each block, unpacked, with NaN where missing.
  Eigen::MatrixXd read(const slab& box) const;

 private:
  void find_time(const std::string& time_name);
  void read_packing();
  double unpack(double stored) const;

  netcdf_file file_;
  int variable_;
  int time_dimension_ = -1;
  std::ptrdiff_t time_position_ = 0;
  time_axis time_;
  std::vector<int> map_dimensions_;
  std::vector<std::size_t> shape_;
  std::vector<double> missing_;
  std::array<double, 2> valid_{-HUGE_VAL, HUGE_VAL};
  double wrap_ = 0;  // added to negative values of a variable marked _Unsigned
  double scale_ = 1;
  double offset_ = 0;
};

}  // namespace grid
