// What a dependence family must provide, and the questions that the rest of the library asks of any
// family. A family is a copula: it joins two blocks whatever their margins. logistic.hpp has the
// one of Russell and Huang's paper, and docs/architecture.md says how to add another.
#pragma once

#include <gevchain/margins/block_pair.hpp>

namespace gevchain {

/// The name and bounds of a family's parameter. A bound is excluded unless it is `independence`.
struct parameter_range {
  const char* name;     ///< As results and messages call it.
  double lower;         ///< Finite.
  double upper;         ///< May be infinite.
  double independence;  ///< The value at which blocks are independent.

  /// Returns whether the family is defined at this value.
  template <real_scalar T>
  constexpr bool contains(const T& value) const {
    const auto at = detail::primal(value);
    return (at > lower && at < upper) || at == independence;
  }

  /// Returns whether independence lies on a bound, where the usual asymptotics fail.
  constexpr bool independence_on_bound() const {
    return independence == lower || independence == upper;
  }

  /// Checks that the range contains a value.
  /// @param function The name that the error's message gives as its source.
  /// @param value The parameter's value.
  /// @throws std::domain_error if the range does not contain it.
  template <real_scalar T>
  void check(const char* function, const T& value) const {
    if (contains(value)) return;
    const char* const opening = independence == lower ? "in [" : "in (";
    const char* const closing = independence == upper ? "]" : ")";
    detail::raise_domain(function, name, static_cast<double>(detail::primal(value)),
                         detail::concatenated({opening, detail::to_text(lower), ", ",
                                               detail::to_text(upper), closing}));
  }
};

/// A dependence family is an exchangeable copula with one parameter, written as a class template
/// over the scalar type. `conditional_log_cdf` gives the log cdf of the later block given the
/// earlier one, and `conditional_quantile(l1, log_p)` inverts it on the Gumbel scale.
template <class D>
concept dependence_family = requires(const D& d, const typename D::value_type& x,
                                     const block_pair<typename D::value_type>& pair) {
  { D::parameter } -> std::convertible_to<parameter_range>;
  D(x);
  { d.value() } -> std::convertible_to<typename D::value_type>;
  { d.log_copula_density(pair) } -> std::convertible_to<typename D::value_type>;
  { d.conditional_log_cdf(pair) } -> std::convertible_to<typename D::value_type>;
  { d.conditional_quantile(x, x) } -> std::convertible_to<typename D::value_type>;
  { d.chi() } -> std::convertible_to<typename D::value_type>;
};

/// Returns the tail dependence of the family `d`: the limit of P(Z2 > z | Z1 > z) as z grows.
template <dependence_family D>
typename D::value_type chi(const D& d) {
  return d.chi();
}

namespace detail {

/// Returns d's family with its parameter replaced by `make(parameter, position)`, which may have
/// another scalar type. The position numbers the parameters of a dependence that has several.
template <template <class> class Family, class T, class Make>
requires dependence_family<Family<T>>
auto with_parameters(const Family<T>& d, const Make& make, int position = 0) {
  return Family<decltype(make(d.value(), position))>(make(d.value(), position));
}

/// Returns what a family is called in print.
template <dependence_family D>
constexpr const char* label_of() {
  if constexpr (requires { D::label; }) {
    return D::label;
  } else {
    return "copula";
  }
}

/// Returns the parameter at a place u in (0, 1) along its range, which may have no upper bound.
inline double along(const parameter_range& range, double u) {
  const double above_lower = range.upper < inf ? (range.upper - range.lower) * u : u / (1 - u);
  return range.lower + above_lower;
}

/// Returns whether the parameter is exactly at independence.
template <dependence_family D>
bool is_independent(const D& d) {
  return primal(d.value()) == D::parameter.independence;
}

/// Returns whether the copula may be skipped. That is so at independence, except for an autodiff
/// type, because the derivative in the parameter is not 0 there.
template <class D>
bool is_negligible(const D& d) {
  return !autodiff<typename D::value_type> && is_independent(d);
}

}  // namespace detail
}  // namespace gevchain
