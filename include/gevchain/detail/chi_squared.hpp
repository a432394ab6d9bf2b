// The upper tail of the chi-squared law, for p-values. For whole degrees of freedom it is a finite
// sum (Abramowitz and Stegun, 1964, section 26.4), which saves the compile time of the incomplete
// gamma function.
#pragma once

#include <cmath>
#include <numbers>

namespace gevchain::detail {

/// Returns the chance that chi-squared exceeds x > 0. The sum starts from the tail for 0 or 1
/// degrees of freedom, and each term adds two more.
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
