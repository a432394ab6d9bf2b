// What changes between two values of a covariate.
#pragma once

#include <gevchain/model/quantities.hpp>

namespace common {

inline double level_shift(const gevchain::fitted_model& m, double period,
                          const gevchain::scenario& from, const gevchain::scenario& to) {
  return m.at(to).return_level(period) - m.at(from).return_level(period);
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
      return level_shift(m, std::clamp(m.at(to).return_period(level), 1 + 1e-12, 1e12), from, to);
    };
  }

  std::array<gevchain::quantity, 2> chance;
  std::array<gevchain::quantity, 2> bound;
  /// The shift of the level that is as rare as this one is in the second scenario.
  gevchain::quantity intensity;
};

}  // namespace common
