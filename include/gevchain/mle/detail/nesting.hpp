// Whether one model is a special case of another, and by how many parameters. A likelihood-ratio
// test holds only for such nested models, and takes its degrees of freedom from that count.
// Throughout, `simple` is the special case, and i is the place of a parameter in the `rich` model.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

/// The parameters that a simpler model holds and a richer one frees.
struct tested_parameters {
  int count = 0;
  int on_boundary = 0;  // how many of them are held at an end of their range

  /// Counts parameter i, which the simpler model holds at the value `held`.
  void add(const gev_model& rich, Eigen::Index i, double held) {
    ++count;
    if (i < spec_of(rich).first_dependence) return;
    const parameter_range& range = rich.options().dependence.range();
    if (held == range.lower || held == range.upper) ++on_boundary;
  }
};

/// Returns the value at which a model holds a parameter of a richer one, or NaN if it is free. A
/// slope that it lacks is held at 0, and a dependence parameter at independence.
inline double held_value(const gev_model& simple, const gev_model& rich, Eigen::Index i) {
  const std::string& name = spec_of(rich).names[i];
  if (simple.has(name)) return spec_of(simple).fixed[simple.index_of(name)];
  return i < spec_of(rich).first_dependence ? 0 : rich.options().dependence.range().independence;
}

/// Returns whether both models hold the location's intercept at the same place. With a trend, mu0
/// is the location at time 0, which is not the same block in models that start at different times.
inline bool shares_intercept(const gev_model& simple, const gev_model& rich) {
  const double own = spec_of(simple).fixed[spec_of(simple).mu0()];
  const double other = spec_of(rich).fixed[spec_of(rich).mu0()];
  const double offset = simple.options().first_time - rich.options().first_time;
  if (!simple.options().trend || offset == 0) return own == other;
  const double rise = spec_of(simple).fixed[simple.index_of("mu1")] * offset;
  const double rounding = 1e-12 * (std::abs(own) + std::abs(rise));
  return std::abs(own + rise - other) <= rounding;
}

/// Returns whether each covariate of the simpler model has the same values in the richer one, at
/// every block that is not missing. The richer model must have all the simpler one's parameters.
inline bool shares_covariates(const gev_model& simple, const gev_model& rich) {
  for (const auto part : all_predictors) {
    const design& own = spec_of(simple).designs[part];
    const design& other = spec_of(rich).designs[part];
    const Eigen::Index first_after_trend = own.trend ? 1 : 0;
    for (Eigen::Index j = first_after_trend; j < own.slopes(); ++j) {
      const std::string& name = spec_of(simple).names[own.slope(j)];
      const Eigen::Index k = rich.index_of(name) - other.slope(0);
      for (Eigen::Index t = 0; t < simple.size(); ++t) {
        if (spec_of(simple).series.is_missing(t)) continue;
        if (own.covariate(t, j) != other.covariate(t, k)) return false;
      }
    }
  }
  return true;
}

/// Throws on behalf of `function`, giving the reason, unless a condition for nesting holds.
inline void require_nested(const char* function, bool holds, const std::string& reason) {
  if (!holds) raise_invalid(function, "the first model is not nested in the second: " + reason);
}

/// Refuses models that differ in more than which parameters they have and hold.
inline void require_same_structure(const char* function, const gev_model& simple,
                                   const gev_model& rich) {
  require_nested(function, simple.options().kind == rich.options().kind,
                 "one is of maxima and the other of minima");
  require_nested(function, spec_of(simple).series == spec_of(rich).series, "their series differ");
  for (const std::string& name : simple.names())
    require_nested(function, rich.has(name), "only the first has " + name);
  require_nested(function, shares_covariates(simple, rich), "their covariates differ");
  const any_dependence& own = simple.options().dependence;
  const any_dependence other = rich.options().dependence.at_order(own.order());
  require_nested(function, table_of(other) == table_of(own), "their families differ");
  require_nested(function, own.order() == 0 || simple.options().gaps == rich.options().gaps,
                 "they treat gaps differently");
}

/// Refuses a simpler model that does not hold parameter i where the richer one fixes it.
inline void require_same_fixed_value(const char* function, const gev_model& simple,
                                     const gev_model& rich, Eigen::Index i) {
  const std::string reason = "the second holds " + spec_of(rich).names[i] + " fixed";
  const bool is_equal = held_value(simple, rich, i) == spec_of(rich).fixed[i];
  if (i == spec_of(rich).mu0()) {
    require_nested(function, shares_intercept(simple, rich),
                   is_equal ? reason + " at another first_time" : reason);
  } else {
    require_nested(function, is_equal, reason);
  }
}

/// Counts the parameters under test, and refuses models that are not nested.
inline tested_parameters count_tested(const char* function, const gev_model& simple,
                                      const gev_model& rich) {
  require_same_structure(function, simple, rich);
  tested_parameters tested;
  for (Eigen::Index i = 0; i < std::ssize(rich.names()); ++i) {
    if (spec_of(rich).is_free(i)) {
      const double held = held_value(simple, rich, i);
      if (!is_nan(held)) tested.add(rich, i, held);
    } else {
      require_same_fixed_value(function, simple, rich, i);
    }
  }
  require_nested(function, tested.count > 0, "they have the same free parameters");
  return tested;
}

}  // namespace gevchain::detail
