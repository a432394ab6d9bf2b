// The hazard function and its integral, under Boost.Math's names.
#pragma once

#include <gevchain/margins/block_pair.hpp>

namespace gevchain {

/// Returns a distribution's cumulative hazard.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return -log P(Y > y), which is infinite at and above the upper end of the support.
/// @throws std::domain_error if `y` is NaN.
template <univariate_distribution D, real_scalar Y>
auto chf(const D& d, const Y& y) {
  detail::check_number("chf", "y", y);
  return math::abs(detail::log_survival(d, detail::argument_of<D>(y)));
}

/// Returns a distribution's hazard.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return The density over P(Y > y). As in Boost.Math, it is 0 outside the support.
/// @throws std::domain_error if `y` is NaN, or so far in the tail of a forecast or of a chain of
///   order 2 that even the log of its chance is lost.
template <univariate_distribution D, real_scalar Y>
auto hazard(const D& d, const Y& y) {
  using T = detail::result_t<typename D::value_type, Y>;
  detail::check_number("hazard", "y", y);
  const T value = detail::argument_of<D>(y);
  const T log_survival = detail::log_survival(d, value);
  if (detail::is_finite(log_survival)) return T(math::exp(d.log_density(value) - log_survival));
  detail::check(detail::primal(value) >= detail::primal(quantile(d, 1)), "hazard", "y", y,
                "nearer, as the chance of passing it underflows");
  return T(0);
}

/// Returns `hazard` of a GEV, which keeps all its digits at any distance into the tail.
template <real_scalar T, real_scalar Y>
detail::result_t<T, Y> hazard(const gev_distribution<T>& g, const Y& y) {
  using R = detail::result_t<T, Y>;
  detail::check_number("hazard", "y", y);
  const R l = to_gumbel(g, y);
  if (!detail::is_interior(l)) return R(0);
  // The density is exp(-xi l) x exp(-x) / sigma, and the upper tail is 1 - exp(-x). Both vanish
  // with x, so that is divided out.
  const R x = math::exp(-l);
  const R slope = math::exp(-R(g.shape()) * l - x) / R(g.scale());
  return slope / detail::expm1_ratio(R(-x));
}

}  // namespace gevchain
