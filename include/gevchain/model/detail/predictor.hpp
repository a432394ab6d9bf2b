// The location, log scale, shape or log growth of every block, as a linear function of the working
// coordinates.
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
  Eigen::Index first = 0;
  bool has_intercept = false;
  double constant = 0;
  signed_vector<block_values> columns;  // of mean square 1, but for growth; 0 at missing blocks
  block_values offset;                  // the fixed slopes' terms; empty if there are none

  Eigen::Index slopes() const { return std::ssize(columns); }
  Eigen::Index first_slope() const { return first + (has_intercept ? 1 : 0); }
  Eigen::Index size() const { return first_slope() - first + slopes(); }
  bool varies() const { return !columns.empty() || !offset.empty(); }
  double level(const double* w) const { return constant + (has_intercept ? w[first] : 0); }

  /// Raises every block's value by this much. Without an intercept the slopes do what they can.
  void raise(Eigen::VectorXd& w, double by) const {
    if (has_intercept) {
      w[first] += by;
      return;
    }
    for (Eigen::Index j = 0; j < slopes(); ++j) {
      const block_values& x = columns[j];
      w[first + j] += by * std::accumulate(x.begin(), x.end(), 0.0) /
                      std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
    }
  }

  /// The value at block t.
  double at_block(const double* w, Eigen::Index t) const {
    double sum = level(w) + (offset.empty() ? 0 : offset[t]);
    for (Eigen::Index j = 0; j < slopes(); ++j) sum += w[first_slope() + j] * columns[j][t];
    return sum;
  }

  /// The values at a pack of blocks from t.
  template <any_pack pack>
  GEVCHAIN_INLINE pack at(const double* w, Eigen::Index t) const {
    pack sum = level(w);
    if (!offset.empty()) sum += pack::load(&offset[t]);
    for (Eigen::Index j = 0; j < slopes(); ++j)
      sum += w[first_slope() + j] * pack::load(&columns[j][t]);
    return sum;
  }

  /// The chain rule: adds `factor` times the derivatives in blocks t onwards to the gradient.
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
