// The inner product on vector registers.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <cstddef>
#include <numeric>

namespace gevchain::detail {

/// The inner product of two arrays of any length.
inline double dot(const double* x, const double* y, std::ptrdiff_t size) {
  const std::ptrdiff_t whole = size / widest_pack * widest_pack;
  const double head = on_vectors([=]<class pack>() GEVCHAIN_INLINED {
    pack sum = 0.0;
    for (std::ptrdiff_t i = 0; i < whole; i += pack::size)
      sum = multiply_add(pack::load(x + i), pack::load(y + i), sum);
    return sum.sum();
  });
  return std::inner_product(x + whole, x + size, y + whole, head);
}

}  // namespace gevchain::detail
