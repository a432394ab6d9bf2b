// Linear algebra on a handful of variables, in plain loops, for all the code that is not a
// template. Eigen's own brings in its blocked kernels for large matrices, which take longer to
// compile than all of Eigen's core.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numeric>
#include <vector>

namespace gevchain::detail {

inline Eigen::VectorXd row_of(const Eigen::MatrixXd& m, Eigen::Index i) {
  Eigen::VectorXd row(m.cols());
  for (Eigen::Index j = 0; j < m.cols(); ++j) row[j] = m(i, j);
  return row;
}

inline void set_row(Eigen::MatrixXd& m, Eigen::Index i, const Eigen::VectorXd& row) {
  for (Eigen::Index j = 0; j < m.cols(); ++j) m(i, j) = row[j];
}

inline double mean_of(const double* values, Eigen::Index count) {
  return std::accumulate(values, values + count, 0.0) / static_cast<double>(count);
}

/// Returns the sample variance, whose divisor is one less than the number of values.
inline double variance_of(const std::vector<double>& values) {
  const double mean = mean_of(values.data(), std::ssize(values));
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / static_cast<double>(std::ssize(values) - 1);
}

inline Eigen::VectorXd column_means(const Eigen::MatrixXd& m) {
  Eigen::VectorXd means(m.cols());
  for (Eigen::Index j = 0; j < m.cols(); ++j) means[j] = mean_of(m.data() + j * m.rows(), m.rows());
  return means;
}

/// Returns the product of the matrix m and the vector v.
inline Eigen::VectorXd times(const Eigen::MatrixXd& m, const Eigen::VectorXd& v) {
  Eigen::VectorXd product(m.rows());
  for (Eigen::Index i = 0; i < m.rows(); ++i) {
    product[i] = 0;
    for (Eigen::Index j = 0; j < m.cols(); ++j) product[i] += m(i, j) * v[j];
  }
  return product;
}

/// Returns a m a', which is the covariance of a x when m is that of x.
inline Eigen::MatrixXd sandwich(const Eigen::MatrixXd& a, const Eigen::MatrixXd& m) {
  Eigen::MatrixXd product(a.rows(), a.rows());
  for (Eigen::Index i = 0; i < a.rows(); ++i) {
    const Eigen::VectorXd right = times(m, row_of(a, i));
    set_row(product, i, times(a, right));
  }
  return product;
}

inline Eigen::MatrixXd diagonal_matrix(const Eigen::VectorXd& diagonal) {
  Eigen::MatrixXd m(diagonal.size(), diagonal.size());
  m.setZero();
  for (Eigen::Index i = 0; i < m.rows(); ++i) m(i, i) = diagonal[i];
  return m;
}

/// Adds `factor` u v' to m.
inline void add_outer(Eigen::MatrixXd& m, double factor, const Eigen::VectorXd& u,
                      const Eigen::VectorXd& v) {
  for (Eigen::Index j = 0; j < m.cols(); ++j) {
    for (Eigen::Index i = 0; i < m.rows(); ++i) m(i, j) += factor * u[i] * v[j];
  }
}

/// Returns the greatest absolute value, or NaN if any value is NaN.
inline double greatest_size(const double* values, Eigen::Index count) {
  double greatest = 0;
  for (Eigen::Index i = 0; i < count; ++i) {
    const double size = std::abs(values[i]);
    if (std::isnan(size)) return size;
    if (size > greatest) greatest = size;
  }
  return greatest;
}

template <class Plain>
double greatest_size(const Eigen::PlainObjectBase<Plain>& x) {
  return greatest_size(x.data(), x.size());
}

template <class Plain>
bool all_finite(const Eigen::PlainObjectBase<Plain>& x) {
  return std::isfinite(greatest_size(x));
}

/// Returns sqrt(sum of squares / n). The values are first scaled by the
/// greatest of them, so that the squares neither overflow nor underflow.
inline double root_mean_square(const double* values, Eigen::Index count, double n) {
  const double unit = greatest_size(values, count);
  double sum = 0;
  if (unit > 0) {
    for (Eigen::Index i = 0; i < count; ++i) sum += (values[i] / unit) * (values[i] / unit);
  }
  return unit * std::sqrt(sum / n);
}

/// The Cholesky decomposition L L' of a positive definite matrix, with L lower triangular.
class cholesky {
 public:
  /// Factors m, of which it reads the lower triangle. Returns false if m is not positive definite.
  bool compute(const Eigen::MatrixXd& m) {
    lower_ = m;
    for (Eigen::Index j = 0; j < m.rows(); ++j) {
      for (Eigen::Index i = 0; i < j; ++i) lower_(i, j) = 0;
      const double pivot = remainder(m, j, j);
      if (!(pivot > 0)) return false;
      lower_(j, j) = std::sqrt(pivot);
      for (Eigen::Index i = j + 1; i < m.rows(); ++i)
        lower_(i, j) = remainder(m, i, j) / lower_(j, j);
    }
    return true;
  }

  const Eigen::MatrixXd& lower() const { return lower_; }

  /// Replaces v by the solution of L x = v. If v has the covariance L L', then x has the identity.
  void whiten(Eigen::VectorXd& v) const {
    for (Eigen::Index i = 0; i < v.size(); ++i) {
      for (Eigen::Index k = 0; k < i; ++k) v[i] -= lower_(i, k) * v[k];
      v[i] /= lower_(i, i);
    }
  }

  /// Returns the solution of L L' x = v.
  Eigen::VectorXd solve(Eigen::VectorXd v) const {
    whiten(v);
    for (Eigen::Index i = v.size() - 1; i >= 0; --i) {
      for (Eigen::Index k = i + 1; k < v.size(); ++k) v[i] -= lower_(k, i) * v[k];
      v[i] /= lower_(i, i);
    }
    return v;
  }

 private:
  /// Returns what is left of m(i, j) once the columns of L before j have been accounted for.
  double remainder(const Eigen::MatrixXd& m, Eigen::Index i, Eigen::Index j) const {
    double rest = m(i, j);
    for (Eigen::Index k = 0; k < j; ++k) rest -= lower_(i, k) * lower_(j, k);
    return rest;
  }

  Eigen::MatrixXd lower_;  // L
};

}  // namespace gevchain::detail
