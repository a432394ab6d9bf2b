// The design of one linear predictor, as the user states it: an intercept, perhaps a trend, and
// some covariates. A `specification` has four, for the location, the log scale, the shape and the
// log growth.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/known_series.hpp>
#include <gevchain/model/options.hpp>

namespace gevchain::detail {

enum predictor_index { of_location, of_scale, of_shape, of_growth };
inline constexpr std::array all_predictors{of_location, of_scale, of_shape, of_growth};

/// An intercept and its slopes: parameters `first` to `first + slopes()`.
struct design {
  const char* label = "";  // what messages call the predictor
  Eigen::Index first = 0;
  bool trend = false;  // whether slope 0 multiplies the time
  double first_time = 1;
  const covariates* extra = nullptr;  // those of the other slopes
  bool has_intercept = true;  // growth has none, and its `first` is the parameter before its own
  signed_vector<double> origins{};  // of each slope's covariate; empty if all are 0

  void set_origins(const std::map<std::string, double>& by_name) {
    if (by_name.empty()) return;
    origins.assign(slopes(), 0.0);
    for (Eigen::Index j = 0; j < slopes(); ++j) {
      const auto found = by_name.find(covariate_name(j));
      if (found != by_name.end()) origins[j] = found->second;
    }
  }

  double origin(Eigen::Index j) const { return origins.empty() ? 0 : origins[j]; }

  Eigen::Index slopes() const { return (trend ? 1 : 0) + extra->values.cols(); }

  /// The place of slope j among the parameters.
  Eigen::Index slope(Eigen::Index j) const { return first + 1 + j; }

  bool is_time(Eigen::Index j) const { return trend && j == 0; }

  /// The column of `extra` that slope j multiplies, unless that is the time.
  Eigen::Index column(Eigen::Index j) const { return trend ? j - 1 : j; }

  /// Covariate j at block t, less its origin; NaN where it was not given.
  double covariate(Eigen::Index t, Eigen::Index j) const {
    if (is_time(j)) return first_time + static_cast<double>(t);
    return t < extra->values.rows() ? extra->values(t, column(j)) - origin(j) : not_a_number;
  }

  std::string covariate_name(Eigen::Index j) const {
    if (is_time(j)) return "time";
    return extra->names.empty() ? concatenated({"x", std::to_string(column(j) + 1)})
                                : extra->names[to_size(column(j))];
  }

  std::string describe(Eigen::Index j) const {
    return concatenated({"the ", label, " covariate '", covariate_name(j), "'"});
  }

  /// Throws std::invalid_argument unless every observed block has every covariate.
  void check(const known_series& y) const {
    const auto n = static_cast<Eigen::Index>(y.size());
    const Eigen::Index columns = extra->values.cols();
    if (!extra->names.empty() && std::ssize(extra->names) != columns) {
      raise_invalid("gev_model", {"the ", label, " covariates have ", std::to_string(columns),
                                  " columns, but ", std::to_string(extra->names.size()), " names"});
    }
    if (columns > 0 && extra->values.rows() < n) {
      raise_invalid("gev_model",
                    {"the ", label, " covariates have ", std::to_string(extra->values.rows()),
                     " rows, but the series has ", std::to_string(n), " blocks"});
    }
    for (Eigen::Index j = trend ? 1 : 0; j < slopes(); ++j) {
      for (Eigen::Index t = 0; t < n; ++t) {
        if (y.is_missing(t) || is_finite(covariate(t, j))) continue;
        raise_invalid("gev_model", {describe(j), " is missing or infinite at block ",
                                    std::to_string(t), ", which was observed"});
      }
    }
  }
};

}  // namespace gevchain::detail
