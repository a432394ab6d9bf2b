// One step of a chain on the Gumbel scale, with the limits that no family should have to handle.
#pragma once

#include <gevchain/dependence/family.hpp>

namespace gevchain {
namespace detail {

/// True for a type that is built from families and overloads the `step_` functions below.
template <class D>
inline constexpr bool is_compound_dependence = false;

}  // namespace detail

/// The blocks of a chain are joined by a family, or by a type that is made of families.
template <class D>
concept chain_dependence = dependence_family<D> || detail::is_compound_dependence<D>;

/// Returns the lag-1 chi of a dependence that is made of families.
template <chain_dependence D>
requires(!dependence_family<D>) auto chi(const D& d) { return d.chi(); }

namespace detail {

/// How many earlier blocks the next one depends on.
template <class D>
inline constexpr int order_v = 1;

/// The order that d really has: 0 at independence.
template <dependence_family D>
int effective_order(const D& d) {
  return is_independent(d) ? 0 : 1;
}

/// The same dependence in the scalar type U.
template <real_scalar U, chain_dependence D>
decltype(auto) rebind(const D& d) {
  if constexpr (std::same_as<U, typename D::value_type>) {
    return d;
  } else {
    return with_parameters(d, [](const auto& x, int /*position*/) { return static_cast<U>(x); });
  }
}

/// The latest blocks since the chain last started, on the Gumbel scale.
template <class T>
struct history {
  int known = 0;  // up to 2
  T last{0};
  T before{0};

  void push(const T& l) {
    before = last;
    last = l;
    if (known < 2) ++known;
  }

  template <class U>
  history<U> cast() const {
    return {known, static_cast<U>(last), static_cast<U>(before)};
  }
};

/// The history of one block.
inline history<double> after(double l) { return {1, l, l}; }

/// After a block at an end of its support, the next block is at an end too. Returns which end.
template <dependence_family D, class T>
T limit_after(const D& d, const T& l1) {
  const T log_p(-1);
  const bool rising =
      primal(d.conditional_quantile(T(1), log_p)) > primal(d.conditional_quantile(T(0), log_p));
  return rising == (primal(l1) > 0) ? infinity<T>() : T(-infinity<T>());
}

template <dependence_family D, class T>
bool forgets(const D& d, const history<T>& past) {
  return past.known == 0 || is_negligible(d) || (is_independent(d) && !is_interior(past.last));
}

// In the next two, `difference` is past.last - l, which a caller may know more exactly.

/// The log of the conditional density at l over the marginal one.
template <dependence_family D, class T>
T step_log_ratio(const D& d, const history<T>& past, const T& l, const T& difference) {
  if (forgets(d, past)) return T(0);
  if (!is_interior(past.last) || !is_interior(l)) return -infinity<T>();
  return d.log_copula_density({past.last, l, math::exp(-past.last), math::exp(-l), difference});
}

/// The log of the conditional cdf at l.
template <dependence_family D, class T>
T step_log_cdf(const D& d, const history<T>& past, const T& l, const T& difference) {
  if (!is_interior(l)) return primal(l) > 0 ? T(0) : T(-infinity<T>());
  if (forgets(d, past)) return -math::exp(-l);
  if (!is_interior(past.last)) {
    return primal(limit_after(d, past.last)) < 0 ? T(0) : T(-infinity<T>());
  }
  return d.conditional_log_cdf({past.last, l, math::exp(-past.last), math::exp(-l), difference});
}

/// The inverse of `step_log_cdf`.
template <dependence_family D, class T>
T step_quantile(const D& d, const history<T>& past, const T& log_p) {
  if (primal(log_p) == 0) return infinity<T>();
  if (!is_finite(log_p) || forgets(d, past)) return -math::log(-log_p);
  if (!is_interior(past.last)) return limit_after(d, past.last);
  return d.conditional_quantile(past.last, log_p);
}

}  // namespace detail
}  // namespace gevchain
