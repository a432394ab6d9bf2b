// Whether the margin changes with time in a way that a model lacks: by a trend, a step, or a
// changing spread. The findings `trend` and `change` rest on these tests.
//
// Each is a likelihood-ratio test between fits of independent blocks, with the model's own
// covariates. Such fits take microseconds, and they allow for censoring. Dependence inflates their
// statistics, so each is divided by the factor by which an autoregression with the residuals'
// correlation inflates the variance of a mean. The limits were set by simulation, for 1% or 2% of
// false alarms each.
#pragma once

#include <gevchain/mle/detail/search_result.hpp>
#include <gevchain/model/checks.hpp>
#include <gevchain/model/detail/record_findings.hpp>

namespace gevchain::detail {

/// A fit of independent blocks that converged.
struct trial_fit {
  fitted_model fit;
  double log_likelihood;
  residual_scores scores;

  /// The residuals' correlation at lag 1, within the range in which it can correct a test.
  double correlation() const { return std::clamp(scores.correlation(1), 0.0, 0.95); }
  /// Whether the residuals are free of slow swings and of cycles.
  bool is_white() const {
    return scores.long_range_p_value(true) > 0.01 && scores.short_range_p_value(0) > 0.001;
  }
};

/// Returns nothing if the series cannot carry the options, or the search finds no maximum.
inline std::optional<trial_fit> try_fit(const gev_model& model, model_options options) {
  try {
    const gev_model variant = with_options(model, std::move(options));
    const candidate found = search_orders(variant).back();
    const std::optional<Eigen::VectorXd> estimate = estimate_of(variant, found);
    if (!estimate) return {};
    const fitted_model fit(variant, *estimate);
    return trial_fit{fit, found.top.value, residual_scores(residuals(fit))};
  } catch (const std::logic_error&) {
    return {};  // as when the model has the time among its covariates already
  }
}

/// The likelihood-ratio statistic, or minus infinity without the richer fit.
inline double gain_of(const std::optional<trial_fit>& richer, const trial_fit& simpler) {
  return richer ? 2 * (richer->log_likelihood - simpler.log_likelihood) : -inf;
}

/// How much a correlation r at lag 1 inflates the variance of a mean, or of a slope.
inline double variance_inflation(double r) { return (1 + r) / (1 - r); }

/// A model's margins for independent blocks without a trend. The three parameters of the GEV are
/// set free, as the misfit of a wrong fixed value would pass for a change.
inline model_options steady_options(const gev_model& model) {
  model_options options = model.options();
  for (int k = 0; k < options.dependence.order(); ++k)
    options.fixed.erase(options.dependence.name(k));
  for (const char* name : {"mu0", "mu1", "sigma", "xi"}) options.fixed.erase(name);
  options.dependence = {};
  options.trend = false;
  options.gaps = gap_rule::restart;
  return options;
}

/// Adds a covariate, with a name that no user's has.
inline void add_covariate(covariates& to, const std::vector<double>& values) {
  const Eigen::Index columns = to.values.cols();
  covariate_matrix wider(values.size(), columns + 1);
  for (Eigen::Index t = 0; t < wider.rows(); ++t) {
    for (Eigen::Index j = 0; j < columns; ++j) wider(t, j) = to.values(t, j);
    wider(t, columns) = values[to_size(t)];
  }
  for (auto j = std::ssize(to.names); j < columns; ++j)
    to.names.push_back(concatenated({"x", std::to_string(j + 1)}));
  to.names.push_back(concatenated({"(trial ", std::to_string(columns), ")"}));
  to.values = std::move(wider);
}

/// The block at which the ranks of some values most differ before and from then on, as in the test
/// of Pettitt (1979) but with each split's own variance. Each side has at least five values.
inline Eigen::Index change_point(const std::vector<double>& values) {
  std::vector<double> sorted = without_missing(values);
  std::sort(sorted.begin(), sorted.end());
  const auto n = static_cast<double>(sorted.size());
  const double least = std::max(5.0, n / 20);
  double before = 0;
  double sum = 0;  // of the centred ranks so far
  double greatest = -1;
  Eigen::Index best = 0;
  for (std::size_t t = 0; t < values.size(); ++t) {
    if (is_nan(values[t])) continue;
    const bool may_split = before >= least && n - before >= least;
    if (may_split && sum * sum > greatest * before * (n - before)) {
      greatest = sum * sum / (before * (n - before));
      best = static_cast<Eigen::Index>(t);
    }
    const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), values[t]);
    sum += static_cast<double>((first - sorted.begin()) + (end - sorted.begin())) / 2 - n / 2;
    ++before;
  }
  return best;
}

/// The level moves at once, and perhaps the spread with it.
struct step_change {
  Eigen::Index block;    // the first after the step
  double median_before;  // on the data's scale
  double median_after;
};

struct spread_change {
  Eigen::Index block;  // where it shows most
  double factor;       // by which the scale is multiplied over the record
  bool follows_level;  // whether growth describes it
};

struct omitted_trend {
  bool rises;            // on the data's own scale
  bool explains_memory;  // whether the residuals are white once it is fitted
};

class change_tests {
 public:
  /// Prepares the tests of a model without a threshold. They find nothing in a short record, or in
  /// one that is mostly censored. A censored history is left out, as it would say nothing.
  explicit change_tests(const gev_model& model) : model_(model), steady_(steady_options(model)) {
    std::vector<censored_block> blocks = model.blocks();
    const std::vector<bool> is_historic = historic_blocks(spec_of(model).series);
    for (std::size_t t = 0; t < blocks.size(); ++t) {
      if (is_historic[t]) blocks[t] = {};
    }
    const auto bounded =
        std::count_if(blocks.begin(), blocks.end(), std::mem_fn(&censored_block::is_bounded));
    count_ = std::ssize(blocks) - std::count(blocks.begin(), blocks.end(), censored_block());
    if (bounded < least_blocks || 2 * bounded < count_) return;
    try {
      model_ = with_maxima(with_options(model, steady_), known_series::of("findings", blocks));
    } catch (const std::invalid_argument&) {
      return;  // the gauged blocks alone cannot carry the covariates
    }
    span_ = observed_span(spec_of(model_).series);
    without_trend_ = try_fit(model_, steady_);
    with_trend_ = try_fit(model_, with_time(&model_options::location));
    baseline_ = with_trend_ ? with_trend_ : without_trend_;
    if (!baseline_) return;
    model_options spreading = with_trend_ ? with_time(&model_options::location) : steady_;
    add_covariate(spreading.scale, times());
    with_spread_ = try_fit(model_, std::move(spreading));
    if (may_grow()) with_growth_ = try_fit(model_, with_time(&model_options::growth));
  }

  /// Tests a step in the location and the scale against a trend. It must also beat every smooth
  /// change, and leave no memory, or a curved trend and a cycle would pass for steps.
  std::optional<step_change> step() const {
    if (!baseline_) return {};
    const bool adjusts = spec_of(model_).has_covariates() && without_trend_;
    const Eigen::Index block = change_point(adjusts ? gumbel_residuals(without_trend_->fit)
                                                    : spec_of(model_).series.with_stand_ins());
    const std::optional<trial_fit> stepped = fit_step(block);
    if (!stepped || !stepped->is_white()) return {};
    const double r = (baseline_->correlation() + stepped->correlation()) / 2;
    const double gain = gain_of(stepped, *baseline_);
    if (!(gain / variance_inflation(r) > 13)) return {};
    const double smooth_gain =
        std::max({gain_of(with_spread_, *baseline_), gain_of(with_growth_, *baseline_),
                  gain_of(fit_parabola(), *baseline_)});
    if (!(gain - smooth_gain > 4)) return {};
    // In a very long record, a step that is too small to matter would be found too.
    const gev_distribution<> before = stepped->fit.margin(last_observed_before(block));
    const gev_distribution<> after = stepped->fit.margin(block);
    if (std::abs(median(after) - median(before)) < before.scale() / 2) return {};
    return step_change{block, model_.to_data_scale(median(before)),
                       model_.to_data_scale(median(after))};
  }

  /// Tests a trend in the log of the scale. Growth is tested too, against a trend in the location.
  /// Those two have as many parameters as each other, which makes that test the more powerful.
  std::optional<spread_change> spread() const {
    if (!baseline_) return {};
    // The squares of an autoregression have the square of its correlation.
    const double r = baseline_->correlation();
    const double inflation = variance_inflation(r * r);
    const double free_gain = gain_of(with_spread_, *baseline_) / inflation;
    const double growth_gain = gain_of(with_growth_, *baseline_) / inflation;
    if (with_growth_ && growth_gain > 3 && free_gain - growth_gain < 5)
      return spread_of(with_growth_->fit, spec_of(with_growth_->fit.model()).designs[of_growth]);
    if (with_spread_ && free_gain > 9)
      return spread_of(with_spread_->fit, spec_of(with_spread_->fit.model()).designs[of_scale]);
    return {};
  }

  /// Tests a linear trend in the location against none.
  std::optional<omitted_trend> trend() const {
    if (!with_trend_ || !without_trend_) return {};
    // The residuals of a regression understate their correlation, by about this much.
    const double seen = with_trend_->correlation();
    const double r = seen + (2 + 4 * seen) / static_cast<double>(count_);
    // Blocks that persist for long wander, and any stretch of them looks like a trend.
    if (r > 0.8) return {};
    if (!(gain_of(with_trend_, *without_trend_) / variance_inflation(r) > 7)) return {};
    const fitted_model& fit = with_trend_->fit;
    const double slope = last_slope(fit, spec_of(fit.model()).designs[of_location]);
    const double rise = slope * growth_at(fit.model(), fit.parameters(), span_.last);
    if (std::abs(rise) < fit.margin(span_.last).scale() / 2) return {};
    return omitted_trend{model_.sign() * rise > 0, with_trend_->is_white()};
  }

 private:
  /// The time of each block, from -1/2 at the first that is observed to 1/2 at the last.
  std::vector<double> times() const {
    std::vector<double> all(to_size(model_.size()));
    for (Eigen::Index t = 0; t < model_.size(); ++t)
      all[to_size(t)] =
          static_cast<double>(t - span_.first) / static_cast<double>(span_.size() - 1) - 0.5;
    return all;
  }

  model_options with_time(covariates model_options::*predictor) const {
    model_options options = steady_;
    add_covariate(options.*predictor, times());
    return options;
  }

  bool may_grow() const {
    return with_trend_ && sign_of_values(model_) != 0 && !steady_.logarithmic &&
           steady_.growth.values.cols() == 0 && steady_.scale.values.cols() == 0;
  }

  std::optional<trial_fit> fit_step(Eigen::Index block) const {
    std::vector<double> is_after(to_size(model_.size()));
    std::fill(is_after.begin() + block, is_after.end(), 1.0);
    model_options options = steady_;
    add_covariate(options.location, is_after);
    add_covariate(options.scale, is_after);
    return try_fit(model_, std::move(options));
  }

  std::optional<trial_fit> fit_parabola() const {
    std::vector<double> squares = times();
    for (double& time : squares) time *= time;
    model_options options = with_trend_ ? with_time(&model_options::location) : steady_;
    add_covariate(options.location, squares);
    return try_fit(model_, std::move(options));
  }

  Eigen::Index last_observed_before(Eigen::Index block) const {
    Eigen::Index t = block - 1;
    while (spec_of(model_).series.is_missing(t)) --t;
    return t;
  }

  /// The coefficient of the covariate that was added last to a design.
  static double last_slope(const fitted_model& fit, const design& d) {
    return fit.parameters()[d.slope(d.slopes() - 1)];
  }

  /// Describes the change of a fit whose design d has the time. One of under a third is let pass.
  std::optional<spread_change> spread_of(const fitted_model& fit, const design& d) const {
    const double log_factor = last_slope(fit, d);
    if (std::abs(log_factor) < 0.3 || !baseline_) return {};
    std::vector<double> distances = residuals(baseline_->fit);
    for (double& u : distances) u = std::abs(u - 0.5);
    return spread_change{change_point(distances), std::exp(log_factor), !d.has_intercept};
  }

  gev_model model_;  // of the gauged blocks
  model_options steady_;
  Eigen::Index count_ = 0;  // of the gauged blocks that are observed
  block_span span_;
  std::optional<trial_fit> without_trend_;
  std::optional<trial_fit> with_trend_;
  std::optional<trial_fit> baseline_;  // the second of those, or failing that the first
  std::optional<trial_fit> with_spread_;
  std::optional<trial_fit> with_growth_;
};

}  // namespace gevchain::detail
