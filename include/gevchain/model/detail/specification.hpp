// A model as the user states it: the series, the options, and the parameters that follow from them.
// `gev_model` makes one, and its constructor is where a model that cannot be fitted is refused.
#pragma once

#include <gevchain/chain/detail/threshold/layout.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/design.hpp>

namespace gevchain::detail {

/// A model's series, options and parameter names. It points into itself, so it does not move.
struct specification {
  model_options options;
  data_scale scale;
  known_series series;            // of `maxima`, as the parameters describe them
  threshold_layout tail;          // empty without a threshold
  std::array<design, 4> designs;  // in the order of `predictor_index`
  signed_vector<std::string> names;
  signed_vector<double> fixed;        // the value of each parameter, and NaN for a free one
  Eigen::Index first_dependence = 0;  // the place of the first parameter that is not the margins'
  Eigen::Index censored;              // the number of censored blocks
  Eigen::Index observed;              // and of all that are not missing

  specification(known_series maxima, model_options chosen)
      : options(std::move(chosen)),
        scale(scale_of(options)),
        series(std::move(maxima)),
        censored(series.censored()),
        observed(censored + series.exact()) {
    series.threshold = -inf;
    check_finite("gev_model", "first_time", options.first_time);
    name_parameters();
    for (const auto& [covariate, origin] : options.origins) check_origin(covariate, origin);
    fix_parameters();
    check_enough("the number of observed blocks", observed);
    if (censored == observed && series.are_all_alike())
      raise_invalid("gev_model",
                    "every block is censored alike, so the series says nothing of its spread");
    if (options.threshold) add_threshold();
    check_dependence();
  }
  specification(const specification&) = delete;
  specification& operator=(const specification&) = delete;
  specification(specification&&) = delete;
  specification& operator=(specification&&) = delete;
  ~specification() = default;

  bool is_free(Eigen::Index i) const { return is_nan(fixed[i]); }
  Eigen::Index free_count() const { return std::ssize(fixed) - std::ssize(options.fixed); }
  // The places of the three intercepts.
  Eigen::Index mu0() const { return designs[of_location].first; }
  Eigen::Index sigma() const { return designs[of_scale].first; }
  Eigen::Index xi() const { return designs[of_shape].first; }

  /// Whether parameter i multiplies the time or a covariate.
  bool is_slope(Eigen::Index i) const {
    return i < first_dependence && i != mu0() && i != sigma() && i != xi();
  }

  /// Whether there are covariates beside the trend.
  bool has_covariates() const {
    return std::any_of(designs.begin(), designs.end(),
                       [](const design& d) { return d.extra->values.cols() > 0; });
  }

  /// Whether the last block is integrated out, so that no one value of it decides the next.
  bool ends_hidden() const {
    const censored_block last = series[series.size() - 1];
    return last.is_censored() || (last.is_missing() && options.gaps == gap_rule::exact);
  }

  /// What the data's own scale adds to the log-likelihood at block t.
  double log_jacobian(std::size_t t) const {
    return is_nan(series.values[t]) ? 0 : scale.log_jacobian(series.values[t]);
  }

  /// The sum of that over the series.
  double log_jacobian() const {
    if (!scale.takes_logs) return 0;
    double sum = 0;
    for (std::size_t t = 0; t < series.size(); ++t) sum += log_jacobian(t);
    return sum;
  }

  /// Growth is about the data's zero, which values on both sides of it show to be arbitrary.
  void check_one_sign() const {
    if (designs[of_growth].slopes() == 0) return;
    const std::vector<double> y = without_missing(series.with_stand_ins());
    const auto [least, most] = std::minmax_element(y.begin(), y.end());
    if (*least >= 0 || *most <= 0) return;
    raise_invalid(
        "gev_model",
        {"growth multiplies the values, so they must lie on one side of zero, but there are both ",
         to_text(scale.to_data(*least)), " and ", to_text(scale.to_data(*most)),
         ": leave out a stray value, or for values such as temperatures, let the covariate ",
         "shift the location"});
  }

  /// The threshold, negated for minima.
  double require_threshold(const char* function) const {
    if (!options.threshold) raise_invalid(function, "the model has no threshold");
    return series.threshold;
  }

  /// Refuses a level, negated for minima, of which a threshold model says nothing.
  void check_modelled(const char* function, double level) const {
    if (!(level < series.threshold)) return;
    raise_domain(function, "level", scale.to_data(level),
                 "at or beyond the threshold, " + to_text(options.threshold.value_or(0)));
  }

  /// The place of a parameter. Throws std::invalid_argument if there is none of that name.
  Eigen::Index index_of(const char* function, std::string_view name) const {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found != names.end()) return found - names.begin();
    std::string known;
    for (const auto& each : names) append_listed(known, each);
    raise_invalid(function, {"there is no parameter '", name, "'; the model has ", known});
  }

  /// Throws std::invalid_argument unless the model has a covariate of this name.
  void check_covariate(const char* function, const std::string& covariate) const {
    std::string known;
    for (const design& d : designs) {
      for (Eigen::Index j = 0; j < d.slopes(); ++j) {
        if (d.covariate_name(j) == covariate) return;
        append_listed(known, d.describe(j));
      }
    }
    raise_invalid(function, {"there is no covariate '", covariate, "'; the model has ",
                             known.empty() ? "none" : known.c_str()});
  }

  /// Throws std::domain_error unless the value is in the range of parameter i.
  void check_parameter(const char* function, Eigen::Index i, double value) const {
    check_finite(function, names[i].c_str(), value);
    if (i == sigma()) check_positive(function, "sigma", value);
    if (i >= first_dependence) options.dependence.range().check(function, value);
  }

 private:
  void add_name(std::string name) {
    if (std::find(names.begin(), names.end(), name) != names.end()) {
      raise_invalid("gev_model", {"two parameters are named '", name, "'"});
    }
    names.push_back(std::move(name));
  }

  /// Adds a linear predictor, whose slopes are named by a prefix and their covariate.
  void add_design(predictor_index which, const design& d, const char* intercept,
                  const char* prefix) {
    d.check(series);
    designs[which] = d;
    designs[which].set_origins(options.origins);
    if (d.has_intercept) add_name(intercept);
    for (Eigen::Index j = 0; j < d.slopes(); ++j)
      add_name(d.is_time(j) ? "mu1" : concatenated({prefix, d.covariate_name(j)}));
  }

  void name_parameters() {
    names.reserve(6);
    add_design(of_location,
               {.label = "location",
                .trend = options.trend,
                .first_time = options.first_time,
                .extra = &options.location},
               "mu0", "mu_");
    add_design(of_scale, {.label = "scale", .first = std::ssize(names), .extra = &options.scale},
               "sigma", "log_sigma_");
    add_design(of_shape, {.label = "shape", .first = std::ssize(names), .extra = &options.shape},
               "xi", "xi_");
    add_design(of_growth,
               {.label = "growth",
                .first = std::ssize(names) - 1,
                .extra = &options.growth,
                .has_intercept = false},
               "", "growth_");
    first_dependence = std::ssize(names);
    for (int k = 0; k < options.dependence.order(); ++k) add_name(options.dependence.name(k));
  }

  void fix_parameters() {
    fixed.assign(names.size(), not_a_number);
    for (const auto& [name, value] : options.fixed) {
      const Eigen::Index i = index_of("gev_model", name);
      check_parameter("gev_model", i, value);
      fixed[i] = value;
    }
  }

  void check_origin(const std::string& covariate, double origin) const {
    check_covariate("gev_model", covariate);
    check_finite("gev_model", "an origin", origin);
    if (covariate == "time" && options.trend)
      raise_invalid("gev_model", "the origin of the trend's time is set by `first_time`");
  }

  /// There must be more values than free parameters, and at least the three of a rough fit.
  void check_enough(const char* what, Eigen::Index count) const {
    check_at_least("gev_model", what, count, std::max<Eigen::Index>(3, free_count() + 1));
  }

  /// Whether blocks s and t have the same covariates, and so the same margin at any parameters.
  bool share_margin(std::size_t s, std::size_t t) const {
    for (const design& d : designs) {
      for (Eigen::Index j = 0; j < d.slopes(); ++j) {
        if (d.covariate(static_cast<Eigen::Index>(s), j) !=
            d.covariate(static_cast<Eigen::Index>(t), j))
          return false;
      }
    }
    return true;
  }

  void add_threshold() {
    const char* const function = "gev_model";
    const double level = options.threshold.value_or(0);
    check_finite(function, "threshold", level);
    check_positive(function, "days_per_year", options.days_per_year);
    require_threshold_family(function, options.dependence);
    if (censored > 0) raise_invalid(function, "a threshold is not offered with censored blocks");
    if (options.gaps == gap_rule::exact)
      raise_invalid(function, "a threshold is not offered with exact gaps: let the chain restart");
    series.threshold = scale.to_maxima(level);
    const bool stationary = !options.trend && !has_covariates();
    tail = threshold_layout(series.values, series.threshold, [&](std::size_t s, std::size_t t) {
      return stationary || share_margin(s, t);
    });
    check_enough("the number of days beyond the threshold", tail.exceedances);
    if (tail.exceedances == observed)
      raise_invalid(function, {"every day is beyond the threshold, ", to_text(level)});
  }

  /// Refuses what order 2 cannot do, and a dependence parameter that no consecutive blocks inform,
  /// which would come back arbitrary.
  void check_dependence() const {
    const int order = options.dependence.order();
    if (options.gaps == gap_rule::exact && order > 1) {
      raise_invalid("gev_model", "exact gaps are not offered at order 2: let the chain restart");
    }
    if (censored > 0 && order > 1)
      raise_invalid("gev_model", "censored blocks are not offered at order 2");
    if (order == 0 || options.gaps == gap_rule::exact) return;
    int consecutive = 0;
    for (std::size_t t = 0; t < series.size(); ++t) {
      consecutive = series.is_missing(t) ? 0 : consecutive + 1;
      if (consecutive > order) return;
    }
    raise_invalid("gev_model", {"a chain of order ", std::to_string(order), " needs ",
                                std::to_string(order + 1), " consecutive observed blocks"});
  }
};

/// Refuses what does not go with logarithms. It comes before the values are looked at, as no change
/// to those would mend it.
inline void check_logarithmic(const model_options& options) {
  if (!options.logarithmic) return;
  if (options.growth.values.cols() > 0) {
    raise_invalid(
        "gev_model",
        "growth has no meaning for logarithms: give its covariate to the `location`, which "
        "then multiplies every level alike");
  }
  if (options.threshold) {
    raise_invalid("gev_model",
                  "a threshold is not offered with logarithms: fit the values themselves, or the "
                  "logarithms of block extrema");
  }
}

}  // namespace gevchain::detail
