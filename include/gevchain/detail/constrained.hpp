// The constraining transform from an unbounded coordinate z to a bounded parameter, and its
// inverse. It lets optimisers, samplers and integrals work on the whole line.
#pragma once

#include <gevchain/detail/scalar.hpp>

#include <cmath>

namespace gevchain::detail {

/// A bounded value as a function of z. The function is logistic between two bounds, and exponential
/// above a lower bound. Without a lower bound it is z itself, even if there is an upper one.
struct constrained {
  double value;
  double slope = 1;  // the derivative of the value in z

  constrained(double z, double lower, double upper) : value(z) {
    if (lower > -inf && upper < inf) {
      // Measuring from the nearer bound keeps the digits of a value that is close to it.
      const double odds = std::exp(-std::abs(z));
      const double tail = odds / (1 + odds);
      value = z < 0 ? lower + (upper - lower) * tail : upper - (upper - lower) * tail;
      slope = (upper - lower) * tail * (1 - tail);
    } else if (lower > -inf) {
      slope = std::exp(z);
      value = lower + slope;
    }
  }

  /// Returns the z that gives this value.
  static double inverse(double value, double lower, double upper) {
    if (lower == -inf) return value;
    return std::log(upper < inf ? (value - lower) / (upper - value) : value - lower);
  }
};

}  // namespace gevchain::detail
