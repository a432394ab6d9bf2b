// The inner product on vector registers, for arrays that have no padding.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <cstddef>
#include <numeric>

namespace gevchain::detail {

/// Returns the inner product of two arrays of any length. Whole packs come first, and the elements
/// that are left over are added one at a time.
inline double dot(const double* x, const double* y, std::ptrdiff_t size) {
  const std::ptrdiff_t end_of_packs = size / widest_pack * widest_pack;
  const double sum_of_packs = on_vectors([=]<class pack>() GEVCHAIN_INLINED {
    pack sum = 0.0;
    for (std::ptrdiff_t i = 0; i < end_of_packs; i += pack::size) {
      sum = multiply_add(pack::load(x + i), pack::load(y + i), sum);
    }
    return sum.sum();
  });
  return std::inner_product(x + end_of_packs, x + size, y + end_of_packs, sum_of_packs);
}

}  // namespace gevchain::detail
