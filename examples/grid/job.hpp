// A run from the input to the maps, shared among the ranks.
#pragma once

#include "maps.hpp"
#include "team.hpp"

namespace grid {

/// In each round every rank does one piece of work, and the leader keeps the results. If a chunk of
/// the input spans more cells than a slab, the chunks are first reduced to the blocks' tallies, and
/// the slabs are taken from those. Either way, no chunk is read twice.
class job {
 public:
  job(const team& ranks, const settings& s) : ranks_(ranks), s_(s) {}

  /// Returns false after a failure, which one rank has reported.
  bool run();

 private:
  /// One kind of work, in pieces that are numbered from 0. Only `compute` runs on every rank.
  struct stage {
    const char* label;
    std::size_t pieces;
    std::function<bool(std::size_t)> is_done;
    std::function<Eigen::MatrixXd(std::size_t)> supply;  // may be empty
    std::function<Eigen::MatrixXd(std::size_t, const Eigen::MatrixXd&)> compute;
    std::function<void(std::size_t, const Eigen::MatrixXd&)> keep;
  };

  void open();
  void add_covariates(std::vector<std::string>& notes);
  void plan();
  bool work_through(const stage& work);
  bool read();
  bool fit();
  void finish();

  const team& ranks_;
  const settings& s_;
  std::unique_ptr<record> input_;
  fit_context context_;
  std::vector<field> fields_;
  slab_plan slabs_{{}, 1};
  slab_plan tiles_{{}, 1};          // the boxes that are read ahead of the fits
  std::vector<stretch> stretches_;  // of the steps for that; none if the slabs are read directly
  std::vector<std::size_t> columns_{0};  // where each one's tally starts, and where the last ends
  std::unique_ptr<checkpoint> done_;     // on the leader
};

}  // namespace grid
