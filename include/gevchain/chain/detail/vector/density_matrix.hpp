// A copula's densities between two lists of nodes, and their product with a vector. That product is
// one step of the forward filter in chain/detail/quadrature/, which calls this.
#pragma once

#include <gevchain/chain/detail/vector/densities.hpp>

#include <span>

namespace gevchain::detail {

/// This stores the densities by columns, each of which is padded to whole packs.
class density_matrix {
 public:
  /// Takes the room for so many densities. Unlike a std::vector's, it is touched only as needed.
  void reserve(Eigen::Index size) {
    if (values_.size() < size) values_.resize(size);
  }

  /// Computes the density between each of `rows` and each of `columns`. One list may stand for
  /// both, which halves the work because the copula is exchangeable.
  template <class D>
  void fill(const D& d, node_list& rows, node_list& columns) {
    stride_ = padded(rows.size);
    reserve(stride_ * columns.size);
    const bool is_symmetric = &rows == &columns;
    const density_request request{rows, columns, values_.data(), is_symmetric};
    copula_densities(d, request);
    if (is_symmetric) mirror_upper_triangle(request);
  }

  /// Returns whether no room has been taken yet.
  bool empty() const { return values_.size() == 0; }
  /// Returns the start of column j.
  const double* column(std::ptrdiff_t j) const { return values_.data() + j * stride_; }

  /// Multiplies the weight of each row from `first` up to `end` by that row's product with
  /// `masses`, whose first element belongs to column `from`. Returns the weights' new sum. The work
  /// is done in whole packs, so the weights of other rows in the same packs must be 0.
  double carry(std::span<const double> masses, int from, int first, int end,
               double* weights) const {
    return on_vectors([=, matrix = column(from), stride = stride_, count = std::ssize(masses),
                       mass = masses.data()]<class pack>() GEVCHAIN_INLINED {
      pack total = 0.0;
      const int start_of_pack = first / pack::size * pack::size;
      for (int i = start_of_pack; i < end; i += pack::size) {
        // The columns go in turn to two sums, so that each addition need not wait for the one
        // before it. If their number is odd, the first column starts one of the sums.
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
  /// Fills the rows that `request` left out of each column from the transpose, and pads with 0.
  void mirror_upper_triangle(const density_request& request) const {
    const int size = request.from.size;
    for (int j = 0; j < size; ++j) {
      for (int i = request.rows_of(j); i < stride_; ++i) {
        request.column(j)[i] = i < size ? column(i)[j] : 0;
      }
    }
  }

  Eigen::VectorXd values_;     // the columns, and perhaps spare room after them
  std::ptrdiff_t stride_ = 0;  // the padded length of a column
};

}  // namespace gevchain::detail
