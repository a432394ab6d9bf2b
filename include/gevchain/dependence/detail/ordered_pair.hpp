// A pair of blocks as its lower and its upper block, in place of its earlier and its later. The
// logistic and Husler-Reiss densities are symmetric, and in this order they can be written so that
// nothing overflows or cancels.
#pragma once

#include <gevchain/margins/block_pair.hpp>

#include <utility>

namespace gevchain::detail {

/// This is a `block_pair` in order of size. V is a scalar or a pack. Each lane of a pack has its
/// own order, so the choices are made by `select` and not by a branch.
template <class V>
struct ordered_pair {
  /// Whether the earlier block is the lower: a bool for a scalar, and a mask for a pack.
  decltype(detail::is_negative(std::declval<V>())) earlier_is_lower;
  V distance;  // |l1 - l2|
  V l_lower;   // min(l1, l2)
  V x_lower;   // the lower block's x, which is the greater x
  V x_upper;   // the upper block's x

  GEVCHAIN_INLINE explicit ordered_pair(const block_pair<V>& pair)
      : earlier_is_lower(detail::is_negative(pair.difference())),
        distance(of_lower(V(-pair.difference()), pair.difference())),
        l_lower(of_lower(pair.l1, pair.l2)),
        x_lower(of_lower(pair.x1, pair.x2)),
        x_upper(of_upper(pair.x1, pair.x2)) {}

  // Of two values in order of time, these return that of the lower or of the upper block.
  GEVCHAIN_INLINE V of_lower(const V& earlier, const V& later) const {
    return select(earlier_is_lower, earlier, later);
  }
  GEVCHAIN_INLINE V of_upper(const V& earlier, const V& later) const {
    return select(earlier_is_lower, later, earlier);
  }

  // Of two values in order of size, these return that of the earlier or of the later block.
  GEVCHAIN_INLINE V of_earlier(const V& lower, const V& upper) const {
    return select(earlier_is_lower, lower, upper);
  }
  GEVCHAIN_INLINE V of_later(const V& lower, const V& upper) const {
    return select(earlier_is_lower, upper, lower);
  }
};

}  // namespace gevchain::detail
