// One step of a Markov chain on the Gumbel scale: the density, cdf and quantile of a block given
// those before it. The plain likelihood, the conditional law and the simulation all go through the
// three `step_` functions here. These handle the start of a chain, independence, and blocks at an
// end of their support, so that a family's own formulas see only finite values.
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

/// Returns the order that d really has, which is 0 at independence.
template <dependence_family D>
int effective_order(const D& d) {
  return is_independent(d) ? 0 : 1;
}

/// Returns the same dependence in the scalar type U, as a reference if it has that type already.
template <real_scalar U, chain_dependence D>
decltype(auto) rebind(const D& d) {
  if constexpr (std::same_as<U, typename D::value_type>) {
    return d;
  } else {
    return with_parameters(d, [](const auto& x, int /*position*/) { return static_cast<U>(x); });
  }
}

/// This holds the latest blocks since the chain last started, on the Gumbel scale.
template <class T>
struct history {
  int known = 0;  // how many of the next two members hold a block
  T last{0};      // the latest block
  T before{0};    // the block before that

  /// Makes l the latest block.
  void push(const T& l) {
    before = last;
    last = l;
    if (known < 2) ++known;
  }

  /// Returns the same blocks in the scalar type U.
  template <class U>
  history<U> cast() const {
    return {known, static_cast<U>(last), static_cast<U>(before)};
  }
};

/// Returns the history whose only block is at l.
inline history<double> after(double l) { return {1, l, l}; }

/// Returns the block that follows one at an end of its support. It is at an end too: the same end
/// under positive dependence, and the other under negative. The dependence is positive if a
/// conditional quantile rises with the earlier block, and any quantile serves to tell.
template <dependence_family D, class T>
T limit_after(const D& d, const T& l1) {
  const T log_p(-1);
  const bool is_positive =
      primal(d.conditional_quantile(T(1), log_p)) > primal(d.conditional_quantile(T(0), log_p));
  const bool is_at_upper_end = primal(l1) > 0;
  return is_positive == is_at_upper_end ? infinity<T>() : T(-infinity<T>());
}

/// Returns whether the next block simply has its marginal law. At independence, an autodiff type
/// still needs the copula for its derivative, unless the last block is at an end of its support.
template <dependence_family D, class T>
bool forgets(const D& d, const history<T>& past) {
  return past.known == 0 || is_negligible(d) || (is_independent(d) && !is_interior(past.last));
}

// In the next two, `difference` is past.last - l, which a caller may know more exactly.

/// Returns the log of the conditional density at l over the marginal one, which is log c.
template <dependence_family D, class T>
T step_log_ratio(const D& d, const history<T>& past, const T& l, const T& difference) {
  if (forgets(d, past)) return T(0);
  if (!is_interior(past.last) || !is_interior(l)) return -infinity<T>();
  return d.log_copula_density({past.last, l, math::exp(-past.last), math::exp(-l), difference});
}

/// Returns the log of the conditional cdf at l.
template <dependence_family D, class T>
T step_log_cdf(const D& d, const history<T>& past, const T& l, const T& difference) {
  if (!is_interior(l)) return primal(l) > 0 ? T(0) : T(-infinity<T>());
  if (forgets(d, past)) return -math::exp(-l);
  if (!is_interior(past.last)) {
    return primal(limit_after(d, past.last)) < 0 ? T(0) : T(-infinity<T>());
  }
  return d.conditional_log_cdf({past.last, l, math::exp(-past.last), math::exp(-l), difference});
}

/// Returns the l at which `step_log_cdf` is log_p.
template <dependence_family D, class T>
T step_quantile(const D& d, const history<T>& past, const T& log_p) {
  if (primal(log_p) == 0) return infinity<T>();
  if (!is_finite(log_p) || forgets(d, past)) return -math::log(-log_p);
  if (!is_interior(past.last)) return limit_after(d, past.last);
  return d.conditional_quantile(past.last, log_p);
}

}  // namespace detail
}  // namespace gevchain
