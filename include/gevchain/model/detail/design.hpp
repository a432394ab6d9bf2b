// The three linear predictors of a model (location, log scale and shape) as the user states them.
#pragma once

#include <gevchain/detail/series.hpp>
#include <gevchain/model/options.hpp>

#include <span>

namespace gevchain::detail {

enum predictor_index { location_part, scale_part, shape_part };

/// An intercept and its slopes: parameters `first` to `first + slopes()`.
struct design {
  const char* label = "";
  Eigen::Index first = 0;
  bool trend = false;
  double first_time = 1;
  const covariates* extra = nullptr;

  Eigen::Index slopes() const { return (trend ? 1 : 0) + extra->values.cols(); }

  /// Covariate j at block t; NaN where it was not given.
  double covariate(Eigen::Index t, Eigen::Index j) const {
    if (trend && j == 0) return first_time + static_cast<double>(t);
    return t < extra->values.rows() ? extra->values(t, trend ? j - 1 : j) : not_a_number;
  }

  std::string covariate_name(Eigen::Index j) const {
    if (trend && j-- == 0) return "time";
    return extra->names.empty() ? std::string("x").append(std::to_string(j + 1)) : extra->names[j];
  }

  std::string describe(Eigen::Index j) const {
    return std::string("the ") + label + " covariate '" + covariate_name(j) + "'";
  }

  /// The sum of the slope terms at block t.
  double slope_terms(const Eigen::VectorXd& parameters, Eigen::Index t) const {
    double sum = 0;
    for (Eigen::Index j = 0; j < slopes(); ++j) {
      if (!is_finite(covariate(t, j))) {
        raise_invalid("fitted_model", "block " + std::to_string(t) + " needs " + describe(j) +
                                          ": give its value in that row of the covariates");
      }
      sum += parameters[first + 1 + j] * covariate(t, j);
    }
    return sum;
  }

  void check(std::span<const double> y) const {
    const auto n = static_cast<Eigen::Index>(y.size());
    const Eigen::Index columns = extra->values.cols();
    if (!extra->names.empty() && std::ssize(extra->names) != columns) {
      raise_invalid("gev_model", std::string("the ") + label + " covariates have " +
                                     std::to_string(columns) + " columns, but " +
                                     std::to_string(extra->names.size()) + " names");
    }
    if (columns > 0 && extra->values.rows() < n) {
      raise_invalid("gev_model", std::string("the ") + label + " covariates have " +
                                     std::to_string(extra->values.rows()) +
                                     " rows, but the series has " + std::to_string(n) + " blocks");
    }
    for (Eigen::Index j = trend ? 1 : 0; j < slopes(); ++j) {
      for (Eigen::Index t = 0; t < n; ++t) {
        if (is_nan(y[t]) || is_finite(covariate(t, j))) continue;
        raise_invalid("gev_model", describe(j) + " is missing or infinite at block " +
                                       std::to_string(t) + ", which was observed");
      }
    }
  }
};

/// A model's series, options and parameter names. It points into itself, so it does not move.
struct specification {
  std::vector<double> y;  // negated for minima
  model_options options;
  std::array<design, 3> designs;
  std::vector<std::string> names;
  Eigen::VectorXd fixed;  // NaN where free
  Eigen::Index first_dependence = 0;
  Eigen::Index observed = 0;

  specification(std::vector<double> values, model_options chosen)
      : y(std::move(values)), options(std::move(chosen)) {
    if (options.kind == extremes::minima) {
      for (double& value : y) value = -value;
    }
    check_finite("gev_model", "first_time", options.first_time);
    names.reserve(6);
    add(location_part, {"location", 0, options.trend, options.first_time, &options.location}, "mu0",
        "mu_");
    add(scale_part, {"scale", std::ssize(names), false, 1, &options.scale}, "sigma", "log_sigma_");
    add(shape_part, {"shape", std::ssize(names), false, 1, &options.shape}, "xi", "xi_");
    first_dependence = std::ssize(names);
    for (int k = 0; k < options.dependence.order(); ++k) add_name(options.dependence.name(k));

    fixed.setConstant(std::ssize(names), not_a_number);
    for (const auto& [name, value] : options.fixed) {
      const Eigen::Index i = index_of("gev_model", name);
      check_parameter("gev_model", i, value);
      fixed[i] = value;
    }
    observed = std::count_if(y.begin(), y.end(), [](double value) { return !is_nan(value); });
    check_at_least("gev_model", "the number of observed blocks", observed,
                   std::max<Eigen::Index>(3, free_count() + 1));
    check_pairs();
  }
  specification(const specification&) = delete;
  specification& operator=(const specification&) = delete;
  specification(specification&&) = delete;
  specification& operator=(specification&&) = delete;
  ~specification() = default;

  bool is_free(Eigen::Index i) const { return is_nan(fixed[i]); }
  Eigen::Index free_count() const { return fixed.size() - std::ssize(options.fixed); }
  Eigen::Index sigma() const { return designs[scale_part].first; }
  Eigen::Index xi() const { return designs[shape_part].first; }

  /// Whether the next block depends on a missing one that is integrated out.
  bool ends_in_exact_gap() const {
    return options.gaps == gap_rule::exact && options.dependence.order() > 0 && is_nan(y.back());
  }

  /// Whether every covariate of block t was given.
  bool has_covariates_at(Eigen::Index t) const {
    for (const design& d : designs) {
      for (Eigen::Index j = 0; j < d.slopes(); ++j) {
        if (!is_finite(d.covariate(t, j))) return false;
      }
    }
    return true;
  }

  Eigen::Index index_of(const char* function, std::string_view name) const {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found != names.end()) return found - names.begin();
    std::string text = std::string("there is no parameter '").append(name) + "'; the model has";
    for (const auto& known : names) text.append(known == names.front() ? " " : ", ").append(known);
    raise_invalid(function, text);
  }

  void check_parameter(const char* function, Eigen::Index i, double value) const {
    check_finite(function, names[i].c_str(), value);
    if (i == sigma()) check_positive(function, "sigma", value);
    if (i >= first_dependence) options.dependence.range().check(function, value);
  }

 private:
  void add_name(std::string name) {
    if (std::find(names.begin(), names.end(), name) != names.end()) {
      raise_invalid("gev_model", "two parameters are named '" + name + "'");
    }
    names.push_back(std::move(name));
  }

  void add(predictor_index part, const design& d, const char* intercept, const char* prefix) {
    d.check(y);
    designs[part] = d;
    add_name(intercept);
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      add_name(d.trend && j == 0 ? "mu1" : prefix + d.covariate_name(j));
    }
  }

  /// A dependence parameter that no run of blocks informs would come back arbitrary.
  void check_pairs() const {
    const int order = options.dependence.order();
    if (options.gaps == gap_rule::exact && order > 1) {
      raise_invalid("gev_model", "exact gaps are not offered at order 2: let the chain restart");
    }
    if (order == 0 || options.gaps == gap_rule::exact) return;
    int run = 0;
    for (const double value : y) {
      run = is_nan(value) ? 0 : run + 1;
      if (run > order) return;
    }
    raise_invalid("gev_model", "a chain of order " + std::to_string(order) + " needs " +
                                   std::to_string(order + 1) + " consecutive observed blocks");
  }
};

}  // namespace gevchain::detail
