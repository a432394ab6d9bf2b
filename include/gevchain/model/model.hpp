// A series together with the model to fit to it.
#pragma once

#include <gevchain/detail/access.hpp>
#include <gevchain/model/detail/model_state.hpp>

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
  ///   side of zero. Logarithms need positive values, and go with neither growth nor a threshold.
  /// @throws std::domain_error if a fixed value is outside its range, `first_time` or the threshold
  ///   is not finite, or `days_per_year` is not positive.
  template <any_series S>
  explicit gev_model(const S& values, model_options options = {})
      : state_(detail::initial_state(detail::known_series::of("gev_model", values),
                                     std::move(options))) {}
  /// Makes a model from values in braces, with the checks of the constructor from a series.
  explicit gev_model(std::initializer_list<double> values, model_options options = {})
      : gev_model(std::vector<double>(values), std::move(options)) {}

  /// Returns the options as they were given.
  const model_options& options() const& { return spec().options; }
  /// Returns the names of the parameters, including fixed ones. Those of the location come first,
  /// then those of the scale, the shape, the growth and the dependence.
  const std::vector<std::string>& names() const& { return spec().names; }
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
  /// Returns -1 for minima and 1 for maxima. The parameters describe the data, or their logarithms,
  /// times this factor.
  double sign() const { return options().kind == extremes::minima ? -1 : 1; }
  /// Converts `level` from the data's own scale to the one that the parameters describe. That takes
  /// its logarithm if the model does, and then negates it for minima.
  double to_model_scale(double level) const { return spec().scale.to_maxima(level); }
  /// Converts `value` back, such as a quantile of a `fitted_model::margin`.
  double to_data_scale(double value) const { return spec().scale.to_data(value); }
  /// Returns the series that the parameters describe, as `to_model_scale` gives it. A censored
  /// block is NaN here, so prefer `blocks` where there may be one.
  const std::vector<double>& maxima() const& { return spec().series.values; }
  /// Returns what is known of each block. Like `maxima`, it is on the model's scale. A day
  /// that is not beyond a threshold is censored there.
  std::vector<censored_block> blocks() const {
    std::vector<censored_block> all(spec().series.size());
    for (std::size_t t = 0; t < all.size(); ++t) all[t] = spec().series[t];
    return all;
  }
  /// Returns the series as it was given, with NaN for a censored block.
  std::vector<double> data() const {
    if (state_.given_values) return *state_.given_values;
    std::vector<double> values = maxima();
    for (double& value : values) value = to_data_scale(value);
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
      copy.state_.future[covariate] = value;
    }
    return copy;
  }
  /// Returns the scenario, which is empty unless `at` gave one.
  scenario future_covariates() const { return state_.future; }

  // A temporary returns copies, so that no reference dangles.
  model_options options() const&& { return spec().options; }             ///< @private
  std::vector<std::string> names() const&& { return spec().names; }      ///< @private
  std::vector<double> maxima() const&& { return spec().series.values; }  ///< @private

 private:
  friend struct detail::access;

  // These refuse a literal 0, which would pass for a null pointer.
  void index_of(std::nullptr_t) const = delete;  // NOLINT(modernize-use-equals-delete)
  void has(std::nullptr_t) const = delete;       // NOLINT(modernize-use-equals-delete)

  const detail::specification& spec() const { return state_.prepared->spec; }

  detail::model_state state_;
};

}  // namespace gevchain
