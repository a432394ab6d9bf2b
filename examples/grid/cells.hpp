// What is fitted in each cell, and the maps that come of it.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/comparison.hpp"
#include "common/covariate_names.hpp"

namespace grid {

struct fit_settings {
  std::string model;
  std::string family = "logistic";
  bool minima = false;
  bool logarithmic = false;
  std::vector<double> return_periods{10, 100};
  std::string intervals = "delta";
  int min_blocks = 10;
  int threads = 0;
  common::covariate_names covariates{};
  std::optional<common::comparison> compare;
  std::optional<double> level;
  std::string method = "mle";
  int draws = 5000;
  std::uint64_t seed = 1;

  /// Whether the maps of the recommended analysis follow those of the fit.
  bool has_answer() const { return method == "bayes"; }
};

/// What the input tells the fits.
struct fit_context {
  std::string units;
  std::string block_unit = "year";
  bool forms_blocks = false;
  /// By name, each with a value for every block and for the one after.
  std::map<std::string, std::vector<double>> covariates{};
  /// Whether the first and the last block may be part years.
  std::array<bool, 2> unchecked_ends{};
};

struct field {
  std::string name;
  std::string description;
  std::string units;
  bool is_count = false;
  bool is_map = true;  // otherwise it is only counted, for a warning
};

/// The fields that are 1 where the first or the last block is far milder than all others.
inline constexpr std::array<std::string_view, 2> mild_end_names{"mild_first", "mild_last"};

inline constexpr const char* answer_converged_name = "answer_converged";
/// The field that has bit k set where a cell has the finding with the library's code number k.
inline constexpr const char* findings_name = "findings";

/// The meaning of each value of the status map, from 0.
inline constexpr std::array status_names{"converged",           "no_data",
                                         "too_few_blocks",      "invalid_series",
                                         "shape_at_minus_one",  "unbounded_likelihood",
                                         "complete_dependence", "no_maximum",
                                         "not_positive"};

/// The maps, in the order of `fit_cells`' columns. The status is first. Throws if no cell could be
/// fitted with these covariates.
std::vector<field> fields_of(const fit_settings& settings, const fit_context& context);

/// `series` has a row for each cell, and `dropped` counts the blocks that each has lost. The result
/// has a row for each cell and a column for each field, with NaN where there is no value.
Eigen::MatrixXd fit_cells(const Eigen::MatrixXd& series, const Eigen::VectorXd& dropped,
                          const fit_settings& settings, const fit_context& context);

}  // namespace grid
