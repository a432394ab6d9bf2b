// How the library reads the value of a scalar that may carry derivatives. Other libraries' types
// are recognised by their members, so their headers stay out of programs that do not use them.
#pragma once

#include <concepts>
#include <limits>
#include <type_traits>

namespace gevchain {
namespace detail {

/// The traits of the types that work as they are. It is empty for any other.
template <class T>
struct known_scalar {};

template <class T>
concept built_in_number = !std::is_class_v<T> && std::numeric_limits<T>::is_specialized;

template <class T>
concept multiprecision_number = requires {
  typename T::backend_type;
};

template <class T>
requires built_in_number<T> || multiprecision_number<T>
struct known_scalar<T> {
  static constexpr T value(const T& x) { return x; }
};

template <class T>
concept multiprecision_expression = multiprecision_number<typename T::result_type>;

template <multiprecision_expression T>
struct known_scalar<T> {
  using plain_type = typename T::result_type;
};

template <class T>
concept eigen_autodiff = requires(const T& x) {
  typename T::DerType::PlainObject;
  x.value();
  x.derivatives();
};

template <template <class> class AutoDiffScalar, class Derivatives>
requires eigen_autodiff<AutoDiffScalar<Derivatives>>
struct known_scalar<AutoDiffScalar<Derivatives>> {
  using plain_type = AutoDiffScalar<typename std::remove_cvref_t<Derivatives>::PlainObject>;
  static constexpr int order = 1;
  static auto value(const plain_type& x) { return x.value(); }
};

template <class T>
concept boost_fvar = requires {
  typename T::root_type;
  T::order_sum;
};

template <boost_fvar T>
struct known_scalar<T> {
  static constexpr int order = T::order_sum;
  static auto value(const T& x) { return static_cast<typename T::root_type>(x); }
};

template <class T>
concept ceres_jet = requires(const T& x) {
  T::DIMENSION;
  x.a;
  x.v;
};

template <ceres_jet T>
struct known_scalar<T> {
  static constexpr int order = 1;
  static auto value(const T& x) { return x.a; }
};

template <class T>
concept stan_var = requires(const T& x) {
  x.vi_;
  { x.val() } -> std::convertible_to<double>;
};

template <class T>
concept stan_fvar = requires(const T& x) {
  x.val_;
  x.d_;
  x.val();
};

template <class T>
requires stan_var<T> || stan_fvar<T>
struct known_scalar<T> {
  static constexpr int order = 1;
  static auto value(const T& x) { return x.val(); }
};

}  // namespace detail

/// Specialise this to use a scalar type that the library does not know. Built-in numbers,
/// Boost.Multiprecision, Boost's `fvar`, `Eigen::AutoDiffScalar`, `ceres::Jet` and Stan Math's
/// `var` and `fvar` need no specialisation.
///
/// | member | meaning |
/// |---|---|
/// | `static double value(const T&)` | The number without its derivatives. For a type that carries
/// none, return the T itself. | | `static constexpr int order` | Optional: the highest derivative
/// that T carries. Without it, derivatives are right up to the seventh. | | `using plain_type` |
/// Only for an expression template, and then in place of the others: the scalar that it evaluates
/// to. |
template <class T>
struct scalar_traits : detail::known_scalar<T> {};

}  // namespace gevchain
