// Covariates from a table of their own, such as the global mean temperature. Both tools join it so.
#pragma once

#include <functional>

#include "input.hpp"

namespace analyze {

/// A covariate's value in each of some consecutive blocks.
struct covariate_series {
  block_calendar calendar;
  long first;
  std::vector<double> values;
  bool follows_rule;   // whether the blocks are those of the rule that was asked for
  std::string name{};  // as a table spells it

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

/// Reads a series with `read`, and takes from `options.covariate_file` the covariates that it has.
input with_covariate_file(const read_options& options,
                          const std::function<input(const read_options&)>& read);

}  // namespace analyze
