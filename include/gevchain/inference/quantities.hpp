// Functions of the parameters, for which there are intervals and posterior draws.
#pragma once

#include <gevchain/inference/fitted_model.hpp>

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

/// `fitted_model::chi`.
inline quantity chi() {
  return [](const fitted_model& m) { return m.chi(); };
}

/// `fitted_model::next_quantile`.
inline quantity next_quantile(double p = 0.95) {
  return [p](const fitted_model& m) { return m.next_quantile(p); };
}

/// `fitted_model::return_level` at the next block.
inline quantity return_level(double period) {
  return [period](const fitted_model& m) { return m.return_level(period); };
}

/// `fitted_model::return_level` at the block with index t.
inline quantity return_level(double period, Eigen::Index t) {
  return [period, t](const fitted_model& m) { return m.return_level(period, t); };
}

}  // namespace quantities
}  // namespace gevchain
