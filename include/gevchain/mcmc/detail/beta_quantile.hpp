// The beta law's central quantiles. Boost.Math's would add a quarter to the time that the whole
// library takes to include.
#pragma once

#include <gevchain/detail/root.hpp>

namespace gevchain::detail {

/// The beta cdf at x, over x^a (1 - x)^b / B(a, b). It is a series of positive terms.
inline double beta_series(double a, double b, double x) {
  double sum = 0;
  double term = 1 / a;
  for (int n = 0; term > epsilon<double>() / 2 * sum; ++n) {
    sum += term;
    term *= (a + b + n) / (a + 1 + n) * x;
  }
  return sum;
}

/// For a and b of at least 1, and a p within a few standard deviations. The search is on the log
/// odds, in which the factor above cancels.
inline double beta_quantile(double a, double b, double p) {
  const auto share = [](double log_odds) { return 1 / (1 + std::exp(-log_odds)); };
  const auto excess = [&](double log_odds) {
    return std::log(beta_series(a, b, share(log_odds)) / beta_series(b, a, share(-log_odds)) *
                    (1 - p) / p);
  };
  return share(find_increasing_root(excess, std::log(a / b), std::sqrt(1 / a + 1 / b), 1e-12));
}

}  // namespace gevchain::detail
