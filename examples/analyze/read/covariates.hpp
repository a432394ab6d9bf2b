// Covariates from a table of their own, such as the global mean temperature. Both tools join it so.
#pragma once

#include "input.hpp"

namespace analyze {

/// A covariate's value in each of some consecutive blocks.
struct covariate_series {
  block_calendar calendar;
  long first;
  std::vector<double> values;
  bool follows_rule;     // whether the blocks are those of the rule that was asked for
  std::string name{};    // as a table spells it
  std::string number{};  // of its column there

  /// The value for a block that has this time and is named for this year; NaN if there is none.
  double at(long time, long year) const {
    const long k = (calendar.per_year == 1 ? year : time) - first;
    return k >= 0 && k < std::ssize(values) ? values[k] : std::nan("");
  }
};

/// Reads one column of the table at `path`. Values that are closer than a year are averaged over
/// the blocks of `rule`, unless `by_day`, which keeps daily and monthly ones as they are.
covariate_series read_covariate(const std::string& path, const std::string& bytes,
                                const std::string& name, const std::string& rule,
                                double min_coverage, notices& notes, bool by_day = false);

/// Refuses a covariate that lacks these blocks, unless there are none.
void require_covariate(const std::string& path, const std::string& name,
                       const std::vector<std::string>& lacking);

/// The table of --covariates, if there is one.
class covariate_file {
 public:
  /// Reads the table, and finds which of the covariates it has.
  explicit covariate_file(const read_options& options);

  /// The options for the series' own file, which must have the other covariates.
  read_options own_options() const;

  /// Adds the table's covariates to a series that was read with those.
  input join(input data) const;

 private:
  read_options options_;
  std::string bytes_;
  std::vector<bool> is_joined_;  // for each covariate
};

}  // namespace analyze
