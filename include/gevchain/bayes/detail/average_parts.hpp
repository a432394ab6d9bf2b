// The models that the parts of an average have: their names, the checks that they may be mixed, and
// the variants of one model with another dependence or trend.
#pragma once

#include <gevchain/mle/detail/nesting.hpp>

#include <span>

namespace gevchain::detail {

/// The family's label in lower case, and a 2 for the second order.
inline std::string name_of(const any_dependence& d) {
  std::string name = d.order() == 0 ? "independent" : table_of(d)->label;
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return d.order() == 2 ? name + '2' : name;
}

/// The name of the dependence that a model really has.
inline std::string kind_of(const model_options& options) {
  return name_of(has_dependence(options) ? options.dependence : any_dependence());
}

/// Whether two models differ in nothing but their dependence.
inline bool shares_margins(const gev_model& a, const gev_model& b) {
  const auto head = [](const gev_model& m, const auto& all) {
    return std::span(all.data(), static_cast<std::size_t>(spec_of(m).first_dependence));
  };
  const auto names = head(a, a.names());
  const auto others = head(b, b.names());
  return a.sign() == b.sign() && a.options().logarithmic == b.options().logarithmic &&
         spec_of(a).series == spec_of(b).series &&
         std::equal(names.begin(), names.end(), others.begin(), others.end()) &&
         are_same(head(a, spec_of(a).fixed), head(b, spec_of(b).fixed)) &&
         shares_covariates(a, b) &&
         (!a.options().trend || a.options().first_time == b.options().first_time) &&
         a.future_covariates() == b.future_covariates();
}

/// The margins of a model with another dependence, and with or without a trend. A parameter stays
/// fixed where the new model has it too.
inline gev_model variant_of(const gev_model& model, const any_dependence& d, bool trend) {
  model_options options = model.options();
  for (int k = 0; k < options.dependence.order(); ++k) {
    const std::string name = options.dependence.name(k);
    if (k >= d.order() || d.name(k) != name) options.fixed.erase(name);
  }
  options.dependence = d;
  // Without a missing block the rules for gaps agree, and this one serves every order.
  if (model.missing() == 0) options.gaps = gap_rule::restart;
  scenario future = model.future_covariates();
  if (options.trend && !trend) {
    future.erase("time");
    options.fixed.erase("mu1");
  }
  options.trend = trend;
  return with_options(model, std::move(options)).at(future);
}

/// Whether two models differ in nothing but their dependence, and in whether they have a trend.
inline bool shares_all_but_trend(const gev_model& a, const gev_model& b) {
  if (a.options().trend == b.options().trend) return shares_margins(a, b);
  return shares_margins(variant_of(a, {}, false), variant_of(b, {}, false));
}

/// A model without a trend as one whose trend is fixed at 0, so that it has mu1, and the times and
/// the scenario of `trending`.
inline gev_model with_zero_trend(const gev_model& model, const gev_model& trending) {
  model_options options = model.options();
  options.trend = true;
  options.first_time = trending.options().first_time;
  options.fixed["mu1"] = 0;
  return with_options(model, std::move(options)).at(trending.future_covariates());
}

/// Checks the prior weights of so many parts. None at all stands for equal weights.
inline void check_weights(const char* function, const std::vector<double>& weights,
                          std::size_t parts) {
  check_at_least(function, "the number of parts", parts, 1);
  if (!weights.empty() && weights.size() != parts) {
    raise_invalid(function, "there are " + std::to_string(weights.size()) + " weights, but " +
                                std::to_string(parts) + " kinds of dependence");
  }
  for (const double weight : weights) check_positive(function, "a weight", weight);
}

}  // namespace gevchain::detail
