// The conditional quantile of a family that has no closed form for it.
#pragma once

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
  const auto plain =
      detail::with_parameters(d, [](const T& x, int /*position*/) { return detail::primal(x); });
  const P given = detail::primal(l1);
  const auto log_cdf = [&](const P& l) -> P {
    if (!detail::is_interior(l)) return l > 0 ? P(0) : P(-detail::infinity<P>());
    return plain.conditional_log_cdf(block_pair<P>::at(given, l));
  };
  T l2(detail::invert_log_cdf<P>(log_cdf, detail::primal(log_p), given));
  if constexpr (detail::autodiff<T>) {
    l2 = T(l2 + (l1 + log_p + d.value()) * P(0));
    for (int i = 0; i < detail::derivative_steps<T>; ++i) {
      const auto pair = block_pair<T>::at(l1, l2);
      const T value = d.conditional_log_cdf(pair);
      const T inverse_slope = math::exp(value + l2 + pair.x2 - d.log_copula_density(pair));
      l2 = T(l2 - (value - log_p) * inverse_slope);
    }
  }
  return l2;
}

}  // namespace gevchain
