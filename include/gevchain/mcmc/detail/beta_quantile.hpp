// The central quantiles of the beta distribution, which `mcse_quantile` needs. Boost.Math has them,
// but would add a quarter to the time that the whole library takes to include.
#pragma once

#include <gevchain/detail/root.hpp>

namespace gevchain::detail {

/// Returns the beta cdf at x, divided by x^a (1 - x)^b / B(a, b). That is a hypergeometric series,
/// whose terms are all positive.
inline double beta_series(double a, double b, double x) {
  double sum = 0;
  double term = 1 / a;
  for (int n = 0; term > epsilon<double>() / 2 * sum; ++n) {
    sum += term;
    term *= (a + b + n) / (a + 1 + n) * x;
  }
  return sum;
}

/// Returns the p quantile, for a and b of at least 1 and a quantile within a few standard
/// deviations of the mean. It matches the cdf's odds to those of p, because the divisor of
/// `beta_series` cancels in the odds. The search is over the log odds of x.
inline double beta_quantile(double a, double b, double p) {
  constexpr double tolerance = 1e-12;
  const auto logistic = [](double log_odds) { return 1 / (1 + std::exp(-log_odds)); };
  const auto log_odds_ratio = [&](double log_odds) {
    const double below = beta_series(a, b, logistic(log_odds));
    const double above = beta_series(b, a, logistic(-log_odds));
    return std::log(below / above * (1 - p) / p);
  };
  const double rough_mean = std::log(a / b);
  const double rough_sd = std::sqrt(1 / a + 1 / b);
  return logistic(find_increasing_root(log_odds_ratio, rough_mean, rough_sd, tolerance));
}

}  // namespace gevchain::detail
