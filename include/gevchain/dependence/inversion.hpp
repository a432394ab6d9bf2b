// The conditional quantile of a family that has no closed form for it. The Husler-Reiss family
// calls this, and so may a user's own. It finds the root in plain numbers. For a type that carries
// derivatives, steps of Newton's method from that root then supply them.
#pragma once

#include <gevchain/dependence/detail/zero_like.hpp>
#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/root.hpp>

namespace gevchain {

/// Inverts a family's conditional cdf numerically, with derivatives for autodiff types. A family's
/// `conditional_quantile` can be just this call. The arguments are not checked.
/// @param d The dependence family.
/// @param l1 The earlier block on the Gumbel scale, which must be finite.
/// @param log_p The log of the probability, which must be finite and negative.
/// @return The l2 at which `d.conditional_log_cdf` is `log_p`.
template <dependence_family D>
typename D::value_type invert_conditional(const D& d, const typename D::value_type& l1,
                                          const typename D::value_type& log_p) {
  using T = typename D::value_type;
  using P = detail::primal_t<T>;
  const auto plain_family =
      detail::with_parameters(d, [](const T& x, int /*position*/) { return detail::primal(x); });
  const P given = detail::primal(l1);
  const auto plain_log_cdf = [&](const P& l) -> P {
    if (!detail::is_interior(l)) return l > 0 ? P(0) : P(-detail::infinity<P>());
    return plain_family.conditional_log_cdf(block_pair<P>::at(given, l));
  };
  T l2(detail::invert_log_cdf<P>(plain_log_cdf, detail::primal(log_p), given));
  if constexpr (detail::autodiff<T>) {
    l2 = T(l2 + detail::zero_like(l1 + log_p + d.value()));
    for (int i = 0; i < detail::derivative_steps<T>; ++i) {
      const auto pair = block_pair<T>::at(l1, l2);
      const T log_cdf = d.conditional_log_cdf(pair);
      // The slope of the log cdf is the conditional density, c exp(-l2 - x2), over the cdf.
      const T inverse_slope = math::exp(log_cdf + l2 + pair.x2 - d.log_copula_density(pair));
      l2 = T(l2 - (log_cdf - log_p) * inverse_slope);
    }
  }
  return l2;
}

}  // namespace gevchain
