// A linear predictor gives the location, log scale, shape or log growth of every block, as a linear
// function of the working coordinates w. `standard_form` builds one for each of the four, and the
// likelihood evaluates and differentiates them. At block t the value is
//
//     constant + offset[t] + intercept + sum over j of slope j * columns[j][t],
//
// where the intercept and the slopes are consecutive elements of w.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/simd/pack.hpp>

#include <Eigen/Core>
#include <numeric>
#include <vector>

namespace gevchain::detail {

/// A value for each block, and for a pack past the end of the series.
using block_values = signed_vector<double>;

/// A linear predictor in the working coordinates `first` to `first + size() - 1`.
struct predictor {
  Eigen::Index first = 0;      // the place in w of the intercept, or else of the first slope
  bool has_intercept = false;  // false if the intercept is fixed, or there is none
  double constant = 0;         // the term that depends on neither w nor the block
  /// The covariate of each free slope, which is 0 at missing blocks. Each has a mean square of 1,
  /// except in the predictor of growth.
  signed_vector<block_values> columns;
  block_values offset;  // the fixed slopes' terms; empty if there are none

  Eigen::Index slopes() const { return std::ssize(columns); }
  Eigen::Index first_slope() const { return first + (has_intercept ? 1 : 0); }
  Eigen::Index size() const { return first_slope() - first + slopes(); }

  /// Returns whether the value may differ from block to block.
  bool varies() const { return !columns.empty() || !offset.empty(); }

  /// Returns the part of the value that all blocks share.
  double level(const double* w) const { return constant + (has_intercept ? w[first] : 0); }

  /// Raises every block's value by this much. Without an intercept, the slopes come as near to
  /// that as least squares allows.
  void raise(Eigen::VectorXd& w, double by) const {
    if (has_intercept) {
      w[first] += by;
      return;
    }
    for (Eigen::Index j = 0; j < slopes(); ++j) {
      const block_values& x = columns[j];
      const double sum = std::accumulate(x.begin(), x.end(), 0.0);
      const double sum_of_squares = std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
      w[first + j] += by * sum / sum_of_squares;
    }
  }

  /// Returns the value at block t.
  double at_block(const double* w, Eigen::Index t) const {
    double sum = level(w) + (offset.empty() ? 0 : offset[t]);
    for (Eigen::Index j = 0; j < slopes(); ++j) sum += w[first_slope() + j] * columns[j][t];
    return sum;
  }

  /// Returns the values at a pack of blocks from t.
  template <any_pack pack>
  GEVCHAIN_INLINE pack at(const double* w, Eigen::Index t) const {
    pack sum = level(w);
    if (!offset.empty()) sum += pack::load(&offset[t]);
    for (Eigen::Index j = 0; j < slopes(); ++j)
      sum += w[first_slope() + j] * pack::load(&columns[j][t]);
    return sum;
  }

  /// Applies the chain rule. `by_block` holds a function's derivatives in this predictor's values
  /// at `count` blocks from t, and `factor` times its derivatives in w are added to `gradient`.
  template <any_pack pack>
  GEVCHAIN_INLINE void pull_back(const double* by_block, Eigen::Index t, int count, double factor,
                                 double* gradient) const {
    if (has_intercept) {
      pack sum = 0.0;
      for (int i = 0; i < count; i += pack::size) sum += pack::load(by_block + i);
      gradient[first] += factor * sum.sum();
    }
    for (Eigen::Index j = 0; j < slopes(); ++j) {
      pack sum = 0.0;
      for (int i = 0; i < count; i += pack::size)
        sum += pack::load(by_block + i) * pack::load(&columns[j][t + i]);
      gradient[first_slope() + j] += factor * sum.sum();
    }
  }
};

}  // namespace gevchain::detail
