// The inner product on vector registers.
#pragma once

#include <gevchain/simd/instructions.hpp>

#include <cstddef>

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

}  // namespace gevchain::detail
