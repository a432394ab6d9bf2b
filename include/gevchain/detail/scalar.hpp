// What the library asks of a scalar type, and how it mixes several.
#pragma once

#include <gevchain/detail/scalar_traits.hpp>
#include <gevchain/detail/strict_math.hpp>

#include <utility>

namespace gevchain {
namespace detail {

template <class T>
struct plain {
  using type = T;
};
template <std::integral T>
struct plain<T> {
  using type = double;
};
template <class T>
requires requires { typename scalar_traits<T>::plain_type; }
struct plain<T> {
  using type = typename scalar_traits<T>::plain_type;
};

/// The type that stores a T: expression templates are evaluated and integers become double.
template <class T>
using plain_t = typename plain<std::remove_cvref_t<T>>::type;

template <class T>
concept has_traits = requires(const T& x) {
  scalar_traits<T>::value(x);
};

/// A vector, a pack of registers or a complex number, which has arithmetic but is no real scalar.
template <class T>
concept has_components = (requires(const T& x) { x.size(); }) || (requires { T::size + 0; }) ||
                         (requires(const T& x) { x.imag(); });

template <class T>
concept has_arithmetic = !has_components<T> && requires(const T& x) {
  x* x;
  x - 1.0;
  T(1.0);
};

/// A class that was plainly meant as a scalar. It passes for one, so that its first use gives the
/// message below, and not a list of every overload that failed.
template <class T>
concept number_class = std::is_class_v<T> &&
    (std::numeric_limits<T>::is_specialized || has_arithmetic<T>);

/// Stands in for the traits that such a class lacks. Nothing tells whether it carries derivatives,
/// and a shortcut at xi = 0 or at independence would silently drop them.
template <class T>
struct unknown_scalar {
  static double value(const T& /*x*/) {
    static_assert(!std::is_class_v<T>,
                  "gevchain does not know this scalar type: specialise gevchain::scalar_traits for "
                  "it, with a static value(x) that returns x without its derivatives");
    return 0;
  }
};

template <class T>
using traits_of = std::conditional_t<has_traits<T>, scalar_traits<T>, unknown_scalar<T>>;

/// What is left of a T without its outermost derivatives.
template <class T>
using value_t = std::remove_cvref_t<decltype(traits_of<T>::value(std::declval<const T&>()))>;

}  // namespace detail

/// A built-in number, a Boost.Multiprecision number, or one that carries derivatives. Any class
/// that `scalar_traits` does not describe is refused where it is first used.
template <class T>
concept real_scalar =
    detail::has_traits<detail::plain_t<T>> || detail::number_class<detail::plain_t<T>>;

namespace detail {

/// A scalar that carries derivatives.
template <class T>
concept autodiff = real_scalar<T> && !std::same_as<value_t<plain_t<T>>, plain_t<T>>;

template <class A, class B>
struct promote_pair : std::conditional<std::is_arithmetic_v<A>, B, A> {};
template <std::floating_point A, std::floating_point B>
struct promote_pair<A, B> : std::common_type<A, B> {};

template <class T, class... Rest>
struct promote : plain<std::remove_cvref_t<T>> {};
template <class A, class B, class... Rest>
struct promote<A, B, Rest...>
    : promote<typename promote_pair<plain_t<A>, plain_t<B>>::type, Rest...> {};

/// The richest of several scalar types.
template <class... T>
using promote_t = typename promote<T...>::type;

/// The result of evaluating a distribution over T at an Argument. As in Boost.Math, a built-in
/// argument takes the distribution's type.
template <class T, class Argument>
using result_t = std::conditional_t<std::is_arithmetic_v<Argument>, T, promote_t<T, Argument>>;

/// A built-in number, or one that becomes a T with no loss of digits or derivatives.
template <class X, class T>
concept widens_to = std::is_arithmetic_v<X> || std::same_as<plain_t<X>, T> ||
    (!std::is_arithmetic_v<T> && std::convertible_to<X, T>);

/// The value of x without its derivatives.
template <class T>
constexpr auto primal(const T& x) {
  if constexpr (autodiff<T>) {
    return primal(traits_of<plain_t<T>>::value(x));
  } else {
    return static_cast<plain_t<T>>(x);
  }
}

template <class T>
using primal_t = decltype(primal(std::declval<T>()));

template <class T>
constexpr T infinity() {
  return T(std::numeric_limits<primal_t<T>>::infinity());
}

template <class T>
constexpr primal_t<T> epsilon() {
  return std::numeric_limits<primal_t<T>>::epsilon();
}

template <class T>
constexpr bool is_finite(const T& x) {
  return primal(x) > -infinity<primal_t<T>>() && primal(x) < infinity<primal_t<T>>();
}

template <class T>
constexpr bool is_nan(const T& x) {
  return !(primal(x) <= infinity<primal_t<T>>());
}

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double inf = std::numeric_limits<double>::infinity();

}  // namespace detail
}  // namespace gevchain
