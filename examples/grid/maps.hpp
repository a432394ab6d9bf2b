// The output: maps with the input's coordinates.
#pragma once

#include "checkpoint.hpp"
#include "common/output_file.hpp"
#include "coordinates.hpp"
#include "settings.hpp"

namespace grid {

/// How many cells ended in each way.
struct map_counts {
  std::array<std::size_t, status_names.size()> by_status{};
  std::size_t with_dropped = 0;        // blocks, for their coverage
  std::array<double, 2> mild_share{};  // of the cells, at the first and the last block
  std::size_t tested = 0;
  std::size_t dependent = 0;
  // These are of the recommended analysis.
  std::size_t answered = 0;
  std::size_t unconverged = 0;
  std::size_t with_findings = 0;
};

/// The file appears under its name only when `write` succeeds.
class map_file {
 public:
  static constexpr const char* draft_suffix = ".part";

  /// Lays the file out, and throws if that cannot be done.
  map_file(const settings& s, const record& input, const fit_context& context,
           const std::vector<field>& fields);

  map_counts write(const checkpoint& work);

 private:
  void describe(const record& input, const fit_context& context) const;
  void describe_answer() const;
  variable define(const field& f, const map_frame& frame) const;
  double share_of_ones(const checkpoint& work, std::size_t field) const;
  void write_significance(const checkpoint& work, std::size_t p_field, map_counts& counts) const;

  const settings& s_;
  const std::vector<field>& fields_;
  common::output_file destination_;
  netcdf_file file_;
  slab_plan plan_;
};

}  // namespace grid
