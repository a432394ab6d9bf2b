// Roots of functions of one variable, chiefly for quantiles that have no closed form. The solver is
// Boost.Math's TOMS 748 (Alefeld, Potra and Shi, 1995), which needs a bracket but no derivative.
#pragma once

#include <gevchain/detail/math.hpp>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>

namespace gevchain::detail {

/// Returns the root of f between two points, at which its values are given and differ in sign. The
/// tolerance is absolute up to a root of size 1, and relative beyond.
template <class T, std::invocable<T> F>
T find_root(F f, T lower, T upper, T f_lower, T f_upper, T tolerance) {
  std::uintmax_t max_iterations = 500;
  const auto is_narrow = [&](const T& a, const T& b) {
    return math::abs(b - a) <= tolerance * std::max(T(1), math::abs(a));
  };
  const auto [a, b] = boost::math::tools::toms748_solve(f, lower, upper, f_lower, f_upper,
                                                        is_narrow, max_iterations);
  return (a + b) / 2;
}

/// Does the same for a caller that has not yet evaluated f at the two points.
template <class T, std::invocable<T> F>
T find_root(F f, T lower, T upper, T tolerance) {
  return find_root<T>(f, lower, upper, f(lower), f(upper), tolerance);
}

/// Returns the root of an increasing function, which it brackets by ever longer steps from a guess.
/// The result is infinite if the sign never changes, and NaN if a step meets a NaN.
template <class T, std::invocable<T> F>
T find_increasing_root(F f, T guess, T step, T tolerance) {
  T value = f(guess);
  if (value == 0) return guess;
  if (value > 0) step = -step;
  while (is_finite(step)) {
    const T next = guess + step;
    T next_value = f(next);
    if (is_nan(next_value)) return next_value;
    if (step > 0 && next_value >= 0)
      return find_root<T>(f, guess, next, value, next_value, tolerance);
    if (step < 0 && next_value <= 0)
      return find_root<T>(f, next, guess, next_value, value, tolerance);
    guess = next;
    value = next_value;
    step *= 2;
  }
  return step;
}

/// Returns the l at which a log cdf on the Gumbel scale is log_p. It solves for -log(-log p),
/// because that is close to a line in both tails.
template <class T, std::invocable<T> F>
T invert_log_cdf(F log_cdf, const T& log_p, const T& guess, const T& tolerance = 4 * epsilon<T>()) {
  const T wanted = math::log(-log_p);
  const auto excess = [&](const T& l) -> T {
    const T bound = 1e6;  // the solver needs finite values
    const T difference = wanted - math::log(math::abs(log_cdf(l)));
    return std::clamp(difference, T(-bound), bound);
  };
  const T first_step(0.5);
  return find_increasing_root<T>(excess, guess, first_step, tolerance);
}

}  // namespace gevchain::detail
