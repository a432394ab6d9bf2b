// What --compare asks for.
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <string>

#include "format.hpp"

namespace common {

/// Two values of a covariate, such as the climates of 1900 and of today.
struct comparison {
  std::string covariate;
  std::array<double, 2> values;
};

/// Warns of a value that lies over twice the covariate's range outside it, as one in other units
/// does. Otherwise it is empty. `observed` has the covariate in the blocks of the series.
inline std::string extrapolation_warning(const comparison& asked,
                                         std::span<const double> observed) {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  for (const double x : observed) {
    least = std::fmin(least, x);
    most = std::fmax(most, x);
  }
  for (const double value : asked.values) {
    if (std::fmax(least - value, value - most) <= 2 * (most - least)) continue;
    return "--compare asks for " + asked.covariate + " = " + significant(value) +
           ", but in the series it runs only from " + significant(least, 4) + " to " +
           significant(most, 4) + ": check its units, as the results are extrapolated far";
  }
  return "";
}

}  // namespace common
