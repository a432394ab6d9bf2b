// The inner product on vector registers.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <cstddef>
#include <numeric>

namespace gevchain::detail {

/// Writes the inner product of x with each of `columns` columns, which follow one another in
/// memory. `rows` must be padded.
inline void dot_columns(const double* matrix, const double* x, std::ptrdiff_t rows,
                        std::ptrdiff_t columns, double* products) {
  on_vectors([=]<class pack>() GEVCHAIN_INLINED {
    for (std::ptrdiff_t j = 0; j < columns; ++j) {
      const double* column = matrix + j * rows;
      pack sum = 0.0;
      for (std::ptrdiff_t i = 0; i < rows; i += pack::size)
        sum = multiply_add(pack::load(column + i), pack::load(x + i), sum);
      products[j] = sum.sum();
    }
  });
}

/// The inner product of two arrays of any length.
inline double dot(const double* x, const double* y, std::ptrdiff_t size) {
  const std::ptrdiff_t whole = size / widest_pack * widest_pack;
  double sum = 0;
  dot_columns(x, y, whole, 1, &sum);
  return std::inner_product(x + whole, x + size, y + whole, sum);
}

}  // namespace gevchain::detail
