// The input files as one record, and the extrema of its blocks.
#pragma once

#include <Eigen/Core>
#include <memory>

#include "source.hpp"

namespace grid {

struct input_settings {
  std::vector<std::string> paths;
  std::string variable;
  std::string time;
  block_settings blocks;
};

/// Consecutive steps of one file, which begin and end with its chunks.
struct stretch {
  std::size_t file;
  std::size_t first;
  std::size_t count;
  std::vector<long> blocks{};  // that the steps fall in
};

/// A *tally* has a row for each cell. For each block that it covers, it has a column of the
/// greatest value so far, negated for minima. If blocks are formed, a column of their coverage
/// follows each.
class record {
 public:
  record(input_settings settings, bool minima);

  /// The first file, whose grid all others share.
  const source& first() const { return *first_; }
  const time_axis& time() const { return time_; }
  const std::vector<std::string>& notes() const { return notes_; }
  /// The least box of cells that holds whole chunks in every file, and the longest chunk in time.
  const extents& chunk_cells() const { return chunk_cells_; }
  std::size_t chunk_steps() const { return chunk_steps_; }

  /// The columns of a tally for each block.
  std::size_t tally_width() const { return time_.forms_blocks() ? 2 : 1; }

  /// Cuts all the steps into stretches that are worth reading apart, for boxes of this many cells.
  std::vector<stretch> stretches(std::size_t cells) const;

  /// The tally of a stretch's own blocks.
  Eigen::MatrixXd tally(const slab& box, const stretch& part);
  /// The tally of all blocks, from the files or from the tallies of all the stretches, side by
  /// side.
  Eigen::MatrixXd tally(const slab& box);
  Eigen::MatrixXd merge(const Eigen::MatrixXd& tallies, const std::vector<stretch>& parts) const;

  /// From a tally of all blocks to a column for each block, with NaN where it is missing. Counts
  /// the blocks that each cell loses for their coverage.
  Eigen::MatrixXd extrema(Eigen::MatrixXd tally, Eigen::VectorXd& dropped) const;

  /// The mean of each block of the first cell, or NaN.
  std::vector<double> means();

 private:
  const source& open(std::size_t file);
  void check_grid(const source& other, const std::string& path) const;
  Eigen::MatrixXd empty_tally(std::size_t cells, std::size_t blocks) const;
  stretch whole(std::size_t file) const;
  void add(const slab& box, const stretch& part, Eigen::MatrixXd& tally);

  input_settings settings_;
  double sign_;
  std::unique_ptr<source> first_;
  std::unique_ptr<source> latest_;  // only two files are open at a time
  std::size_t latest_file_ = 0;
  std::vector<std::size_t> starts_{0};  // of each file among all steps, and the end of the last
  std::vector<std::size_t> file_chunk_steps_;
  extents chunk_cells_;
  std::size_t chunk_steps_ = 1;
  time_axis time_;
  std::vector<std::string> notes_;
};

}  // namespace grid
