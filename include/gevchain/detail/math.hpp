// Elementary functions for every scalar type, with derivatives that stay right near zero.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/scalar.hpp>

#include <bit>
#include <cmath>

namespace gevchain::detail {

/// Converts what a function gave for a T. A class with no such function of its own may have reached
/// the one for double by a conversion, and so lost its derivatives.
template <class T, class Result>
GEVCHAIN_INLINE plain_t<T> checked_result(const Result& result) {
  static_assert(!std::is_class_v<T> || std::is_class_v<Result>,
                "gevchain needs exp, log and sqrt for this scalar type, in its own namespace");
  static_assert(std::convertible_to<Result, plain_t<T>>,
                "gevchain does not know this expression template: specialise "
                "gevchain::scalar_traits for it, with the plain_type that it evaluates to");
  return result;
}

}  // namespace gevchain::detail

/// Elementary functions that take any `real_scalar`. Use them to write a dependence family. An
/// infinite argument or result has no derivatives, so that it cannot turn a gradient into NaN.
namespace gevchain::math {

/// Returns e to the power `x`.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> exp(const T& x) {
  using std::exp;
  if constexpr (detail::autodiff<T>) {
    const auto value = math::exp(detail::primal(x));
    if (!detail::is_finite(x) || !detail::is_finite(value)) return detail::plain_t<T>(value);
  }
  return detail::checked_result<T>(exp(x));
}

/// Returns the natural logarithm.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> log(const T& x) {
  using std::log;
  if constexpr (detail::autodiff<T>) {
    const auto at = detail::primal(x);
    if (at == 0 || !detail::is_finite(at)) return detail::plain_t<T>(math::log(at));
  }
  return detail::checked_result<T>(log(x));
}

/// Returns the square root.
template <class T>
detail::plain_t<T> sqrt(const T& x) {
  using std::sqrt;
  return detail::checked_result<T>(sqrt(x));
}

/// Returns the absolute value.
template <class T>
detail::plain_t<T> abs(const T& x) {
  if constexpr (detail::autodiff<T>) {
    if (detail::primal(x) > 0) return x;
    return detail::primal_t<T>(0) - x;  // unlike -x, this makes +0 of either zero
  } else {
    using std::abs;
    return abs(x);
  }
}

/// Returns log(1 + x), and is accurate near 0.
template <class T>
GEVCHAIN_INLINE detail::plain_t<T> log1p(const T& x) {
  if constexpr (detail::autodiff<T>) {
    const auto at = detail::primal(x);
    const auto value = math::log1p(at);
    if (!detail::is_finite(value)) return detail::plain_t<T>(value);
    // The first term is log(1), there only to carry the derivatives.
    const decltype(at) one = 1;
    return math::log((x - at) / decltype(at)(one + at) + one) + value;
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

/// x < 0, as the condition of `select`: a bool for a scalar, and a mask for vector registers.
template <class V>
GEVCHAIN_INLINE auto is_negative(const V& x) {
  if constexpr (real_scalar<V>) {
    return primal(x) < 0;
  } else {
    return x < 0.0;
  }
}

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
  if constexpr (!autodiff<T>) {
    return 0;
  } else if constexpr (requires { traits_of<T>::order; }) {
    return traits_of<T>::order + derivative_order<value_t<T>>();
  } else {
    constexpr int generous = 7;  // too low a guess would give wrong derivatives
    return generous + derivative_order<value_t<T>>();
  }
}

/// The Newton steps that give a root found in plain arithmetic its derivatives. Each doubles the
/// number of Taylor coefficients that are right.
template <real_scalar T>
inline constexpr int derivative_steps =
    std::bit_width(static_cast<unsigned>(derivative_order<T>()));

}  // namespace gevchain::detail
