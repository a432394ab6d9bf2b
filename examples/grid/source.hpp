// One input file: a variable with a time dimension, read a box at a time.
#pragma once

#include "packing.hpp"
#include "slabs.hpp"
#include "time_axis.hpp"

namespace grid {

class source {
 public:
  /// `time_name` is that of the time's dimension or coordinate. An empty one is detected.
  source(const std::string& path, const std::string& name, const std::string& time_name);

  const variable& data() const { return data_; }
  const dimension& time_dimension() const { return time_; }
  /// The other dimensions, and their lengths.
  const std::vector<dimension>& map_dimensions() const { return map_dimensions_; }
  extents shape() const;

  /// The time's coordinate; false if there is none, so that the steps count as the years from 1.
  const variable& time_coordinate() const { return coordinate_; }
  cf_calendar calendar() const;
  std::vector<time_step> steps() const;

  /// The cells and the steps that are best read together.
  const extents& chunk_cells() const { return chunk_cells_; }
  std::size_t chunk_steps() const { return chunk_steps_; }

  const packing& unpack() const { return unpack_; }

  /// Reads some steps of a box as they are stored. Returns the distance from one step to the next
  /// in `stored`, which is also the length of each run of cells.
  std::size_t read(const slab& box, std::size_t first, std::size_t count,
                   std::vector<double>& stored) const;

 private:
  void find_time(const std::string& time_name);
  variable coordinate_along(const dimension& d) const;
  std::vector<double> days_of(const variable& v) const;
  void find_chunks();

  netcdf_file file_;
  variable data_;
  packing unpack_;
  dimension time_{};
  std::size_t time_position_ = 0;
  variable coordinate_;
  std::vector<dimension> map_dimensions_;
  extents chunk_cells_;
  std::size_t chunk_steps_ = 1;
};

/// The words of an attribute such as `coordinates`.
std::vector<std::string> words_of(const std::string& text);

}  // namespace grid
