// Functions of the parameters, for which there are intervals and posterior draws.
#pragma once

#include <gevchain/model/fitted_model.hpp>

#include <functional>

namespace gevchain {

/// Any number computed from a model's parameters. A lambda of your own serves as well as these.
using quantity = std::function<double(const fitted_model&)>;

namespace detail {

/// This has a name so that a profile can learn the scenario, under which it must survey the region.
struct quantity_at {
  scenario values;
  quantity q;

  double operator()(const fitted_model& m) const { return q(m.at(values)); }
};

/// This has a name so that an interval can say which block it is for.
struct level_at {
  double period;
  std::optional<whole_number> block;  // the next, if there is none

  double operator()(const fitted_model& m) const {
    return m.return_level(period, block.value_or(m.model().size()));
  }
};

/// This has a name so that `when_of` can look into it.
struct quantity_extrapolated {
  quantity q;

  double operator()(const fitted_model& m) const {
    return m.model().options().threshold ? q(m.extrapolated()) : q(m);
  }
};

/// The block that a return level is for, in words. An index is always shown beside its time,
/// because it is easily mistaken for a year or for a percentage.
inline std::string when_of(const quantity& q, const gev_model& model) {
  if (const auto* under = q.target<quantity_at>())
    return when_of(under->q, model.at(under->values));
  if (const auto* free = q.target<quantity_extrapolated>()) return when_of(free->q, model);
  const auto* level = q.target<level_at>();
  if (level == nullptr || (!level->block && !model.options().trend)) return {};
  const Eigen::Index t =
      level->block.value_or(model.size()).at_least(0, "return_level", "the block's index");
  const double time = model.options().trend
                          ? covariate_at(model, spec_of(model).designs[of_location], t, 0)
                          : model.options().first_time + static_cast<double>(t);
  return "time " + to_text(time, 12) +
         (level->block ? ", the block with index " + std::to_string(t) : "");
}

}  // namespace detail

/// The usual quantities. Each has the arguments of the member of `fitted_model` that it names, and
/// throws what that throws when it is evaluated.
namespace quantities {

/// Returns the quantity that is the parameter called `name`.
inline quantity parameter(std::string name) {
  return [name = std::move(name)](const fitted_model& m) { return m[name]; };
}

/// Returns the quantity that is the parameter at place `i` in the model's names.
template <std::integral Position>
quantity parameter(Position i) {
  return [i](const fitted_model& m) { return m[i]; };
}

/// Returns the quantity 100 (exp(g change) - 1), for the growth g of the covariate called `name`.
/// It is the percentage by which every level changes when that covariate does by `change`, unless
/// the covariate has other effects too. In a `logarithmic` model, g is the covariate's slope in the
/// location, with the data's own sign, and the name "time" gives that of the trend.
inline quantity growth_percent(const std::string& name, double change = 1) {
  const std::string slope = name == "time" ? "mu1" : "mu_" + name;
  return [growth = "growth_" + name, slope, change](const fitted_model& m) {
    const double g = m.model().options().logarithmic ? m.model().sign() * m[slope] : m[growth];
    return 100 * std::expm1(g * change);
  };
}

/// Returns the quantity that is mu1 with the data's own sign, so that rising minima have a positive
/// one. In a `logarithmic` model it is the trend of the logarithms. Growth multiplies it, as at the
/// next block, or at the last if the next one's covariates are not known.
inline quantity trend() {
  return [](const fitted_model& m) {
    const gev_model& model = m.model();
    const double slope = model.sign() * m["mu1"];
    if (model.options().growth.values.cols() == 0) return slope;
    return slope * detail::growth_at(model, m.parameters(), detail::present_block(model));
  };
}

/// Returns the quantity `fitted_model::chi`.
inline quantity chi() {
  return [](const fitted_model& m) { return m.chi(); };
}

/// Returns the quantity `fitted_model::extremal_index`.
inline quantity extremal_index() {
  return [](const fitted_model& m) { return m.extremal_index(); };
}

/// Returns the quantity `fitted_model::period_index`.
inline quantity period_index(double period) {
  return [period](const fitted_model& m) { return m.period_index(period); };
}

/// Returns the quantity `fitted_model::threshold_index`.
inline quantity threshold_index() {
  return [](const fitted_model& m) { return m.threshold_index(); };
}

/// Returns the quantity `fitted_model::rate` at the next day.
inline quantity rate() {
  return [](const fitted_model& m) { return m.rate(); };
}

/// Returns the quantity `fitted_model::scale_at_threshold` at the next day.
inline quantity scale_at_threshold() {
  return [](const fitted_model& m) { return m.scale_at_threshold(); };
}

/// Returns the quantity `fitted_model::next_quantile`.
inline quantity next_quantile(double p = 0.95) {
  return [p](const fitted_model& m) { return m.next_quantile(p); };
}

/// Returns the quantity `fitted_model::exceedance_probability`.
inline quantity exceedance_probability(double level, whole_number k = 1) {
  return [level, k](const fitted_model& m) { return m.exceedance_probability(level, k); };
}

/// Returns the quantity `fitted_model::forecast_quantile`.
inline quantity forecast_quantile(whole_number k, double p = 0.95) {
  return [k, p](const fitted_model& m) { return m.forecast_quantile(k, p); };
}

/// Returns the quantity `fitted_model::design_level`.
inline quantity design_level(double risk, whole_number blocks) {
  return [risk, blocks](const fitted_model& m) { return m.design_level(risk, blocks); };
}

/// Returns the quantity `fitted_model::endpoint`.
inline quantity endpoint() {
  return [](const fitted_model& m) { return m.endpoint(); };
}

/// Returns the quantity `fitted_model::return_level` at the next block.
inline quantity return_level(double period) { return detail::level_at{period, std::nullopt}; }

/// Returns the quantity `fitted_model::return_level` at the block with index t, from 0. To name a
/// time instead, use `at`.
inline quantity return_level(double period, whole_number t) { return detail::level_at{period, t}; }

/// Returns the quantity `fitted_model::return_period`.
inline quantity return_period(double level) {
  return [level](const fitted_model& m) { return m.return_period(level); };
}

/// Returns the quantity `q` under a scenario, in which future blocks have the covariates in
/// `values`.
inline quantity at(scenario values, quantity q) {
  return detail::quantity_at{std::move(values), std::move(q)};
}

/// Returns the quantity `q` with levels that are not held at a threshold, as
/// `fitted_model::extrapolated` gives them.
inline quantity extrapolated(quantity q) {
  if (const auto* under = q.target<detail::quantity_at>())
    return at(under->values, extrapolated(under->q));
  return detail::quantity_extrapolated{std::move(q)};
}

}  // namespace quantities
}  // namespace gevchain
