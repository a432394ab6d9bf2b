// Whether one model is a special case of another, and by how many parameters.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

/// The parameters that a simpler model holds and a richer one frees.
struct tested_parameters {
  int count = 0;
  int on_boundary = 0;

  void add(const gev_model& rich, Eigen::Index i, double held) {
    ++count;
    if (i < spec_of(rich).first_dependence) return;
    const parameter_range& range = rich.options().dependence.range();
    if (held == range.lower || held == range.upper) ++on_boundary;
  }
};

/// The value at which a model holds a parameter of a richer one; NaN if it is free.
inline double held_value(const gev_model& simple, const gev_model& rich, Eigen::Index i) {
  const std::string& name = spec_of(rich).names[i];
  if (simple.has(name)) return spec_of(simple).fixed[simple.index_of(name)];
  return i < spec_of(rich).first_dependence ? 0 : rich.options().dependence.range().independence;
}

/// Whether both models hold the location's intercept at the same place. With a trend, mu0 is the
/// location at time 0, which is not the same block in models that start at different times.
inline bool shares_intercept(const gev_model& simple, const gev_model& rich) {
  const double own = spec_of(simple).fixed[spec_of(simple).mu0()];
  const double other = spec_of(rich).fixed[spec_of(rich).mu0()];
  const double offset = simple.options().first_time - rich.options().first_time;
  if (!simple.options().trend || offset == 0) return own == other;
  const double rise = spec_of(simple).fixed[simple.index_of("mu1")] * offset;
  return std::abs(own + rise - other) <= 1e-12 * (std::abs(own) + std::abs(rise));
}

inline bool shares_covariates(const gev_model& simple, const gev_model& rich) {
  for (const auto part : all_parts) {
    const design& a = spec_of(simple).designs[part];
    const design& b = spec_of(rich).designs[part];
    for (Eigen::Index j = a.trend ? 1 : 0; j < a.slopes(); ++j) {
      const Eigen::Index k = rich.index_of(spec_of(simple).names[a.slope(j)]) - b.slope(0);
      for (Eigen::Index t = 0; t < simple.size(); ++t) {
        if (!spec_of(simple).series.is_missing(t) && a.covariate(t, j) != b.covariate(t, k))
          return false;
      }
    }
  }
  return true;
}

/// Counts the parameters under test, and refuses models that are not nested.
inline tested_parameters count_tested(const char* function, const gev_model& simple,
                                      const gev_model& rich) {
  const auto require = [&](bool holds, const std::string& reason) {
    if (!holds) raise_invalid(function, "the first model is not nested in the second: " + reason);
  };
  require(simple.options().kind == rich.options().kind, "one is of maxima and the other of minima");
  require(spec_of(simple).series == spec_of(rich).series, "their series differ");
  for (const std::string& name : simple.names())
    require(rich.has(name), "only the first has " + name);
  require(shares_covariates(simple, rich), "their covariates differ");
  const any_dependence& own = simple.options().dependence;
  require(table_of(rich.options().dependence.at_order(own.order())) == table_of(own),
          "their families differ");
  require(own.order() == 0 || simple.options().gaps == rich.options().gaps,
          "they treat gaps differently");

  tested_parameters result;
  for (Eigen::Index i = 0; i < std::ssize(rich.names()); ++i) {
    const double held = held_value(simple, rich, i);
    const bool is_mu0 = i == spec_of(rich).mu0();
    require(spec_of(rich).is_free(i) ||
                (is_mu0 ? shares_intercept(simple, rich) : held == spec_of(rich).fixed[i]),
            "the second holds " + spec_of(rich).names[i] + " fixed" +
                (is_mu0 && held == spec_of(rich).fixed[i] ? " at another first_time" : ""));
    if (spec_of(rich).is_free(i) && !is_nan(held)) result.add(rich, i, held);
  }
  require(result.count > 0, "they have the same free parameters");
  return result;
}

}  // namespace gevchain::detail
