// A copula's densities between two lists of nodes, and their product with a vector.
#pragma once

#include <gevchain/chain/detail/vector/densities.hpp>

namespace gevchain::detail {

class density_matrix {
 public:
  /// Takes the room for so many densities. Unlike a std::vector's, it is touched only as needed.
  void reserve(Eigen::Index size) {
    if (values_.size() < size) values_.resize(size);
  }

  /// One list may stand for both, which halves the work because the copula is exchangeable.
  template <class D>
  void fill(const D& d, node_list& rows, node_list& columns) {
    stride_ = padded(rows.size);
    reserve(stride_ * columns.size);
    const density_request request{rows, columns, values_.data(), &rows == &columns};
    copula_densities(d, request);
    for (int j = 0; request.upper_triangle && j < rows.size; ++j) {
      for (int i = request.rows_of(j); i < stride_; ++i)
        request.column(j)[i] = i < rows.size ? column(i)[j] : 0;
    }
  }

  bool empty() const { return values_.size() == 0; }
  const double* column(std::ptrdiff_t j) const { return values_.data() + j * stride_; }

  /// Multiplies the weight of each row from `first` up to `end` by what some masses bring to it
  /// from the columns that start at `from`. Returns the weights' new sum. Those of other rows in
  /// the same packs must be 0.
  double carry(std::span<const double> masses, int from, int first, int end,
               double* weights) const {
    return on_vectors([=, matrix = column(from), stride = stride_, count = std::ssize(masses),
                       mass = masses.data()]<class pack>() GEVCHAIN_INLINED {
      pack total = 0.0;
      for (int i = first / pack::size * pack::size; i < end; i += pack::size) {
        // Two sums, so that each need not wait for the addition before it.
        pack even = count % 2 == 0 ? 0.0 : pack::load(matrix + i) * mass[0];
        pack odd = 0.0;
        for (std::ptrdiff_t j = count % 2; j < count; j += 2) {
          even = multiply_add(pack::load(matrix + j * stride + i), mass[j], even);
          odd = multiply_add(pack::load(matrix + (j + 1) * stride + i), mass[j + 1], odd);
        }
        const pack weight = pack::load(weights + i) * (even + odd);
        weight.store(weights + i);
        total += weight;
      }
      return total.sum();
    });
  }

 private:
  Eigen::VectorXd values_;
  std::ptrdiff_t stride_ = 0;
};

}  // namespace gevchain::detail
