// Chains of second order, as a stationary D-vine.
#pragma once

#include <gevchain/dependence/transition.hpp>

namespace gevchain {

/// This makes a block depend on the last two. `first` joins neighbours. `second` joins
/// F(y_(t-2) | y_(t-1)) and F(y_t | y_(t-1)), so the chain is of first order when `second` is at
/// independence. The margins stay GEV.
template <dependence_family First, dependence_family Second = First>
struct second_order {
  /// The richer of the two scalar types.
  using value_type = detail::promote_t<typename First::value_type, typename Second::value_type>;

  First first;    ///< The lag-1 copula.
  Second second;  ///< The lag-2 copula, given the block between.

  /// Returns the lag-1 chi.
  auto chi() const { return first.chi(); }

  /// Returns 2 at any parameters, so that whether a call is refused does not depend on them.
  friend int effective_order(const second_order& /*d*/) { return 2; }

 private:
  /// Returns a copy of d with each parameter replaced by `make(parameter, position)`.
  template <class Make>
  friend auto with_parameters(const second_order& d, const Make& make) {
    auto lag_1 = detail::with_parameters(d.first, make, 0);
    auto lag_2 = detail::with_parameters(d.second, make, 1);
    return second_order<decltype(lag_1), decltype(lag_2)>{lag_1, lag_2};
  }
};

/// Deduces the template arguments of `second_order` from those of its constructor.
template <class First, class Second>
second_order(First, Second) -> second_order<First, Second>;

namespace detail {

template <class First, class Second>
inline constexpr bool is_compound_dependence<second_order<First, Second>> = true;
template <class First, class Second>
inline constexpr int order_v<second_order<First, Second>> = 2;

/// What the second copula sees of a block at l: its cdf given the last one, on the Gumbel scale.
template <class First, class T>
T given_last(const First& first, const history<T>& past, const T& l, const T& difference) {
  return -math::log(math::abs(step_log_cdf(first, past, l, difference)));
}

/// What the second copula conditions on; nothing, unless two blocks are known.
template <class First, class Second, class T>
history<T> second_history(const First& first, const Second& second, const history<T>& past) {
  history<T> seen;
  if (past.known == 2 && !is_negligible(second)) {
    seen.push(given_last(first, past, past.before, T(past.last - past.before)));
  }
  return seen;
}

template <class First, class Second, class T>
T step_log_ratio(const second_order<First, Second>& d, const history<T>& past, const T& l,
                 const T& difference) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  T lag_1 = step_log_ratio(first, past, l, difference);
  const history<T> seen = second_history(first, second, past);
  if (seen.known == 0 || !is_finite(lag_1)) return lag_1;
  const T here = given_last(first, past, l, difference);
  if (!is_interior(here) && is_independent(second)) return lag_1;
  return lag_1 + step_log_ratio(second, seen, here, T(seen.last - here));
}

template <class First, class Second, class T>
T step_log_cdf(const second_order<First, Second>& d, const history<T>& past, const T& l,
               const T& difference) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  const history<T> seen = second_history(first, second, past);
  if (seen.known == 0) return step_log_cdf(first, past, l, difference);
  const T here = given_last(first, past, l, difference);
  return step_log_cdf(second, seen, here, T(seen.last - here));
}

template <class First, class Second, class T>
T step_quantile(const second_order<First, Second>& d, const history<T>& past, const T& log_p) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  const history<T> seen = second_history(first, second, past);
  return step_quantile(
      first, past, seen.known == 0 ? log_p : T(-math::exp(-step_quantile(second, seen, log_p))));
}

}  // namespace detail
}  // namespace gevchain
