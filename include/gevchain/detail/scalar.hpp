// What the library asks of a scalar type. Autodiff and multiprecision types are recognised by their
// shape, so their headers stay out of programs that do not use them.
#pragma once

#include <gevchain/detail/strict_math.hpp>

#include <concepts>
#include <limits>
#include <type_traits>

namespace gevchain {
namespace detail {

template <class T>
concept eigen_autodiff = requires(const T& x) {
  x.value();
  x.derivatives();
};

template <class T>
concept boost_autodiff = requires {
  typename T::root_type;
};

template <class T>
concept autodiff = eigen_autodiff<T> || boost_autodiff<T>;

template <class T>
concept multiprecision_expression = requires {
  typename T::result_type::backend_type;
};

template <class T>
struct plain {
  using type = T;
};
template <std::integral T>
struct plain<T> {
  using type = double;
};
template <multiprecision_expression T>
struct plain<T> {
  using type = typename T::result_type;
};
template <template <class> class AutoDiff, class Derivatives>
requires eigen_autodiff<AutoDiff<Derivatives>>
struct plain<AutoDiff<Derivatives>> {
  using type = AutoDiff<typename std::remove_cvref_t<Derivatives>::PlainObject>;
};

/// The type that stores a T: expression templates are evaluated and integers become double.
template <class T>
using plain_t = typename plain<std::remove_cvref_t<T>>::type;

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
  if constexpr (eigen_autodiff<T>) {
    return primal(x.value());
  } else if constexpr (boost_autodiff<T>) {
    return static_cast<typename T::root_type>(x);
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

/// A built-in number, a Boost.Multiprecision number, or a forward-mode autodiff number.
template <class T>
concept real_scalar =
    std::numeric_limits<detail::plain_t<T>>::is_specialized || detail::autodiff<T>;

}  // namespace gevchain
