// What is fitted in each cell, and the maps that come of it.
#pragma once

#include <Eigen/Core>
#include <array>
#include <string>
#include <vector>

namespace grid {

struct fit_settings {
  std::string model = "M4";
  std::string family = "logistic";
  bool minima = false;
  std::vector<double> return_periods{10, 100};
  int min_blocks = 10;
  int threads = 0;
};

struct field {
  std::string name;
  std::string description;
  std::string units;
};

/// The meaning of each value of the status map, from 0.
inline constexpr std::array status_names{"converged",           "no_data",
                                         "too_few_blocks",      "invalid_series",
                                         "shape_at_minus_one",  "unbounded_likelihood",
                                         "complete_dependence", "no_maximum"};

/// The maps, in the order of `fit_cells`' columns. The first two, the status and the number of
/// blocks, are integers. `units` are the input's.
std::vector<field> fields_of(const fit_settings& settings, const std::string& units);

/// A row for each cell and a column for each field; NaN where there is no value.
Eigen::MatrixXd fit_cells(const Eigen::MatrixXd& series, const fit_settings& settings);

}  // namespace grid
