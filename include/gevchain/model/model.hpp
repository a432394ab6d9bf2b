// A series together with the model to fit to it.
#pragma once

#include <gevchain/model/detail/index_table.hpp>
#include <gevchain/model/detail/standard_form.hpp>

#include <memory>

namespace gevchain {

/// Values of covariates by name, as in `{{"gmst", 2.0}}`.
using scenario = std::map<std::string, double>;

/// A series and a model for it, checked and ready to fit. It is immutable and cheap to copy.
class gev_model {
 public:
  /// Checks a series and a model for it, and keeps a copy of both.
  /// @param values The series on its own scale, also for minima. It holds numbers, of which NaN
  ///   marks a missing block, or `censored_block`s.
  /// @param options The structure of the model, such as `m4()`.
  /// @throws std::invalid_argument if there is too little data, the series is constant or holds an
  ///   infinity, covariates are collinear, missing or of the wrong size, a fixed parameter is not
  ///   in the model, or a chain of order 2 meets exact gaps or censored blocks. A threshold goes
  ///   with none of those three, and needs days on both sides of it. Growth needs values on one
  ///   side of zero.
  /// @throws std::domain_error if a fixed value is outside its range, `first_time` or the threshold
  ///   is not finite, or `days_per_year` is not positive.
  template <any_series S>
  explicit gev_model(const S& values, model_options options = {})
      : state_(std::make_shared<const state>(detail::known_series::of("gev_model", values),
                                             std::move(options))) {
    spec().check_one_sign();  // only here, as a simulated series may cross zero
  }
  /// Makes a model from values in braces, with the checks of the constructor from a series.
  explicit gev_model(std::initializer_list<double> values, model_options options = {})
      : gev_model(std::vector<double>(values), std::move(options)) {}

  /// Returns the options as they were given.
  const model_options& options() const& { return spec().options; }
  /// @private A temporary returns a copy, so that no reference dangles.
  model_options options() const&& { return spec().options; }
  /// Returns the names of the parameters, including fixed ones. Those of the location come first,
  /// then those of the scale, the shape, the growth and the dependence.
  const std::vector<std::string>& names() const& { return spec().names; }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<std::string> names() const&& { return spec().names; }
  /// Returns the place of the parameter `name` in `names()`.
  /// @throws std::invalid_argument if there is no such parameter.
  Eigen::Index index_of(std::string_view name) const { return spec().index_of("gev_model", name); }
  /// Returns the name of the parameter at place `i`, from 0.
  /// @throws std::invalid_argument if there is no such place.
  std::string name(whole_number i) const {
    const Eigen::Index place = i.at_least(0, "gev_model", "the parameter's place");
    if (place < std::ssize(names())) return spec().names[place];
    detail::raise_invalid("gev_model",
                          detail::complaint("the parameter's place", static_cast<double>(place),
                                            "below " + std::to_string(names().size())));
  }
  /// Returns whether the model has this parameter.
  bool has(std::string_view name) const {
    return std::find(names().begin(), names().end(), name) != names().end();
  }
  /// @private For the library's own use: this refuses a literal 0, which would pass for a null
  /// pointer.
  void index_of(std::nullptr_t) const = delete;
  /// @private For the library's own use: this refuses a literal 0 too.
  void has(std::nullptr_t) const = delete;
  /// Returns the number of parameters that are not fixed.
  Eigen::Index free_parameters() const { return spec().free_count(); }

  /// Returns the number of blocks, including missing ones. It is also the index of the next block.
  Eigen::Index size() const { return std::ssize(spec().series); }
  /// Returns the number of observed blocks, including censored ones.
  Eigen::Index observed() const { return spec().observed; }
  /// Returns the number of censored blocks.
  Eigen::Index censored() const { return spec().censored; }
  /// Returns the number of days beyond the threshold, which is 0 for a model without one.
  Eigen::Index exceedances() const { return spec().tail.exceedances; }
  /// Returns the number of missing blocks.
  Eigen::Index missing() const { return size() - observed(); }
  /// Returns -1 for minima and 1 for maxima. The parameters describe the data times this factor.
  double sign() const { return options().kind == extremes::minima ? -1 : 1; }
  /// Returns the series that the parameters describe, which stays negated for minima. A censored
  /// block is NaN here, so prefer `blocks` where there may be one.
  const std::vector<double>& maxima() const& { return spec().series.values; }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<double> maxima() const&& { return spec().series.values; }
  /// Returns what is known of each block. Like `maxima`, it stays negated for minima. A day
  /// that is not beyond a threshold is censored there.
  std::vector<censored_block> blocks() const {
    std::vector<censored_block> all(spec().series.size());
    for (std::size_t t = 0; t < all.size(); ++t) all[t] = spec().series[t];
    return all;
  }
  /// Returns the series as it was given, with NaN for a censored block.
  std::vector<double> data() const {
    std::vector<double> values = maxima();
    for (double& value : values) value *= sign();
    return values;
  }
  /// Returns whether every block has the same margin.
  bool is_stationary() const { return !options().trend && !spec().has_covariates(); }

  /// Returns this model under a scenario, in which every future block has the given covariates.
  /// They take the place of any future rows that the options give.
  /// @param values The covariates by name. The name "time" holds the trend's t.
  /// @throws std::invalid_argument if the model has no covariate of a given name.
  /// @throws std::domain_error if a value is not finite.
  gev_model at(const scenario& values) const {
    gev_model copy = *this;
    for (const auto& [covariate, value] : values) {
      spec().check_covariate("at", covariate);
      detail::check_finite("at", covariate.c_str(), value);
      copy.future_[covariate] = value;
    }
    return copy;
  }
  /// Returns the scenario, which is empty unless `at` gave one.
  scenario future_covariates() const { return future_; }

  /// @private For the library's own use: this model with another series, negated for minima.
  gev_model with_maxima(detail::known_series series) const {
    gev_model other = *this;
    other.state_ =
        std::make_shared<const state>(std::move(series).times(sign()), options(), state_->indices);
    return other;
  }
  /// @private For the library's own use: this model's series with other options, and no scenario.
  gev_model with_options(model_options chosen) const {
    gev_model other = *this;
    other.state_ = std::make_shared<const state>(detail::known_series(spec().series).times(sign()),
                                                 std::move(chosen));
    other.future_.clear();
    return other;
  }
  /// @private For the library's own use: a level of `maxima`, on the data's own scale. One that is
  /// short of a threshold is given as the threshold, unless the model is extrapolated.
  double level_of(double maximum) const {
    return sign() * (holds_levels_ ? std::max(maximum, spec().series.threshold) : maximum);
  }
  /// @private For the library's own use: the same for a level that is on the data's scale already.
  double held(double level) const { return level_of(sign() * level); }
  /// @private For the library's own use: see `fitted_model::extrapolated`.
  gev_model extrapolated() const {
    gev_model copy = *this;
    copy.holds_levels_ = false;
    return copy;
  }
  /// @private For the library's own use: the log of a threshold chain's extremal index at the place
  /// l of the Gumbel scale, where `d` is of this model's family.
  double log_index(const any_dependence& d, double l) const {
    return state_->indices->log_index(d, options().days_per_year, l);
  }
  /// @private For the library's own use: covariate j of a predictor at block t; NaN where it is not
  /// known.
  double covariate(const detail::design& d, Eigen::Index t, Eigen::Index j) const {
    if (t >= size() && !future_.empty()) {
      if (const auto chosen = future_.find(d.covariate_name(j)); chosen != future_.end())
        return chosen->second;
    }
    return d.covariate(t, j);
  }
  /// @private For the library's own use.
  const detail::specification& spec() const { return state_->spec; }
  /// @private For the library's own use.
  const detail::standard_form& form() const { return state_->form; }

 private:
  struct state {
    detail::specification spec;
    detail::standard_form form;
    std::shared_ptr<detail::index_table> indices;  // null without a threshold

    state(detail::known_series series, model_options options,
          std::shared_ptr<detail::index_table> table = {})
        : spec(std::move(series), std::move(options)), form(spec), indices(std::move(table)) {
      if (spec.options.threshold && !indices) indices = std::make_shared<detail::index_table>();
    }
  };

  std::shared_ptr<const state> state_;
  scenario future_;
  bool holds_levels_ = true;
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
      raise_invalid("fitted_model", {"block ", std::to_string(t), " needs ", d.describe(j),
                                     ": give its value in that row of the covariates",
                                     t < model.size() ? "" : ", or with `at`"});
    }
    sum += parameters[d.slope(j)] * x;
  }
  return sum;
}

inline void check_parameters(
    const char* function, const gev_model& model,
    const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters) {
  if (parameters.size() != std::ssize(model.names())) {
    raise_invalid(function,
                  {"there are ", std::to_string(parameters.size()),
                   " parameters, but the model has ", std::to_string(model.names().size())});
  }
  for (Eigen::Index i = 0; i < parameters.size(); ++i) {
    model.spec().check_parameter(function, i, parameters[i]);
  }
}

}  // namespace detail
}  // namespace gevchain
