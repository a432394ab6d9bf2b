// What the command line asked for.
#pragma once

#include <cstdint>
#include <map>

#include "common/comparison.hpp"
#include "common/covariate_names.hpp"
#include "read/input.hpp"

namespace analyze {

inline constexpr long max_total_draws = 20'000'000;

/// Any flag for covariates takes this name for the time of each block, which a file may lack.
inline constexpr const char* time_covariate = "@time";

using common::comparison;

/// A normal prior within bounds, which is flat if `sd` is infinite.
struct shape_prior {
  double mean = 0;
  double sd = HUGE_VAL;
  double lower = -1;
  double upper = 1;
};

struct settings {
  std::string path;  // the input's name as the system knows it
  std::string file;  // the same in UTF-8, to be shown
  read_options read;

  std::vector<std::string> models;  // empty for all that the series can carry
  bool averages_models = false;     // whether the answer is over just those
  std::string family = "logistic";
  int order = 1;
  bool logarithmic = false;
  common::covariate_names covariates{};
  std::map<std::string, double> fixed;
  std::map<std::string, double> future;   // by lower-case covariate name
  std::map<std::string, double> origins;  // of covariates that lie too far from 0
  std::string gaps = "restart";
  std::optional<double> censor_below;
  std::optional<double> censor_above;
  std::optional<double> resolution;
  std::optional<double> days_per_year;

  std::string method;  // empty for both, or for mle on a very long series
  std::string priors = "default";
  std::optional<shape_prior> shape_belief;
  int chains = 4;
  int draws = 5000;
  int warmup = 1000;
  int thin = 1;
  std::uint64_t seed = 1;
  int threads = 0;

  std::vector<double> return_periods{10, 100};
  std::optional<long> at;
  std::string intervals;  // empty for profile intervals on the levels alone
  std::optional<int> bootstrap;
  int horizon = 0;
  std::optional<double> level;
  std::optional<double> risk;
  std::optional<comparison> compare;
  bool checks = false;

  bool brief = false;
  bool json = false;
  std::string save_draws;
  std::string report;
  std::string table;

  /// Whether --each or --each-column was given.
  bool has_many_series() const { return !read.each.empty() || read.each_column; }
  /// Whether the output has no more of a series than its row in a table.
  bool shows_only_rows() const { return has_many_series() && !json; }
};

/// Empty, with the status to exit with, after --help, --version or a mistake.
std::optional<settings> parse_command_line(int argc, const char* const* argv, int& status);

}  // namespace analyze
