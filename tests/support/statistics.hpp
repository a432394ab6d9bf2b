// Small statistical checks for seeded property tests.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace testing {

inline std::mt19937_64 seeded(unsigned seed = 1) { return std::mt19937_64(seed); }

inline double uniform(std::mt19937_64& rng, double lower, double upper) {
  return std::uniform_real_distribution<double>(lower, upper)(rng);
}

// The greater of two numbers, or NaN if either is one. std::max would lose it.
inline double greater_of(double a, double b) { return std::isnan(a) || a > b ? a : b; }

// The share of an Eigen array's or matrix's values that lie below a limit. NaN if any number is.
template <class Values>
double share_below(const Values& x, double limit) {
  if (x.hasNaN() || std::isnan(limit)) return std::nan("");
  return (x.array() < limit).template cast<double>().mean();
}

// sqrt(n) times the Kolmogorov distance from the uniform law. NaN, which passes no check, if the
// sample is empty or holds a NaN.
inline double kolmogorov(std::vector<double> u) {
  if (u.empty() || std::any_of(u.begin(), u.end(), [](double x) { return std::isnan(x); }))
    return std::nan("");
  std::sort(u.begin(), u.end());
  const auto n = static_cast<double>(u.size());
  double distance = 0;
  double rank = 0;
  for (const double value : u) {
    distance = std::max({distance, value - rank / n, (rank + 1) / n - value});
    ++rank;
  }
  return distance * std::sqrt(n);
}

// A uniform sample passes this with probability 1e-4.
inline constexpr double kolmogorov_limit = 2.23;

// Four standard errors of a share of n independent trials.
inline double share_margin(double p, double n) { return 4 * std::sqrt(p * (1 - p) / n); }

// The derivative of f at x, to fourth order in h.
template <class F>
double slope(F f, double x, double h = 1e-4) {
  return (8 * (f(x + h) - f(x - h)) - (f(x + 2 * h) - f(x - 2 * h))) / (12 * h);
}

}  // namespace testing
