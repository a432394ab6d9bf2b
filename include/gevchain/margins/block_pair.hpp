// Two blocks with their margins removed: the argument of every dependence formula.
#pragma once

#include <gevchain/margins/gev.hpp>
#include <gevchain/margins/unit_frechet.hpp>

namespace gevchain {

/// An earlier and a later block on the scales that copula formulas use. All members are finite.
template <class T>
struct block_pair {
  T l1;   ///< The earlier block on the standard Gumbel scale.
  T l2;   ///< The later block.
  T x1;   ///< exp(-l1), which is -log F(y1).
  T x2;   ///< exp(-l2).
  T gap;  ///< What `difference` returns. It has nothing to do with missing blocks.

  /// Returns l1 - l2, which is free of cancellation where the margins allow.
  GEVCHAIN_INLINE const T& difference() const { return gap; }

  /// Returns the pair whose earlier block is at `l1` on the Gumbel scale, and whose later is at
  /// `l2`.
  static block_pair at(const T& l1, const T& l2) {
    return {l1, l2, math::exp(-l1), math::exp(-l2), T(l1 - l2)};
  }

  /// Returns this pair with its two blocks in reverse order.
  block_pair reversed() const { return {l2, l1, x2, x1, T(-gap)}; }
};

namespace detail {

/// Whether a block at l has any density left in this arithmetic.
template <real_scalar T>
bool is_interior(const T& l) {
  return is_finite(l) && (primal(l) > -80 || is_finite(math::exp(-primal(l))));
}

// Strong dependence multiplies l1 - l2 by up to 1 / alpha, and its rounding error with it. Two
// nearby values of one margin give it directly, more exactly than the subtraction does.

template <real_scalar M, real_scalar T>
T gumbel_difference(const unit_frechet<M>& /*margin*/, const T& z1, const T& z2, const T& l1,
                    const T& l2) {
  if (math::abs(primal(l1) - primal(l2)) > 4) return l1 - l2;
  return primal(z1) > primal(z2) ? math::log1p((z1 - z2) / z2) : T(-math::log1p((z2 - z1) / z1));
}

template <real_scalar M, real_scalar T>
T gumbel_difference(const gev_distribution<M>& g, const T& y1, const T& y2, const T& l1,
                    const T& l2) {
  if constexpr (std::floating_point<T> && std::same_as<M, T>) {
    if (std::abs(l1 - l2) * (1 + std::abs(g.shape())) < 4) {
      const T local_scale = g.scale() * endpoint_margin(y2, g.location(), g.scale(), g.shape());
      return standard_to_gumbel((y1 - y2) / local_scale, g.shape());
    }
  }
  return l1 - l2;
}

}  // namespace detail
}  // namespace gevchain
