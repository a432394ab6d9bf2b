// A model in working coordinates: the data standardised, the covariates centred and orthogonal,
// and fixed parameters gone. Whatever runs on these follows a change of units by construction.
#pragma once

#include <gevchain/empirical/l_moments.hpp>
#include <gevchain/model/detail/design.hpp>

namespace gevchain::detail {

/// A linear predictor in the working coordinates `first` to `first + size() - 1`.
struct predictor {
  Eigen::Index first = 0;
  bool has_intercept = false;
  double constant = 0;
  Eigen::MatrixXd columns;  // mean square 1; 0 at missing blocks and for a pack past the end
  Eigen::VectorXd offset;   // the fixed slopes' terms; empty if there are none

  Eigen::Index first_slope() const { return first + (has_intercept ? 1 : 0); }
  Eigen::Index size() const { return first_slope() - first + columns.cols(); }
  bool varies() const { return columns.cols() > 0 || offset.size() > 0; }
  double level(const double* w) const { return constant + (has_intercept ? w[first] : 0); }

  /// Raises every block's value by this much. Without an intercept the slopes do what they can.
  void raise(Eigen::VectorXd& w, double by) const {
    if (has_intercept) {
      w[first] += by;
    } else {
      for (Eigen::Index j = 0; j < columns.cols(); ++j)
        w[first + j] += by * columns.col(j).sum() / columns.col(j).squaredNorm();
    }
  }

  /// The values at a pack of blocks from t.
  pack at(const double* w, Eigen::Index t) const {
    pack sum = level(w);
    if (offset.size() > 0) sum += pack::load(&offset[t]);
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
      sum += w[first_slope() + j] * pack::load(&columns(t, j));
    }
    return sum;
  }

  /// The chain rule: adds `factor` times the derivatives in blocks t onwards to the gradient.
  void pull_back(const double* by_block, Eigen::Index t, int count, double factor,
                 double* gradient) const {
    if (has_intercept) {
      pack sum = 0.0;
      for (int i = 0; i < count; i += pack::size) sum += pack::load(by_block + i);
      gradient[first] += factor * sum.sum();
    }
    for (Eigen::Index j = 0; j < columns.cols(); ++j) {
      pack sum = 0.0;
      for (int i = 0; i < count; i += pack::size) {
        sum += pack::load(by_block + i) * pack::load(&columns(t + i, j));
      }
      gradient[first_slope() + j] += factor * sum.sum();
    }
  }
};

/// The parameters, with log sigma for sigma, are `shift + basis * w`. The free dependence
/// parameters come last in w, as they are.
class standard_form {
 public:
  Eigen::VectorXd y;  // less the starting location, in units of the starting scale
  std::array<predictor, 3> predictors;
  Eigen::VectorXd shift;
  Eigen::MatrixXd basis;
  Eigen::VectorXd covariate_mean;  // by parameter; 0 but for slopes
  Eigen::VectorXd covariate_spread;
  Eigen::Index margin_size = 0;
  double unit = 1;         // the starting scale
  double start_shape = 0;  // the other margin coordinates start at 0

  explicit standard_form(const specification& spec)
      : y(Eigen::VectorXd::Constant(std::ssize(spec.y) + pack::size, not_a_number)),
        shift(spec.fixed.array().isNaN().select(0, spec.fixed)),
        basis(Eigen::MatrixXd::Zero(spec.fixed.size(), spec.free_count())),
        covariate_mean(Eigen::VectorXd::Zero(spec.fixed.size())),
        covariate_spread(Eigen::VectorXd::Ones(spec.fixed.size())) {
    std::copy(spec.y.begin(), spec.y.end(), y.data());
    if (!spec.is_free(spec.sigma())) shift[spec.sigma()] = std::log(shift[spec.sigma()]);
    for (const auto part : {location_part, scale_part, shape_part}) {
      orthogonalize(spec, spec.designs[part], predictors[part]);
    }
    Eigen::Index next = margin_size;
    for (Eigen::Index i = spec.first_dependence; i < basis.rows(); ++i) {
      if (spec.is_free(i)) basis(i, next++) = 1;
    }
    standardize(spec);
    for (const auto part : {scale_part, shape_part}) cancel_fixed_terms(spec, predictors[part]);
  }

 private:
  /// Column j over the observed blocks, and 0 elsewhere.
  Eigen::VectorXd observed_column(const specification& spec, const design& d, Eigen::Index j) {
    Eigen::VectorXd column = Eigen::VectorXd::Zero(y.size());
    const auto n = static_cast<double>(spec.observed);
    for (Eigen::Index t = 0; t < y.size(); ++t) {
      if (!is_nan(y[t])) column[t] = d.covariate(t, j);
    }
    const double mean = column.sum() / n;
    Eigen::VectorXd centred = y.array().isNaN().select(0, column.array() - mean);
    covariate_mean[d.first + 1 + j] = mean;
    covariate_spread[d.first + 1 + j] = centred.stableNorm() / std::sqrt(n);
    return spec.is_free(d.first) ? centred : column;
  }

  /// Gram-Schmidt, which can name the covariate that adds nothing to those before it.
  void orthogonalize(const specification& spec, const design& d, predictor& p) {
    const auto n = static_cast<double>(spec.observed);
    p.first = margin_size;
    p.has_intercept = spec.is_free(d.first);
    p.constant = shift[d.first];
    p.columns.resize(y.size(), spec.fixed.segment(d.first + 1, d.slopes()).array().isNaN().count());
    if (p.has_intercept) basis(d.first, margin_size++) = 1;
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      const Eigen::Index i = d.first + 1 + j;
      Eigen::VectorXd column = observed_column(spec, d, j);
      const double centre = p.has_intercept ? covariate_mean[i] : 0;
      if (!spec.is_free(i)) {
        if (p.offset.size() == 0) p.offset.setZero(y.size());
        p.offset += shift[i] * column;
        shift[d.first] -= shift[i] * centre;
        continue;
      }
      auto meaning = basis.col(margin_size);
      meaning[i] = 1;
      meaning[d.first] = -centre;
      const Eigen::Index done = margin_size++ - p.first_slope();
      for (Eigen::Index k = 0; k < done; ++k) {
        const double overlap = p.columns.col(k).dot(column) / n;
        column -= overlap * p.columns.col(k);
        meaning -= overlap * basis.col(p.first_slope() + k);
      }
      const double size = column.stableNorm() / std::sqrt(n);
      if (!(size > 1e-7 * covariate_spread[i] + 1e-13 * std::abs(covariate_mean[i]))) {
        raise_invalid("gev_model", d.describe(j) +
                                       " is constant, or collinear with the covariates before it, "
                                       "over the observed blocks: leave it out");
      }
      p.columns.col(done) = column / size;
      meaning /= size;
    }
  }

  /// Moves the origin to a rough fit: least squares for the slopes, then L-moments.
  void standardize(const specification& spec) {
    predictor& location = predictors[location_part];
    const auto residuals = [&] { return without_missing({y.data(), y.data() + y.size()}); };
    std::vector<double> observed = residuals();
    if (spec.options.kind == extremes::minima) {
      for (double& value : observed) value = -value;
    }
    check_not_constant("gev_model", observed);
    const auto [least, most] = std::minmax_element(observed.begin(), observed.end());
    const double range = *most - *least;

    const auto move_location = [&](Eigen::Index coordinate, double by) {
      shift += by * basis.col(coordinate);
    };
    const double centre = location.has_intercept ? spec.y[first_observed(spec)] : 0;
    y.array() -= location.constant + centre;
    if (location.offset.size() > 0) y -= location.offset;
    location.constant = 0;
    location.offset.resize(0);
    for (Eigen::Index k = 0; k < location.columns.cols(); ++k) {
      const double slope =
          y.array().isNaN().select(0, y.cwiseProduct(location.columns.col(k))).sum() /
          static_cast<double>(spec.observed);
      y -= slope * location.columns.col(k);
      move_location(location.first_slope() + k, slope);
    }

    const l_moments m = unbiased_l_moments(residuals());
    if (!is_finite(m.scale))
      raise_invalid("gev_model", "the series' values overflow: rescale them");
    if (!(m.scale > 1e-13 * range)) {
      raise_invalid("gev_model",
                    "the series is constant once its trend and covariates are removed");
    }
    // Hosking's approximation, held away from the shapes where a start would mislead.
    const double c = 2 / (3 + m.skewness) - std::numbers::ln2 / std::log(3.0);
    start_shape = std::clamp(-c * (7.8590 + 2.9554 * c), -0.4, 0.6);
    const auto rough = match_l_moments(m, start_shape,
                                       std::abs(start_shape) < 1e-6
                                           ? std::numbers::egamma
                                           : (std::tgamma(1 - start_shape) - 1) / start_shape);
    if (location.has_intercept) {
      y.array() -= rough.location();
      move_location(location.first, centre + rough.location());
    }
    unit = rough.scale();
    y /= unit;
    basis.leftCols(location.size()) *= unit;
    if (predictors[scale_part].has_intercept) {
      shift[spec.sigma()] += std::log(unit);
    } else {
      predictors[scale_part].constant -= std::log(unit);
    }
  }

  /// Moves the origin to where the free slopes offset the fixed terms as well as they can. A fixed
  /// intercept may lie far from the data, at the year 0, and say nothing of the values among them.
  void cancel_fixed_terms(const specification& spec, predictor& p) {
    if (p.columns.cols() == 0 || (p.has_intercept && p.offset.size() == 0)) return;
    const auto n = static_cast<double>(spec.observed);
    if (p.offset.size() == 0) p.offset.setZero(y.size());
    p.offset = y.array().isNaN().select(0, p.offset.array() + p.constant);
    for (Eigen::Index k = 0; k < p.columns.cols(); ++k) {
      const double slope = -p.columns.col(k).dot(p.offset) / n;
      p.offset += slope * p.columns.col(k);
      shift += slope * basis.col(p.first_slope() + k);
    }
    p.constant = p.offset.sum() / n;
    p.offset.array() -= p.constant;
  }

  static std::size_t first_observed(const specification& spec) {
    return std::find_if_not(spec.y.begin(), spec.y.end(), is_nan<double>) - spec.y.begin();
  }
};

}  // namespace gevchain::detail
