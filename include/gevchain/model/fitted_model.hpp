// A model with values for its parameters: an estimate, a posterior draw, or your own.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/chain/forecast.hpp>
#include <gevchain/chain/threshold.hpp>
#include <gevchain/model/detail/recording.hpp>
#include <gevchain/model/model.hpp>

namespace gevchain {

/// A model at given parameters. **For minima, the parameters, `margin`, `chain` and `next_block`
/// describe the negated series. Levels, quantiles and simulated series are on the data's own
/// scale.** For a fit that did not converge, whatever needs the parameters throws
/// std::domain_error. With a threshold, a block is a day, and a level short of the threshold is
/// given as the threshold itself, because the model says no more than that. Take sums, differences
/// and means of levels from `extrapolated()`.
class fitted_model {
  /// The margins of a model that outlives them.
  struct margins_view {
    const fitted_model* model;
    gev_distribution<> operator()(std::size_t t) const { return model->margin(t); }
  };

  markov_gev<margins_view, any_dependence> view() const { return {{this}, dependence()}; }

 public:
  /// Gives a model values for its parameters.
  /// @param model The model and its series.
  /// @param parameters The values, in the order of `model.names()`.
  /// @throws std::invalid_argument if their number is wrong.
  /// @throws std::domain_error if one is outside its range.
  fitted_model(gev_model model, Eigen::VectorXd parameters)
      : model_(std::move(model)),
        parameters_(std::move(parameters)),
        likelihood_(&fitted_model::log_likelihood) {
    detail::check_parameters("fitted_model", model_, parameters_);
  }

  /// Returns the model and its series.
  const gev_model& model() const& { return model_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  gev_model model() const&& { return model_; }
  /// Returns all the parameters, including fixed ones.
  const Eigen::VectorXd& parameters() const& { return parameters_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  Eigen::VectorXd parameters() const&& { return parameters_; }
  /// Returns the parameter called `name`.
  /// @throws std::invalid_argument if there is no such parameter.
  double operator[](std::string_view name) const { return parameters_[model_.index_of(name)]; }
  /// Returns the parameter at place `i` in `model().names()`.
  /// @throws std::invalid_argument if there is no such place.
  template <std::integral Position>
  double operator[](Position i) const {
    return (*this)[model_.name(i)];
  }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  fitted_model at(const scenario& values) const {
    fitted_model copy = *this;
    copy.adopt(values);
    return copy;
  }

  /// Returns a copy whose levels are not held at the threshold, but follow the fitted tail past it.
  fitted_model extrapolated() const {
    fitted_model copy = *this;
    copy.model_ = model_.extrapolated();
    return copy;
  }

  /// Returns the distribution of one block, whatever came before it. It stays negated for minima.
  /// @param block The index of the block, from 0. It may lie in the future.
  /// @throws std::invalid_argument if it is negative or not whole, or its covariates are not known.
  gev_distribution<> margin(whole_number block) const {
    require_parameters();
    const Eigen::Index t = block.at_least(0, "fitted_model::margin", "the block's index");
    const auto& [location, scale, shape, growth] = model_.spec().designs;
    const auto terms = [&](const detail::design& d) {
      return detail::slope_terms(model_, d, parameters_, t);
    };
    const double stretch = scale.slopes() > 0 ? std::exp(terms(scale)) : 1;
    const double factor = growth.slopes() > 0 ? std::exp(terms(growth)) : 1;
    return {(parameters_[location.first] + terms(location)) * factor,
            parameters_[scale.first] * stretch * factor, parameters_[shape.first] + terms(shape)};
  }

  /// Returns the dependence at these parameters.
  any_dependence dependence() const {
    require_parameters();
    any_dependence d = model_.options().dependence;
    for (int k = 0; k < d.order(); ++k)
      d = d.with(k, parameters_[model_.spec().first_dependence + k]);
    return d;
  }

  /// Returns the `markov_gev` that this model amounts to, with its own copy of the parameters. It
  /// stays negated for minima, so pass it `model().maxima()` or `model().blocks()` as the series.
  auto chain() const {
    return markov_gev{[copy = *this](std::size_t t) { return copy.margin(t); }, dependence()};
  }

  /// Returns the lag-1 chi that the dependence implies.
  double chi() const { return dependence().chi(); }

  /// Returns the chain's `gevchain::extremal_index`, which is a limit at ever higher levels.
  /// @throws std::invalid_argument if the chain is of second order.
  double extremal_index() const { return gevchain::extremal_index(dependence()); }

  /// Returns the extremal index at the return level of a period, as `gevchain::period_index` does.
  /// @throws std::invalid_argument if the model has no threshold, or its dependence is too strong.
  /// @throws std::domain_error if `period` is not above 1.
  double period_index(double period) const {
    model_.spec().require_threshold("period_index");
    detail::check(period > 1, "period_index", "period", period, "above 1");
    return std::exp(model_.log_index(dependence(), period_level(period)));
  }

  /// Returns the extremal index at the level that as many days pass as pass the threshold in the
  /// series. It is about one over the mean size of their clusters.
  /// @throws std::invalid_argument if the model has no threshold, or its dependence is too strong.
  double threshold_index() const {
    model_.spec().require_threshold("threshold_index");
    return std::exp(model_.log_index(dependence(), model_.form().threshold_level(model_.spec())));
  }

  /// Returns the chance that the day with index `t` is beyond the threshold.
  /// @throws std::invalid_argument if the model has no threshold, or as `margin` does.
  double rate(whole_number t) const {
    return cdf(complement(margin(t), model_.spec().require_threshold("rate")));
  }
  /// Returns `rate` at the next day.
  double rate() const { return rate(model_.size()); }

  /// Returns the generalised Pareto scale of the excesses at the day with index `t`, which is
  /// sigma + xi (u - mu). It is 0 if the threshold u lies beyond that day's endpoint.
  /// @throws std::invalid_argument if the model has no threshold, or as `margin` does.
  double scale_at_threshold(whole_number t) const {
    const double threshold = model_.spec().require_threshold("scale_at_threshold");
    const gev_distribution<> g = margin(t);
    return std::max(0.0, g.scale() + g.shape() * (threshold - g.location()));
  }
  /// Returns `scale_at_threshold` at the next day.
  double scale_at_threshold() const { return scale_at_threshold(model_.size()); }

  /// Returns the log-likelihood of the series at these parameters.
  double log_likelihood() const {
    if (model_.options().threshold)
      return threshold_log_likelihood(view(), series().values, series().threshold);
    const gap_rule rule = model_.options().gaps;
    return model_.censored() > 0 ? gevchain::log_likelihood(view(), series().bounds, rule)
                                 : gevchain::log_likelihood(view(), series().values, rule);
  }

  /// Returns the log density of each block given those before it, and 0 for a missing block. For a
  /// censored block it is the log probability of its interval.
  std::vector<double> log_likelihood_terms() const { return terms_within(detail::full_tolerance); }

  /// @private For the library's own use: the same, with blocks integrated out to a tolerance.
  std::vector<double> terms_within(double tolerance) const {
    if (model_.options().threshold)
      return threshold_log_likelihood_terms(view(), series().values, series().threshold);
    const gap_rule rule = model_.options().gaps;
    return model_.censored() > 0 ? detail::terms_within(view(), series().bounds, rule, tolerance)
                                 : detail::terms_within(view(), series().values, rule, tolerance);
  }

  /// Returns the distribution of the block k steps after the series, given all that is known of the
  /// series. It stays negated for minima.
  /// @throws std::invalid_argument as `forecast_quantile` does.
  forecast_distribution<any_dependence> forecast(whole_number k = 1) const {
    return detail::forecast_after(view(), series(), series().size(), k.at_least(1, "forecast", "k"),
                                  model_.options().gaps);
  }

  /// Returns the distribution of the next block given the series. It stays negated for minima.
  /// @throws std::invalid_argument if the series ends in an exact gap or a censored block, for
  ///   which `forecast` serves, or the covariates of the next block are not known.
  auto next_block() const {
    if (needs_filter()) {
      detail::raise_invalid("next_block",
                            "the series ends in a gap that is integrated out, or in a censored "
                            "block: use `forecast`");
    }
    return conditional_on(view(), model_.maxima());
  }

  /// Returns the level that the next block stays within, given the series.
  /// @param p The chance of that. For minima, the next block falls below the level with chance
  ///   1 - p.
  /// @throws std::domain_error if `p` is not in [0, 1].
  /// @throws std::invalid_argument if the covariates of the next block are not known.
  double next_quantile(double p = 0.95) const {
    detail::check_probability("next_quantile", "p", p);
    return needs_filter() ? forecast_quantile(1, p) : model_.level_of(quantile(next_block(), p));
  }

  /// Returns the level that a later block stays within, given the series.
  /// @param k The number of blocks ahead; 1 is the next block.
  /// @param p The chance, as for `next_quantile`.
  /// @throws std::domain_error if `p` is not in [0, 1].
  /// @throws std::invalid_argument if `k` is not a whole number from 1, the covariates of a block
  ///   are not known, or the dependence is too strong for the grid.
  double forecast_quantile(whole_number k, double p = 0.95) const {
    return model_.level_of(quantile(forecast(k), p));
  }

  /// Returns the chance that at least one of the next k blocks passes a level.
  /// @param level The level, which maxima pass by rising above it and minima by falling below it.
  /// @param k The number of blocks.
  /// @throws std::domain_error if `level` is NaN, or short of a threshold.
  /// @throws std::invalid_argument if `k` is not a whole number from 1, the covariates of a block
  ///   are not known, or the dependence is too strong for the grid.
  double exceedance_probability(double level, whole_number k) const {
    model_.spec().check_modelled("exceedance_probability", model_.sign() * level);
    return passing_chance(model_.sign() * level, k);
  }

  /// Returns the level that is passed at least once in the coming blocks with a given chance.
  /// @param risk That chance.
  /// @param blocks The number of blocks.
  /// @throws std::domain_error if `risk` is not in (0, 1).
  /// @throws std::invalid_argument as `exceedance_probability` does.
  double design_level(double risk, whole_number blocks) const {
    detail::check_open_probability("design_level", "risk", risk);
    const Eigen::Index k = blocks.at_least(1, "design_level", "k");
    const gev_distribution<> last = margin(model_.size() + k - 1);
    const double guess = quantile(complement(last, risk / static_cast<double>(k)));
    const auto level = [&](double s) { return guess + last.scale() * s; };
    // On the Gumbel scale the chance is close to a line in the level, so few steps find the root.
    const auto log_cdf = [&](double s) { return std::log1p(-passing_chance(level(s), k)); };
    return model_.level_of(level(detail::invert_log_cdf(log_cdf, std::log1p(-risk), 0.0, 1e-11)));
  }

  /// Returns the level that a block passes with the chance 1 / period, whatever came before it.
  /// With a threshold, it is the level that is passed in a year with that chance, if every day of
  /// the year has this day's margin. That is the chain's exact chance, and so allows for clusters.
  /// @param period The return period, in blocks, or in years with a threshold.
  /// @param t The index of the block, from 0. It is not a time: for that, use `at({{"time", t}})`.
  /// @throws std::domain_error if `period` is not above 1.
  /// @throws std::invalid_argument as `margin` does.
  double return_level(double period, whole_number t) const {
    detail::check(period > 1, "return_level", "period", period, "above 1");
    const gev_distribution<> g = margin(t);
    return model_.level_of(model_.options().threshold ? from_gumbel(g, period_level(period))
                                                      : quantile(complement(g, 1 / period)));
  }

  /// Returns `return_level` at the next block.
  double return_level(double period) const { return return_level(period, model_.size()); }

  /// Returns the period whose `return_level` at the next block is `level`. It is infinite for a
  /// level beyond the endpoint.
  /// @throws std::domain_error if `level` is NaN, or short of a threshold.
  double return_period(double level) const {
    model_.spec().check_modelled("return_period", model_.sign() * level);
    return 1 / period_chance(margin(model_.size()), model_.sign() * level);
  }

  /// @private For the library's own use: the chance that a block with the margin g passes a level,
  /// negated for minima, or with a threshold that a year of such days does.
  double period_chance(const gev_distribution<>& g, double maximum) const {
    if (!model_.options().threshold) return cdf(complement(g, maximum));
    const double l = to_gumbel(g, maximum);
    return -std::expm1(-model_.options().days_per_year *
                       std::exp(model_.log_index(dependence(), l) - l));
  }

  /// Returns the level that the next block cannot pass. It is infinite unless the shape is
  /// negative.
  double endpoint() const { return model_.sign() * support(margin(model_.size())).second; }

  /// Returns a new series like the model's own, with the same blocks missing, drawn with `rng`.
  /// None of its blocks is censored.
  template <std::uniform_random_bit_generator Generator>
  std::vector<double> simulate(Generator& rng) const {
    const markov_gev on_gumbel_scale{gev_distribution{0, 1, 0}, dependence()};
    std::vector<double> path = gevchain::simulate(on_gumbel_scale, model_.size(), rng);
    for (std::size_t t = 0; t < path.size(); ++t) {
      path[t] = series().is_missing(t) ? detail::not_a_number
                                       : model_.level_of(margin(t).value_of(path[t]));
    }
    return path;
  }

  /// @private For the library's own use: a new series as it would have been recorded, negated for
  /// minima.
  template <std::uniform_random_bit_generator Generator>
  detail::known_series replicate(Generator& rng) const {
    return detail::recorded_like(series(),
                                 detail::known_series{simulate(rng)}.times(model_.sign()).values);
  }

  /// Moves to other parameters without allocating, for loops over draws.
  /// @param parameters The values, in the order of `model().names()`.
  /// @throws std::invalid_argument if their number is wrong.
  /// @throws std::domain_error if one is outside its range.
  void assign(const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters) {
    detail::check_parameters("fitted_model::assign", model_, parameters);
    parameters_ = parameters;
    likelihood_ = &fitted_model::log_likelihood;
  }

 protected:
  /// @private For a search that may have found nothing. The parameters are then NaN.
  fitted_model(const std::optional<Eigen::VectorXd>& parameters, gev_model model, double maximum)
      : model_(std::move(model)),
        parameters_(parameters.value_or(
            Eigen::VectorXd::Constant(std::ssize(model_.names()), detail::not_a_number))),
        maximum_(maximum) {}

  /// @private The search's maximum, unless parameters were given. Going through a pointer spares a
  /// program that only fits from compiling the likelihood a second time.
  double known_log_likelihood() const {
    return likelihood_ != nullptr ? (this->*likelihood_)() : maximum_;
  }

  /// @private Moves to a scenario.
  void adopt(const scenario& values) { model_ = model_.at(values); }

 private:
  const detail::known_series& series() const { return model_.spec().series; }

  double passing_chance(double maximum, whole_number k) const {
    return detail::passing_chance(view(), series(), maximum, k, model_.options().gaps);
  }

  /// Where a threshold model's return level lies on the Gumbel scale of a day.
  double period_level(double period) const {
    const auto log_index = [this, d = dependence()](double l) { return model_.log_index(d, l); };
    return detail::period_level(log_index, model_.options().days_per_year, period);
  }

  bool needs_filter() const {
    return model_.options().dependence.order() > 0 && model_.spec().ends_hidden();
  }

  void require_parameters() const {
    if (!detail::is_nan(parameters_[0])) return;
    throw std::domain_error(
        detail::message("fitted_model", "the fit did not converge, so it has no parameters"));
  }

  gev_model model_;
  Eigen::VectorXd parameters_;
  double (fitted_model::*likelihood_)() const = nullptr;
  double maximum_ = 0;
};

/// Returns `fit.log_likelihood()`.
inline double log_likelihood(const fitted_model& fit) { return fit.log_likelihood(); }

namespace detail {

/// Whether every observed block has a shape above -0.5, which the usual theory of fits needs.
inline bool has_regular_shape(const fitted_model& fit) {
  const specification& spec = fit.model().spec();
  const design& shape = spec.designs[shape_part];
  for (Eigen::Index t = 0; t < fit.model().size(); ++t) {
    if (spec.series.is_missing(t)) continue;
    if (!(fit.parameters()[shape.first] + slope_terms(fit.model(), shape, fit.parameters(), t) >
          -0.5))
      return false;
    if (shape.slopes() == 0) break;
  }
  return true;
}

}  // namespace detail

}  // namespace gevchain
