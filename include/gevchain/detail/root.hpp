// Root-finding on Boost.Math's TOMS 748.
#pragma once

#include <gevchain/detail/math.hpp>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>

namespace gevchain::detail {

/// The root of f between two points where its signs differ. The tolerance is absolute up to a
/// root of size 1, and relative beyond.
template <class T, std::invocable<T> F>
T find_root(F f, T lower, T upper, T f_lower, T f_upper, T tolerance) {
  std::uintmax_t iterations = 500;
  const auto close = [&](const T& a, const T& b) {
    return math::abs(b - a) <= tolerance * std::max(T(1), math::abs(a));
  };
  const auto [a, b] =
      boost::math::tools::toms748_solve(f, lower, upper, f_lower, f_upper, close, iterations);
  return (a + b) / 2;
}

template <class T, std::invocable<T> F>
T find_root(F f, T lower, T upper, T tolerance) {
  return find_root<T>(f, lower, upper, f(lower), f(upper), tolerance);
}

/// The root of an increasing function, bracketed by ever longer steps from a guess.
template <class T, std::invocable<T> F>
T find_increasing_root(F f, T guess, T step, T tolerance) {
  T value = f(guess);
  if (value > 0) step = -step;
  for (; is_finite(step) && value != 0; step *= 2) {
    const T next = guess + step;
    T next_value = f(next);
    if (is_nan(next_value)) return next_value;
    if (step > 0 && next_value >= 0)
      return find_root<T>(f, guess, next, value, next_value, tolerance);
    if (step < 0 && next_value <= 0)
      return find_root<T>(f, next, guess, next_value, value, tolerance);
    guess = next;
    value = next_value;
  }
  return value == 0 ? guess : step;
}

/// The l at which a log cdf on the Gumbel scale is log_p. Through -log(-log p) such a function is
/// close to a line in both tails.
template <class T, std::invocable<T> F>
T invert_log_cdf(F log_cdf, const T& log_p, const T& guess, const T& tolerance = 4 * epsilon<T>()) {
  const auto excess = [&, wanted = math::log(-log_p)](const T& l) -> T {
    const T bound = 1e6;  // the solver needs finite values
    return std::clamp(T(wanted - math::log(math::abs(log_cdf(l)))), T(-bound), bound);
  };
  return find_increasing_root<T>(excess, guess, T(0.5), tolerance);
}

}  // namespace gevchain::detail
