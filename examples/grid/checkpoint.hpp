// The work done so far, in a file beside the output, from which a killed run goes on.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "netcdf_file.hpp"
#include "slabs.hpp"

namespace grid {

/// Work is marked as done only after its values are on the disk, so a kill at any moment loses only
/// the work in hand. Its matrices have a row for each cell of a box.
class checkpoint {
 public:
  struct contents {
    extents shape;
    std::size_t fields;
    std::size_t tally_columns;  // 0 if the input is read as it is fitted
    std::size_t readings;       // each of which writes a part of the tallies
  };

  /// Goes on with the file if it has this signature, and otherwise starts it afresh. Throws if it
  /// is some other kind of file, or if another run is using it.
  checkpoint(std::string path, const std::string& signature, contents sizes);
  checkpoint(const checkpoint&) = delete;
  checkpoint(checkpoint&&) = delete;
  checkpoint& operator=(const checkpoint&) = delete;
  checkpoint& operator=(checkpoint&&) = delete;
  /// Removes the file if it holds no work, or after `discard`.
  ~checkpoint();

  /// A sentence if the file was there already; otherwise empty.
  const std::string& note() const { return note_; }

  bool is_read(std::size_t reading) const;
  void keep_tally(std::size_t reading, const slab& box, std::size_t first_column,
                  const Eigen::MatrixXd& tally);
  Eigen::MatrixXd tallies(const slab& box) const;

  bool is_fitted(const slab& box) const;
  void keep_maps(const slab& box, const Eigen::MatrixXd& maps);
  Eigen::MatrixXd map(const slab& box, std::size_t field) const;

  /// Marks all that has been kept as done.
  void commit();
  void discard() { has_work_ = false; }

 private:
  void create(const std::string& signature);
  Eigen::MatrixXd get(const char* name, const slab& box, std::size_t first,
                      std::size_t columns) const;
  void put(const char* name, const slab& box, std::size_t first,
           const Eigen::MatrixXd& values) const;
  void flush() const;

  std::string path_;
  contents sizes_;
  int descriptor_ = -1;  // holds the lock
  std::unique_ptr<netcdf_file> file_;
  std::string note_;
  bool has_work_ = false;
  std::vector<std::size_t> new_readings_;
  std::vector<slab> new_boxes_;
};

}  // namespace grid
