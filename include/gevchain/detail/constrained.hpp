// From an unbounded coordinate to a bounded parameter, and back.
#pragma once

#include <gevchain/detail/scalar.hpp>

#include <cmath>

namespace gevchain::detail {

/// A bounded value as a function of an unbounded one.
struct constrained {
  double value;
  double slope = 1;

  constrained(double z, double lower, double upper) : value(z) {
    if (lower > -inf && upper < inf) {
      const double odds = std::exp(-std::abs(z));
      const double tail = odds / (1 + odds);
      value = z < 0 ? lower + (upper - lower) * tail : upper - (upper - lower) * tail;
      slope = (upper - lower) * tail * (1 - tail);
    } else if (lower > -inf) {
      slope = std::exp(z);
      value = lower + slope;
    }
  }

  static double inverse(double value, double lower, double upper) {
    if (lower == -inf) return value;
    return std::log(upper < inf ? (value - lower) / (upper - value) : value - lower);
  }
};

}  // namespace gevchain::detail
