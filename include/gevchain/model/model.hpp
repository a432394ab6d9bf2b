// A series together with the model to fit to it.
#pragma once

#include <gevchain/model/detail/standard_form.hpp>

#include <memory>

namespace gevchain {

/// Values of covariates by name, as in `{{"gmst", 2.0}}`.
using scenario = std::map<std::string, double>;

/// A series and a model for it, checked and ready to fit. It is immutable and cheap to copy.
class gev_model {
 public:
  /// Throws std::invalid_argument for too little data, a constant series, an infinite observation,
  /// or covariates that are collinear, missing or of the wrong size.
  template <series_like S>
  explicit gev_model(const S& values, model_options options = {})
      : state_(std::make_shared<const state>(detail::to_vector("gev_model", values),
                                             std::move(options))) {}
  /// The same from values in braces.
  explicit gev_model(std::initializer_list<double> values, model_options options = {})
      : gev_model(std::vector<double>(values), std::move(options)) {}

  /// The options as they were given.
  const model_options& options() const& { return spec().options; }
  /// The same from a temporary, as a copy.
  model_options options() const&& { return spec().options; }
  /// The parameters in order, fixed ones too: location, scale, shape, then dependence.
  const std::vector<std::string>& names() const& { return spec().names; }
  /// The same from a temporary, as a copy.
  std::vector<std::string> names() const&& { return spec().names; }
  /// The place of a parameter in `names`; throws std::invalid_argument if there is none.
  Eigen::Index index_of(std::string_view name) const { return spec().index_of("gev_model", name); }
  /// The name at place i; throws std::invalid_argument if there is none.
  std::string name(whole_number i) const {
    const Eigen::Index place = i.at_least(0, "gev_model", "the parameter's place");
    if (place < std::ssize(names())) return names()[place];
    detail::raise_invalid("gev_model",
                          detail::complaint("the parameter's place", static_cast<double>(place),
                                            "below " + std::to_string(names().size())));
  }
  /// Whether the model has this parameter.
  bool has(std::string_view name) const {
    return std::find(names().begin(), names().end(), name) != names().end();
  }
  /// A name is not a number: a literal 0 would pass for a null pointer.
  void index_of(std::nullptr_t) const = delete;
  /// Likewise.
  void has(std::nullptr_t) const = delete;
  /// The number of parameters that are not fixed.
  Eigen::Index free_parameters() const { return spec().free_count(); }

  /// The number of blocks, missing ones too. It is also the index of the next block.
  Eigen::Index size() const { return std::ssize(spec().y); }
  /// The number of observed blocks.
  Eigen::Index observed() const { return spec().observed; }
  /// The number of missing blocks.
  Eigen::Index missing() const { return size() - observed(); }
  /// -1 for minima and 1 for maxima: the factor between the data and what the parameters describe.
  double sign() const { return options().kind == extremes::minima ? -1 : 1; }
  /// The series that the parameters describe: negated, for minima.
  const std::vector<double>& maxima() const& { return spec().y; }
  /// The same from a temporary, as a copy.
  std::vector<double> maxima() const&& { return spec().y; }
  /// The series as it was given.
  std::vector<double> data() const {
    std::vector<double> values = maxima();
    for (double& value : values) value *= sign();
    return values;
  }
  /// Whether every block has the same margin.
  bool is_stationary() const { return !options().trend && !spec().has_covariates(); }

  /// The same model under a scenario, in which every future block has these covariates. They take
  /// the place of any future rows that the options give. The name "time" holds the trend's t.
  gev_model at(const scenario& values) const {
    gev_model copy = *this;
    for (const auto& [covariate, value] : values) {
      spec().check_covariate("at", covariate);
      detail::check_finite("at", covariate.c_str(), value);
      copy.future_[covariate] = value;
    }
    return copy;
  }
  /// The scenario, which is empty unless `at` gave one.
  scenario future_covariates() const { return future_; }

  /// For the library's own use: the same options and scenario for another series.
  gev_model with_series(const std::vector<double>& values) const {
    gev_model other(values, options());
    other.future_ = future_;
    return other;
  }
  /// For the library's own use: covariate j of a predictor at block t; NaN where it is not known.
  double covariate(const detail::design& d, Eigen::Index t, Eigen::Index j) const {
    if (t >= size() && !future_.empty()) {
      if (const auto chosen = future_.find(d.covariate_name(j)); chosen != future_.end())
        return chosen->second;
    }
    return d.covariate(t, j);
  }
  /// For the library's own use.
  const detail::specification& spec() const { return state_->spec; }
  /// For the library's own use.
  const detail::standard_form& form() const { return state_->form; }

 private:
  struct state {
    detail::specification spec;
    detail::standard_form form;

    state(std::vector<double> values, model_options options)
        : spec(std::move(values), std::move(options)), form(spec) {}
  };

  std::shared_ptr<const state> state_;
  scenario future_;
};

namespace detail {

/// Whether every covariate of block t is known.
inline bool has_covariates_at(const gev_model& model, Eigen::Index t) {
  for (const design& d : model.spec().designs) {
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      if (!is_finite(model.covariate(d, t, j))) return false;
    }
  }
  return true;
}

/// The sum of a predictor's slope terms at block t.
inline double slope_terms(const gev_model& model, const design& d,
                          const Eigen::VectorXd& parameters, Eigen::Index t) {
  double sum = 0;
  for (Eigen::Index j = 0; j < d.slopes(); ++j) {
    const double x = model.covariate(d, t, j);
    if (!is_finite(x)) {
      raise_invalid("fitted_model", "block " + std::to_string(t) + " needs " + d.describe(j) +
                                        ": give its value in that row of the covariates" +
                                        (t < model.size() ? "" : ", or with `at`"));
    }
    sum += parameters[d.slope(j)] * x;
  }
  return sum;
}

inline void check_parameters(
    const char* function, const gev_model& model,
    const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters) {
  if (parameters.size() != std::ssize(model.names())) {
    raise_invalid(function, "there are " + std::to_string(parameters.size()) +
                                " parameters, but the model has " +
                                std::to_string(model.names().size()));
  }
  for (Eigen::Index i = 0; i < parameters.size(); ++i) {
    model.spec().check_parameter(function, i, parameters[i]);
  }
}

}  // namespace detail
}  // namespace gevchain
