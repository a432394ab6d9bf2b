// The upper tail of a block given those before it, where its chance underflows. Strong dependence
// brings that near: with alpha = 0.05 it begins 35 above the last block, on the Gumbel scale.
// `conditional_distribution` uses this for `hazard`, `chf` and the log of the upper tail.
#pragma once

#include <gevchain/dependence/transition.hpp>

namespace gevchain::detail {

/// log P(L > l), as the integral of the density from l upwards, relative to the density at l. So
/// far out the density falls about exponentially. That suits the double exponential rule of
/// Takahasi and Mori (1974), which is the trapezoidal rule in s, for u = exp(s - exp(-s)).
template <class D, real_scalar T>
T step_far_log_survival(const D& d, const history<T>& past, const T& l) {
  using P = primal_t<T>;
  if (!is_finite(l)) return -infinity<T>();
  const auto log_density = [&](const P& above) -> T {
    const T at = l + above;
    return step_log_ratio(d, past, at, T(past.last - at)) - at - math::exp(-at);
  };
  const T start = log_density(0);
  if (!is_finite(start)) return -infinity<T>();
  const P nudge = (1 + math::abs(primal(l))) / 1000;
  const P decay_length = nudge / (primal(start) - primal(log_density(nudge)));

  const P digits = -math::log(epsilon<T>());
  const P step = 7 / digits;
  const auto nodes_each_side = static_cast<int>((math::log(digits) + 2) / step);
  T sum = start * P(0);
  for (int i = -nodes_each_side; i <= nodes_each_side; ++i) {
    const P s = P(i) * step;
    const P above = decay_length * math::exp(P(s - math::exp(P(-s))));
    const P weight = step * above * (1 + math::exp(P(-s)));
    sum = T(sum + math::exp(log_density(above) - start) * weight);
  }
  return start + math::log(sum);
}

}  // namespace gevchain::detail
