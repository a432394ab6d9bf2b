// The tail of the chi-squared law, without the compile time of the incomplete gamma function.
#pragma once

#include <cmath>
#include <numbers>

namespace gevchain::detail {

/// The chance that chi-squared exceeds x > 0. For whole degrees of freedom it is a finite sum.
inline double chi_squared_tail(int freedom, double x) {
  const bool odd = freedom % 2 == 1;
  double tail = odd ? std::erfc(std::sqrt(x / 2)) : 0;
  double term = std::exp(-x / 2) * (odd ? std::sqrt(2 * x / std::numbers::pi) : 1);
  for (int k = odd ? 3 : 2; k <= freedom; k += 2) {
    tail += term;
    term *= x / k;
  }
  return tail;
}

}  // namespace gevchain::detail
