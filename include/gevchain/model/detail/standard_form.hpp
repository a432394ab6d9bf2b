// A model in working coordinates, which every search and sampler runs on.
//
// The data are standardised, the covariates are centred and orthonormal, and fixed parameters are
// gone. The origin is a rough fit, and a step of 1 has about the same effect in every coordinate.
// So results follow a change of units by construction. standardize.hpp makes the form, once for
// each `gev_model`, and `working_likelihood` evaluates it.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/model/detail/growth_centre.hpp>
#include <gevchain/model/detail/predictor.hpp>
#include <gevchain/model/detail/tail_coordinates.hpp>

namespace gevchain::detail {

/// At the working coordinates w, the parameters are `shift + basis * w`, with log sigma for sigma.
/// The margins' coordinates come first in w, and then the free dependence parameters as they are.
/// There are two exceptions. With `tail`, w must first pass through `make_linear`. With growth,
/// the result describes the margin at the covariates' means, and `growth` moves it to 0.
struct standard_form {
  /// The series less the rough fit's location, in units of its scale. A missing block is NaN, and a
  /// censored one has a stand-in. With a threshold, only the exceedances are here.
  block_values y;
  /// y with NaN for the censored blocks. It is empty if there are none.
  block_values exact;
  /// y with the location left in, which is what growth multiplies. It is empty unless growth is
  /// free.
  block_values magnitudes;
  double observed = 0;  // how many values of y are not NaN

  std::array<predictor, 4> predictors;  // in the order of `predictor_index`
  signed_vector<double> shift;
  Eigen::MatrixXd basis;
  Eigen::Index margin_size = 0;  // how many of the coordinates are the margins'
  growth_centre growth;
  std::optional<tail_coordinates> tail;

  // For each parameter that is a slope, these describe its covariate over the observed blocks.
  signed_vector<double> covariate_mean;
  signed_vector<double> covariate_spread;

  double unit = 1;         // the rough fit's scale
  double start_shape = 0;  // its shape; the other coordinates of the margins start at 0
  double log_units = 0;    // the log-likelihood of y less that of the data in their own units

  /// The number of blocks in y, which is padded with a pack of missing ones.
  Eigen::Index rows() const { return std::ssize(y) - widest_pack; }

  /// The blocks that have a density, with NaN for all others.
  const block_values& known() const { return exact.empty() ? y : exact; }

  /// Turns working coordinates into those in which the predictors are linear.
  void make_linear(Eigen::VectorXd& w) const {
    if (!tail) return;
    const std::array<double, 2> linear = tail->linear(w.data());
    for (const unsigned k : {0U, 1U}) w[tail->places()[k]] = linear[k];
  }

  /// Sets `result` to `origin + matrix * w`, with w made linear. It allocates only to resize that.
  void transform(const signed_vector<double>& origin, const Eigen::MatrixXd& matrix,
                 const Eigen::VectorXd& w, Eigen::VectorXd& result) const {
    result.resize(matrix.rows());
    for (Eigen::Index i = 0; i < result.size(); ++i) {
      double sum = 0;
      for (Eigen::Index j = 0; j < w.size(); ++j) sum += matrix(i, j) * w[j];
      result[i] = origin[i] + sum;
    }
    if (!tail) return;
    // Two coordinates entered that product as they were, so their share is corrected.
    const std::array<double, 2> linear = tail->linear(w.data());
    for (const unsigned k : {0U, 1U}) {
      const Eigen::Index j = tail->places()[k];
      for (Eigen::Index i = 0; i < result.size(); ++i)
        result[i] += matrix(i, j) * (linear[k] - w[j]);
    }
  }

  /// The gradient at w of element i of the result of `transform`.
  Eigen::VectorXd slopes_of(const Eigen::MatrixXd& matrix, Eigen::Index i,
                            const Eigen::VectorXd& w) const {
    Eigen::VectorXd row = row_of(matrix, i);
    if (tail) tail->pull_back(w.data(), row.data());
    return row;
  }

  /// The level of the Gumbel scale that as many days pass as pass the threshold.
  double threshold_level(const specification& spec) const {
    const double rate = observed / static_cast<double>(spec.observed);
    return -std::log(-std::log1p(-rate));
  }
};

}  // namespace gevchain::detail
