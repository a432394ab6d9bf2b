// The margin on which the bivariate laws are stated.
#pragma once

#include <gevchain/margins/distribution.hpp>

namespace gevchain {

/// The unit Frechet distribution has P(Z <= z) = exp(-1 / z). It equals GEV(1, 1, 1), but is a type
/// of its own so that small z lose no digits.
template <real_scalar T = double>
struct unit_frechet {
  /// The scalar type of the results.
  using value_type = T;

  /// Returns `z` on the standard Gumbel scale.
  template <real_scalar U>
  U gumbel_of(const U& z) const {
    return detail::primal(z) > 0 ? math::log(z) : U(-detail::infinity<U>());
  }

  /// Returns the inverse of `gumbel_of`.
  template <real_scalar U>
  U value_of(const U& l) const {
    return math::exp(l);
  }

  /// Computes `logpdf` without checking its argument.
  template <real_scalar U>
  U log_density(const U& z) const {
    const U l = gumbel_of(z);
    return detail::is_finite(l) ? U(log_probability(z) - l - l) : U(-detail::infinity<U>());
  }

  /// Computes `logcdf` without checking its argument.
  template <real_scalar U>
  U log_probability(const U& z) const {
    return detail::primal(z) > 0 ? U(detail::primal_t<U>(-1) / z) : U(-detail::infinity<U>());
  }

  /// Returns the z whose `logcdf` is log_p.
  template <real_scalar U>
  U inverse(const U& log_p) const {
    return detail::primal_t<U>(1) / math::abs(log_p);
  }
};

}  // namespace gevchain
