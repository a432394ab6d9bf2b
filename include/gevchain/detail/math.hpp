// Elementary functions for every scalar type, with derivatives that stay right near zero.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/scalar.hpp>

#include <bit>
#include <cmath>

/// Elementary functions that take any `real_scalar`. Use them to write a dependence family.
namespace gevchain::math {

/// Returns e to the power `x`.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> exp(const T& x) {
  using std::exp;
  return exp(x);
}

/// Returns the natural logarithm.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> log(const T& x) {
  using std::log;
  return log(x);
}

/// Returns the square root.
template <class T>
detail::plain_t<T> sqrt(const T& x) {
  using std::sqrt;
  return sqrt(x);
}

/// Returns the absolute value.
template <class T>
detail::plain_t<T> abs(const T& x) {
  using std::abs;
  return abs(x);
}

/// Returns log(1 + x), and is accurate near 0.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> log1p(const T& x) {
  if constexpr (detail::autodiff<T>) {
    // The first term is log(1), there only to carry the derivatives.
    const auto at = detail::primal(x);
    return math::log((x - at) / (1 + at) + decltype(at){1}) + math::log1p(at);
  } else {
    using std::log1p;
    return log1p(x);
  }
}

/// Returns exp(x) - 1, and is accurate near 0.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> expm1(const T& x) {
  if constexpr (detail::autodiff<T>) {
    const auto at = detail::primal(x);
    if (math::abs(at) > 1) return math::exp(x) - decltype(at){1};
    return (math::exp(x) - math::exp(at)) + math::expm1(at);
  } else {
    using std::expm1;
    return expm1(x);
  }
}

/// Returns log(1 + exp(x)) without overflow.
template <class T>
detail::plain_t<T> softplus(const T& x) {
  if (detail::primal(x) > 0) return x + math::log1p(math::exp(-x));
  return math::log1p(math::exp(x));
}

/// Returns log(1 - exp(x)) for x <= 0, and is accurate at both ends.
template <class T>
detail::plain_t<T> log1m_exp(const T& x) {
  if (detail::primal(x) > -1) return math::log(-math::expm1(x));
  return math::log1p(-math::exp(x));
}

}  // namespace gevchain::math

namespace gevchain::detail {

/// The conditional operator as a function, which vector registers overload.
template <class T>
T select(bool condition, const T& if_true, const T& if_false) {
  return condition ? if_true : if_false;
}

/// log1p(x) for x in [0, 1], where vector registers have a shorter way.
template <real_scalar T>
plain_t<T> log1p_to_one(const T& x) {
  return math::log1p(x);
}

/// Its inverse.
template <real_scalar T>
plain_t<T> expm1_to_one(const T& x) {
  return math::expm1(x);
}

// Within this radius a quotient's derivatives cancel badly, so autodiff types sum the series.
inline constexpr double series_radius = 0.125;
template <class T>
constexpr int series_terms = (std::numeric_limits<primal_t<T>>::digits / 3) + 8;

/// log1p(u) / u, continued through u = 0.
template <real_scalar T>
T log1p_ratio(const T& u) {
  using P = primal_t<T>;
  if constexpr (autodiff<T>) {
    if (math::abs(primal(u)) < series_radius) {
      T sum = u * P(0);
      for (int k = series_terms<T>; k > 0; --k) sum = T(P(1) / P(k) - u * sum);
      return sum;
    }
  }
  return primal(u) == 0 ? T(1) : T(math::log1p(u) / u);
}

/// expm1(u) / u, continued through u = 0.
template <real_scalar T>
T expm1_ratio(const T& u) {
  using P = primal_t<T>;
  if constexpr (autodiff<T>) {
    if (math::abs(primal(u)) < series_radius) {
      T sum = u * P(0);
      for (int k = series_terms<T>; k > 1; --k) sum = T(P(1) + u * sum / P(k));
      return sum;
    }
  }
  return primal(u) == 0 ? T(1) : T(math::expm1(u) / u);
}

/// The highest derivative that T carries.
template <real_scalar T>
constexpr int derivative_order() {
  if constexpr (eigen_autodiff<T>) {
    return 1 + derivative_order<std::remove_cvref_t<decltype(std::declval<const T&>().value())>>();
  } else if constexpr (boost_autodiff<T>) {
    return T::order_sum;
  } else {
    return 0;
  }
}

/// The Newton steps that give a root found in plain arithmetic its derivatives. Each doubles the
/// number of Taylor coefficients that are right.
template <real_scalar T>
inline constexpr int derivative_steps =
    std::bit_width(static_cast<unsigned>(derivative_order<T>()));

}  // namespace gevchain::detail
