// Functions of the parameters, for which there are intervals and posterior draws.
#pragma once

#include <gevchain/model/fitted_model.hpp>

#include <functional>

namespace gevchain {

/// Any number computed from a model's parameters. A lambda of your own serves as well as these.
using quantity = std::function<double(const fitted_model&)>;

/// The usual quantities.
namespace quantities {

/// One parameter.
inline quantity parameter(std::string name) {
  return [name = std::move(name)](const fitted_model& m) { return m[name]; };
}

/// The parameter at this place in the model's names.
template <std::integral Position>
quantity parameter(Position i) {
  return [i](const fitted_model& m) { return m[i]; };
}

/// `fitted_model::chi`.
inline quantity chi() {
  return [](const fitted_model& m) { return m.chi(); };
}

/// `fitted_model::next_quantile`.
inline quantity next_quantile(double p = 0.95) {
  return [p](const fitted_model& m) { return m.next_quantile(p); };
}

/// `fitted_model::exceedance_probability`.
inline quantity exceedance_probability(double level, whole_number k = 1) {
  return [level, k](const fitted_model& m) { return m.exceedance_probability(level, k); };
}

/// `fitted_model::endpoint`.
inline quantity endpoint() {
  return [](const fitted_model& m) { return m.endpoint(); };
}

/// `fitted_model::return_level` at the next block.
inline quantity return_level(double period) {
  return [period](const fitted_model& m) { return m.return_level(period); };
}

/// `fitted_model::return_level` at the block with index t.
inline quantity return_level(double period, whole_number t) {
  return [period, t](const fitted_model& m) { return m.return_level(period, t); };
}

/// Any quantity under a scenario: see `gev_model::at`.
inline quantity at(scenario values, quantity q) {
  return [values = std::move(values), q = std::move(q)](const fitted_model& m) {
    return q(m.at(values));
  };
}

}  // namespace quantities
}  // namespace gevchain
