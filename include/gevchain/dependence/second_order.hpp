// Chains of second order, as a stationary D-vine, which is a pair-copula construction (Aas, Czado,
// Frigessi and Bakken, 2009). Russell and Huang's paper leaves order 2 for future work.
//
// Let y0, y1 and y2 be consecutive blocks, with the marginal cdf F and density f. A first copula,
// with density c1, joins neighbours. A second, with density c2 and conditional cdf C2, joins the
// two outer blocks given the one between:
//
//   u0 = F(y0 | y1) and u2 = F(y2 | y1), both under the first copula
//   f(y2 | y1, y0) = f(y2) c1(F(y1), F(y2)) c2(u0, u2)
//   F(y2 | y1, y0) = C2(u2 | u0).
//
// The probabilities u0 and u2 would round to 1 in the upper tail. So the code takes each from its
// log straight to the Gumbel scale, as l = -log(-log u), where nothing cancels. There they are an
// ordinary pair of blocks for the second copula.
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

/// Returns the copula that joins neighbours, which at order 1 is the family itself.
template <dependence_family D>
const D& first_copula(const D& d) {
  return d;
}
template <class First, class Second>
const First& first_copula(const second_order<First, Second>& d) {
  return d.first;
}

/// Returns the copula that joins blocks two apart.
template <class First, class Second>
const Second& second_copula(const second_order<First, Second>& d) {
  return d.second;
}

/// Returns the cdf of a block at l given the last block, on the Gumbel scale. A copula is
/// exchangeable, so the block may come before or after the last. `difference` is past.last - l.
template <class First, class T>
T given_last(const First& first, const history<T>& past, const T& l, const T& difference) {
  const T log_u = step_log_cdf(first, past, l, difference);
  return -math::log(math::abs(log_u));
}

/// Returns the history on which the second copula conditions, whose one block is u0. It is empty
/// unless two blocks are known and the second copula matters.
template <class First, class Second, class T>
history<T> second_history(const First& first, const Second& second, const history<T>& past) {
  history<T> second_past;
  if (past.known == 2 && !is_negligible(second)) {
    second_past.push(given_last(first, past, past.before, T(past.last - past.before)));
  }
  return second_past;
}

// The next three overload the steps of transition.hpp, which says what their arguments are.

/// Returns log c1 + log c2, the log of the conditional density at l over the marginal one.
template <class First, class Second, class T>
T step_log_ratio(const second_order<First, Second>& d, const history<T>& past, const T& l,
                 const T& difference) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  T log_c1 = step_log_ratio(first, past, l, difference);
  const history<T> second_past = second_history(first, second, past);
  if (second_past.known == 0 || !is_finite(log_c1)) return log_c1;
  const T l_given_last = given_last(first, past, l, difference);
  // At independence c2 is 1 even where u2 has reached 0 or 1.
  if (!is_interior(l_given_last) && is_independent(second)) return log_c1;
  const T log_c2 =
      step_log_ratio(second, second_past, l_given_last, T(second_past.last - l_given_last));
  return log_c1 + log_c2;
}

/// Returns log C2(u2 | u0), the log of the conditional cdf at l.
template <class First, class Second, class T>
T step_log_cdf(const second_order<First, Second>& d, const history<T>& past, const T& l,
               const T& difference) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  const history<T> second_past = second_history(first, second, past);
  if (second_past.known == 0) return step_log_cdf(first, past, l, difference);
  const T l_given_last = given_last(first, past, l, difference);
  return step_log_cdf(second, second_past, l_given_last, T(second_past.last - l_given_last));
}

/// Inverts `step_log_cdf`: the second copula gives u2, from which the first gives the block.
template <class First, class Second, class T>
T step_quantile(const second_order<First, Second>& d, const history<T>& past, const T& log_p) {
  const auto& first = rebind<T>(d.first);
  const auto& second = rebind<T>(d.second);
  const history<T> second_past = second_history(first, second, past);
  if (second_past.known == 0) return step_quantile(first, past, log_p);
  const T l_given_last = step_quantile(second, second_past, log_p);
  const T log_u2 = -math::exp(-l_given_last);
  return step_quantile(first, past, log_u2);
}

}  // namespace detail
}  // namespace gevchain
