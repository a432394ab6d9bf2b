// The components of a triangular transport map, and their fit to draws. The map turns independent
// standard variates e into whitened coordinates u that have the skew and the curve of a density.
// `transport_map_proposal` draws from it. Parno and Marzouk (2018) propose from maps of this kind.
//
// Component i is u[i] = centre + scale * skewed(e[i]). Its centre is quadratic in the variates
// before e[i], and its scale follows them too. Least squares fits the components one after another,
// since each one's residuals give the variates that the next one needs.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/scalar.hpp>

#include <algorithm>

namespace gevchain::detail {

/// The terms of a quadratic in the variates. They come in the order 1; e0, e0 e0; e1, e1 e0, e1 e1;
/// and so on, so that those of the variates before e[i] are the first ones.
struct quadratic_terms {
  /// Returns the number of terms in the first `size` variates.
  static constexpr Eigen::Index count(Eigen::Index size) { return 1 + size * (size + 3) / 2; }

  /// Returns the place of the term that is e[i] itself.
  static constexpr Eigen::Index linear(Eigen::Index i) { return count(i); }

  /// Sets the terms that e[i] brings, where `term(k)` is a reference to term k. A far variate is
  /// clamped, as no draws have shown what lies beyond.
  template <class Terms>
  static void append(Terms term, Eigen::Index i, double variate) {
    constexpr double farthest = 4;
    const Eigen::Index own = linear(i);
    term(own) = std::clamp(variate, -farthest, farthest);
    for (Eigen::Index j = 0; j <= i; ++j) term(own + 1 + j) = term(own) * term(linear(j));
  }
};

/// One coordinate of the map, as a function of its own variate and of those before it.
struct transport_map_component {
  Eigen::VectorXd centre_coefficients;  // one for each term in the earlier variates
  Eigen::VectorXd scale_coefficients;   // one for each earlier variate
  double base_scale = 1;                // the scale where the earlier variates are 0
  double skew = 0;                      // less than 1 in size, so that `skewed` rises
  double shift = 0;                     // gives `skewed` the mean 0

  /// Returns the centre, where `term(k)` is term k of the earlier variates.
  template <class Terms>
  double centre_at(Terms term) const {
    double centre = 0;
    for (Eigen::Index k = 0; k < centre_coefficients.size(); ++k)
      centre += centre_coefficients[k] * term(k);
    return centre;
  }

  /// Returns the scale likewise. It is like exp of a linear function t of the earlier variates, but
  /// far out it grows only as t does, and falls only as 1 / t does.
  template <class Terms>
  double scale_at(Terms term) const {
    double t = 0;
    for (Eigen::Index j = 0; j < scale_coefficients.size(); ++j)
      t += scale_coefficients[j] * term(quadratic_terms::linear(j));
    return base_scale * (t + std::sqrt(1 + t * t));
  }

  /// Turns a symmetric variate into a skewed one.
  double skewed(double e) const { return e + skew * std::sqrt(1 + e * e) + shift; }

  /// Returns the derivative of `skewed`.
  double skewed_slope(double e) const { return 1 + skew * e / std::sqrt(1 + e * e); }

  /// Returns the inverse of `skewed`.
  double unskewed(double residual) const {
    const double t = residual - shift;
    return (t - skew * std::sqrt(t * t + 1 - skew * skew)) / (1 - skew * skew);
  }
};

/// Fits the components of a map to whitened draws.
class transport_map_fitter {
 public:
  /// The draws have a row each.
  explicit transport_map_fitter(Eigen::MatrixXd draws)
      : values_(std::move(draws)),
        terms_(values_.rows(), quadratic_terms::count(values_.cols())),
        mean_products_(terms_.cols(), terms_.cols()) {
    std::fill_n(terms_.data(), rows(), 1.0);
  }

  /// Fits component i, after all those before it. Returns false if the draws are degenerate.
  bool fit(Eigen::Index i, transport_map_component& component) {
    if (!fit_centre(i, component)) return false;
    fit_scale(i, component);
    if (!fit_skew(i, component)) return false;
    for (Eigen::Index row = 0; row < rows(); ++row) {
      const auto term = [&](Eigen::Index k) -> double& { return terms_(row, k); };
      quadratic_terms::append(term, i, component.unskewed(values_(row, i)));
    }
    return true;
  }

 private:
  Eigen::Index rows() const { return values_.rows(); }
  const double* term_column(Eigen::Index k) const { return terms_.data() + k * rows(); }

  /// Returns the mean over the draws of term k times `column`.
  double mean_product(Eigen::Index k, const double* column) const {
    return std::transform_reduce(column, column + rows(), term_column(k), 0.0) /
           static_cast<double>(rows());
  }

  /// Extends `mean_products_` to the first `count` terms, and returns their Gram matrix. Only its
  /// lower triangle is set.
  Eigen::MatrixXd extend_gram_matrix(Eigen::Index count) {
    for (Eigen::Index k = multiplied_terms_; k < count; ++k) {
      for (Eigen::Index j = 0; j <= k; ++j) mean_products_(k, j) = mean_product(j, term_column(k));
    }
    multiplied_terms_ = count;
    Eigen::MatrixXd gram(count, count);
    for (Eigen::Index k = 0; k < count; ++k) {
      for (Eigen::Index j = 0; j <= k; ++j) gram(k, j) = mean_products_(k, j);
    }
    return gram;
  }

  /// Regresses column i on the earlier terms, and leaves its residuals. Returns false if those
  /// terms are collinear.
  bool fit_centre(Eigen::Index i, transport_map_component& component) {
    const Eigen::Index count = quadratic_terms::count(i);
    const Eigen::MatrixXd gram = extend_gram_matrix(count);
    cholesky factor;
    if (!factor.compute(gram)) return false;
    double* const values = &values_(0, i);
    Eigen::VectorXd moments(count);
    for (Eigen::Index k = 0; k < count; ++k) moments[k] = mean_product(k, values);
    component.centre_coefficients = factor.solve(moments);
    for (Eigen::Index k = 0; k < count; ++k) {
      for (Eigen::Index row = 0; row < rows(); ++row)
        values[row] -= component.centre_coefficients[k] * terms_(row, k);
    }
    return true;
  }

  /// Fits the scale to the sizes of the residuals in column i, and divides them by it.
  void fit_scale(Eigen::Index i, transport_map_component& component) {
    double* const residuals = &values_(0, i);
    std::vector<double> sizes(residuals, residuals + rows());
    for (double& size : sizes) size = std::abs(size);
    const double mean_size = mean_of(sizes.data(), rows());
    // The earlier variates are uncorrelated, so each one's effect on the size stands alone.
    component.scale_coefficients.resize(i);
    for (Eigen::Index j = 0; j < i; ++j) {
      component.scale_coefficients[j] =
          mean_product(quadratic_terms::linear(j), sizes.data()) / mean_size;
    }
    // The base scale is the spread that is left once those effects are divided out.
    component.base_scale = 1;
    for (Eigen::Index row = 0; row < rows(); ++row)
      residuals[row] /= component.scale_at([&](Eigen::Index k) { return terms_(row, k); });
    component.base_scale = root_mean_square(residuals, rows(), static_cast<double>(rows()));
    for (Eigen::Index row = 0; row < rows(); ++row) residuals[row] /= component.base_scale;
  }

  /// Matches the skewness of the scaled residuals in column i. Returns false if it is not finite.
  bool fit_skew(Eigen::Index i, transport_map_component& component) const {
    // For a normal e, sqrt(1 + e^2) has this mean, and each unit of it adds this much skewness.
    constexpr double mean_per_unit = 1.3545;
    constexpr double skewness_per_unit = 1.69;
    constexpr double greatest_skew = 0.5;
    double skewness = 0;
    for (Eigen::Index row = 0; row < rows(); ++row) {
      const double residual = values_(row, i);
      skewness += residual * residual * residual / static_cast<double>(rows());
    }
    component.skew = std::clamp(skewness / skewness_per_unit, -greatest_skew, greatest_skew);
    component.shift = -mean_per_unit * component.skew;
    return is_finite(skewness);
  }

  Eigen::MatrixXd values_;             // the draws; a column becomes its residuals as it is fitted
  Eigen::MatrixXd terms_;              // a row for each draw and a column for each quadratic term
  Eigen::MatrixXd mean_products_;      // of each pair of terms, kept from one component to the next
  Eigen::Index multiplied_terms_ = 0;  // the number of terms that `mean_products_` covers so far
};

}  // namespace gevchain::detail
