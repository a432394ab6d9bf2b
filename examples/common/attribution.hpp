// What changes between two values of a covariate.
#pragma once

#include <gevchain/model/quantities.hpp>

namespace common {

/// How a return level changes. Neither level is held at a threshold, which would shrink the change.
inline double level_shift(const gevchain::fitted_model& m, double period,
                          const gevchain::scenario& from, const gevchain::scenario& to) {
  const gevchain::fitted_model free = m.extrapolated();
  return free.at(to).return_level(period) - free.at(from).return_level(period);
}

/// The levels that are as rare in each of two scenarios as `level` is in the second.
inline std::array<double, 2> equally_rare_levels(const gevchain::fitted_model& m, double level,
                                                 const gevchain::scenario& from,
                                                 const gevchain::scenario& to) {
  const gevchain::gev_model& model = m.model();
  const auto before = m.at(from).margin(model.size());
  const auto after = m.at(to).margin(model.size());
  const double value = model.to_model_scale(level);
  // With one shape, growth or logarithms scale the level alike on either side of an endpoint.
  const bool multiplies = model.options().growth.values.cols() > 0 || model.options().logarithmic;
  if (multiplies && before.shape() == after.shape()) {
    const double z = (value - after.location()) / after.scale();
    return {model.to_data_scale(before.location() + z * before.scale()), level};
  }
  // Equally rare levels share a place on the Gumbel scale. One beyond an endpoint has none, so the
  // place with a chance of 1e-12 of being passed, or of not being passed, stands in.
  const double tail = std::log(1e12);
  const double l = std::clamp(to_gumbel(after, value), -std::log(tail), tail);
  return {model.to_data_scale(from_gumbel(before, l)), model.to_data_scale(from_gumbel(after, l))};
}

/// One level's chance in either scenario, and the bound that may make that 0.
struct compared_quantities {
  compared_quantities(double level, const gevchain::scenario& from, const gevchain::scenario& to) {
    using gevchain::fitted_model;
    for (std::size_t k = 0; k < 2; ++k) {
      chance.at(k) = gevchain::quantities::at(k == 0 ? from : to, [level](const fitted_model& m) {
        return 1 / m.return_period(level);
      });
      bound.at(k) = gevchain::quantities::at(k == 0 ? from : to, gevchain::quantities::endpoint());
    }
    intensity = [=](const fitted_model& m) {
      const auto [before, after] = equally_rare_levels(m, level, from, to);
      return after - before;
    };
    intensity_percent = [=](const fitted_model& m) {
      const auto [before, after] = equally_rare_levels(m, level, from, to);
      return 100 * (after / before - 1);
    };
  }

  std::array<gevchain::quantity, 2> chance;
  std::array<gevchain::quantity, 2> bound;
  /// The shift of the level that is as rare as this one is in the second scenario.
  gevchain::quantity intensity;
  gevchain::quantity intensity_percent;
};

}  // namespace common
