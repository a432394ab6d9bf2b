// The upper tail of a block given those before it, where its chance underflows. Strong dependence
// brings that near: with alpha = 0.05 it begins 35 above the last block, on the Gumbel scale.
// `conditional_distribution` uses this for `hazard`, `chf` and the log of the upper tail.
#pragma once

#include <gevchain/dependence/detail/zero_like.hpp>
#include <gevchain/dependence/transition.hpp>

namespace gevchain::detail {

/// Returns log P(L > l), as the integral of the density at l + u over u > 0, relative to the
/// density at l. So far out the density falls about exponentially. That suits the double
/// exponential rule of Takahasi and Mori (1974), which is the trapezoidal rule in s, for u = exp(s
/// - exp(-s)). Here u is measured in decay lengths, over each of which the density falls by a
/// factor of e.
template <class D, real_scalar T>
T step_far_log_survival(const D& d, const history<T>& past, const T& l) {
  using P = primal_t<T>;
  if (!is_finite(l)) return -infinity<T>();
  const auto log_density = [&](const P& u) -> T {
    const T at = l + u;
    return step_log_ratio(d, past, at, T(past.last - at)) - at - math::exp(-at);
  };
  const T log_density_at_l = log_density(0);
  if (!is_finite(log_density_at_l)) return -infinity<T>();
  // The decay length comes from a forward difference of the log density.
  const P increment = (1 + math::abs(primal(l))) / 1000;
  const P decay_length = increment / (primal(log_density_at_l) - primal(log_density(increment)));

  // A type with more digits gets nodes that lie closer and reach further.
  const P log_precision = -math::log(epsilon<T>());
  const P step = 7 / log_precision;
  const auto nodes_each_side = static_cast<int>((math::log(log_precision) + 2) / step);
  T integral = zero_like(log_density_at_l);
  for (int i = -nodes_each_side; i <= nodes_each_side; ++i) {
    const P s = P(i) * step;
    const P u = decay_length * math::exp(P(s - math::exp(P(-s))));
    const P weight = step * u * (1 + math::exp(P(-s)));  // the step times du / ds
    integral = T(integral + math::exp(log_density(u) - log_density_at_l) * weight);
  }
  return log_density_at_l + math::log(integral);
}

}  // namespace gevchain::detail
