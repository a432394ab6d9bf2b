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

/// Returns the quantity `fitted_model::chi`.
inline quantity chi() {
  return [](const fitted_model& m) { return m.chi(); };
}

/// Returns the quantity `fitted_model::extremal_index`.
inline quantity extremal_index() {
  return [](const fitted_model& m) { return m.extremal_index(); };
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
inline quantity return_level(double period) {
  return [period](const fitted_model& m) { return m.return_level(period); };
}

/// Returns the quantity `fitted_model::return_level` at the block with index t.
inline quantity return_level(double period, whole_number t) {
  return [period, t](const fitted_model& m) { return m.return_level(period, t); };
}

/// Returns the quantity `fitted_model::return_period`.
inline quantity return_period(double level) {
  return [level](const fitted_model& m) { return m.return_period(level); };
}

/// Returns the quantity `q` under a scenario, in which future blocks have the covariates in
/// `values`.
inline quantity at(scenario values, quantity q) {
  return detail::quantity_at{std::move(values), std::move(q)};
}

}  // namespace quantities
}  // namespace gevchain
