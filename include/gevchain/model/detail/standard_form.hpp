// A model in working coordinates: the data standardised, the covariates centred and orthogonal,
// and fixed parameters gone. Whatever runs on these follows a change of units by construction.
#pragma once

#include <gevchain/detail/dense.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/empirical/l_moments.hpp>
#include <gevchain/model/detail/growth_centre.hpp>
#include <gevchain/model/detail/predictor.hpp>
#include <gevchain/model/detail/tail_coordinates.hpp>

namespace gevchain::detail {

/// The parameters, with log sigma for sigma, are `shift + basis * w`. The free dependence
/// parameters come last in w, as they are. With a threshold, y holds only the exceedances, and w
/// must first be made `linear`. With growth, they are the parameters at `growth`'s centre.
class standard_form {
 public:
  block_values y;  // less the starting location, in units of the starting scale; NaN where missing
  block_values exact;  // the same with NaN for censored blocks, whose y are stand-ins; else empty
  block_values magnitudes;  // y with the starting location left in; empty unless growth is free
  std::array<predictor, 4> predictors;
  growth_centre growth;
  signed_vector<double> shift;
  Eigen::MatrixXd basis;
  signed_vector<double> covariate_mean;  // by parameter; 0 but for slopes
  signed_vector<double> covariate_spread;
  double observed;  // the number of values in y
  std::optional<tail_coordinates> tail;
  Eigen::Index margin_size = 0;
  double unit = 1;         // the starting scale
  double log_units = 0;    // what working in that unit adds to the log-likelihood
  double start_shape = 0;  // the other margin coordinates start at 0

  explicit standard_form(const specification& spec)
      : y(spec.options.threshold ? spec.tail.values : spec.series.typical()),
        shift(spec.fixed),
        basis(std::ssize(spec.names), spec.free_count()),
        covariate_mean(spec.names.size(), 0),
        covariate_spread(spec.names.size(), 1),
        observed(
            static_cast<double>(spec.options.threshold ? spec.tail.exceedances : spec.observed)) {
    y.resize(y.size() + widest_pack, not_a_number);
    basis.setZero();
    shift[spec.sigma()] = std::log(shift[spec.sigma()]);
    std::replace_if(shift.begin(), shift.end(), is_nan<double>, 0);
    for (const auto part : all_parts) orthogonalize(spec, spec.designs[part], predictors[part]);
    Eigen::Index next = margin_size;
    for (Eigen::Index i = spec.first_dependence; i < basis.rows(); ++i) {
      if (spec.is_free(i)) basis(i, next++) = 1;
    }
    if (spec.designs[growth_part].slopes() > 0) remove_rough_growth(spec);
    standardize(spec);
    if (!magnitudes.empty()) scale_growth();
    for (const auto part : {scale_part, shape_part}) cancel_fixed_terms(predictors[part]);
    log_units += (observed - static_cast<double>(spec.censored)) * std::log(unit);
    if (has_tail_coordinates(spec)) tail.emplace(predictors, threshold_level(spec));
    if (spec.censored == 0) return;
    exact = y;
    for (std::size_t t = 0; t < spec.series.size(); ++t) exact[t] += 0 * spec.series.values[t];
  }

  /// The number of blocks in y, without its padding.
  Eigen::Index rows() const { return std::ssize(y) - widest_pack; }

  /// Makes w what the predictors and the basis take.
  void make_linear(Eigen::VectorXd& w) const {
    if (!tail) return;
    const std::array<double, 2> linear = tail->linear(w.data());
    for (const unsigned k : {0U, 1U}) w[tail->places()[k]] = linear[k];
  }

  /// Sets `result` to `origin + matrix * w`, with w made linear.
  void transform(const signed_vector<double>& origin, const Eigen::MatrixXd& matrix,
                 const Eigen::VectorXd& w, Eigen::VectorXd& result) const {
    result.resize(matrix.rows());
    for (Eigen::Index i = 0; i < result.size(); ++i) {
      double sum = 0;
      for (Eigen::Index j = 0; j < w.size(); ++j) sum += matrix(i, j) * w[j];
      result[i] = origin[i] + sum;
    }
    if (!tail) return;
    const std::array<double, 2> linear = tail->linear(w.data());
    for (const unsigned k : {0U, 1U}) {
      const Eigen::Index j = tail->places()[k];
      for (Eigen::Index i = 0; i < result.size(); ++i)
        result[i] += matrix(i, j) * (linear[k] - w[j]);
    }
  }

  /// The derivatives of element i of that result at w.
  Eigen::VectorXd slopes_of(const Eigen::MatrixXd& matrix, Eigen::Index i,
                            const Eigen::VectorXd& w) const {
    Eigen::VectorXd row = row_of(matrix, i);
    if (tail) tail->pull_back(w.data(), row.data());
    return row;
  }

  /// Where the share of exceedances puts the threshold on the Gumbel scale.
  double threshold_level(const specification& spec) const {
    return -std::log(-std::log1p(-observed / static_cast<double>(spec.observed)));
  }

  /// The blocks that have a density.
  const block_values& known() const { return exact.empty() ? y : exact; }

 private:
  /// The mean of a b over the observed blocks.
  double mean_product(const block_values& a, const block_values& b) const {
    double sum = 0;
    for (std::size_t t = 0; t < y.size(); ++t) sum += is_nan(y[t]) ? 0 : a[t] * b[t];
    return sum / observed;
  }

  /// Takes the mean over the observed blocks away from them, and returns it.
  double centre(block_values& values) const {
    double sum = 0;
    for (std::size_t t = 0; t < y.size(); ++t) sum += is_nan(y[t]) ? 0 : values[t];
    add_constant(values, -sum / observed);
    return sum / observed;
  }

  void add_constant(block_values& values, double by) const {
    for (std::size_t t = 0; t < y.size(); ++t) values[t] += is_nan(y[t]) ? 0 : by;
  }

  static void add_multiple(block_values& values, double factor, const block_values& column) {
    for (std::size_t t = 0; t < column.size(); ++t) values[t] += factor * column[t];
  }

  double size_of(const block_values& column) const {
    return root_mean_square(column.data(), std::ssize(column), observed);
  }

  void move_origin(Eigen::Index coordinate, double by) {
    for (Eigen::Index i = 0; i < basis.rows(); ++i) shift[i] += by * basis(i, coordinate);
  }

  void rescale(Eigen::Index coordinate, double factor) {
    for (Eigen::Index i = 0; i < basis.rows(); ++i) basis(i, coordinate) *= factor;
  }

  /// Covariate j at the observed blocks, and 0 elsewhere. It is centred if an intercept can follow.
  block_values observed_column(const specification& spec, const design& d, Eigen::Index j) {
    block_values column(y.size());
    for (Eigen::Index t = 0; t < rows(); ++t) {
      const auto block = spec.options.threshold ? static_cast<Eigen::Index>(spec.tail.days[t]) : t;
      column[t] = is_nan(y[t]) ? 0 : d.covariate(block, j);
    }
    block_values centred = column;
    covariate_mean[d.slope(j)] = centre(centred);
    covariate_spread[d.slope(j)] = size_of(centred);
    return (d.has_intercept ? spec.is_free(d.first) : growth_centre::can_move(spec)) ? centred
                                                                                     : column;
  }

  /// Gram-Schmidt, which can name the covariate that adds nothing to those before it.
  void orthogonalize(const specification& spec, const design& d, predictor& p) {
    p.first = margin_size;
    p.has_intercept = d.has_intercept && spec.is_free(d.first);
    p.constant = d.has_intercept ? shift[d.first] : 0;
    if (p.has_intercept) basis(d.first, margin_size++) = 1;
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      const Eigen::Index i = d.slope(j);
      block_values column = observed_column(spec, d, j);
      const double mean = p.has_intercept ? covariate_mean[i] : 0;
      if (!spec.is_free(i)) {
        p.offset.resize(y.size());
        add_multiple(p.offset, shift[i], column);
        shift[d.first] -= shift[i] * mean;
        continue;
      }
      const Eigen::Index own = margin_size++;
      basis(i, own) = 1;
      basis(d.first, own) = -mean;
      for (Eigen::Index k = 0; k < p.slopes(); ++k) {
        const double overlap = mean_product(p.columns[k], column);
        add_multiple(column, -overlap, p.columns[k]);
        for (Eigen::Index row = d.first; row < i; ++row)
          basis(row, own) -= overlap * basis(row, p.first_slope() + k);
      }
      const double size = size_of(column);
      if (!(size > 1e-7 * covariate_spread[i] + 1e-13 * std::abs(covariate_mean[i]))) {
        raise_invalid("gev_model", {d.describe(j),
                                    " is constant, or collinear with the covariates before it, "
                                    "over the observed blocks: leave it out"});
      }
      for (double& value : column) value /= size;
      rescale(own, 1 / size);
      p.columns.push_back(std::move(column));
    }
  }

  /// Divides y by the fixed growth, and by the free growth that least squares finds in its log.
  void remove_rough_growth(const specification& spec) {
    const design& d = spec.designs[growth_part];
    predictor& p = predictors[growth_part];
    check_not_constant("gev_model", without_missing(y));
    growth = {spec.sigma(), d.slope(0)};
    for (Eigen::Index j = 0; j < d.slopes() && growth_centre::can_move(spec); ++j)
      growth.means.push_back(covariate_mean[d.slope(j)]);
    block_values terms = std::exchange(p.offset, {});
    terms.resize(y.size());
    block_values logs(y.size());
    const double floor = 1e-3 * std::sqrt(mean_product(y, y));  // for values of 0
    for (Eigen::Index t = 0; t < rows(); ++t) logs[t] = std::log(std::abs(y[t]) + floor) - terms[t];
    for (Eigen::Index k = 0; k < p.slopes() && !growth.means.empty() && !spec.options.threshold;
         ++k) {
      const double slope = mean_product(logs, p.columns[k]);
      add_multiple(terms, slope, p.columns[k]);
      move_origin(p.first + k, slope);
    }
    for (Eigen::Index t = 0; t < rows(); ++t) {
      y[t] *= std::exp(-terms[t]);
      if (spec.censored == 0 || !is_nan(spec.series.values[to_size(t)])) log_units += terms[t];
    }
    if (p.slopes() > 0) magnitudes = y;
  }

  /// Gives each coordinate of the growth about the effect that one of the location has.
  void scale_growth() {
    for (double& value : magnitudes) value = is_nan(value) ? 0 : value / unit;
    const double size = std::hypot(1.0, size_of(magnitudes));
    predictor& p = predictors[growth_part];
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      for (double& value : p.columns[k]) value /= size;
      rescale(p.first + k, 1 / size);
    }
  }

  /// Moves the origin to a rough fit: least squares for the slopes, then L-moments.
  void standardize(const specification& spec) {
    predictor& location = predictors[location_part];
    std::vector<double> values = without_missing(y);
    const bool is_tail = spec.options.threshold.has_value();
    const double first = !location.has_intercept ? 0
                         : is_tail               ? spec.series.threshold
                                                 : values.front();
    if (spec.options.kind == extremes::minima) {
      for (double& value : values) value = -value;
    }
    check_not_constant("gev_model", values);
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const double range = *most - *least;

    add_constant(y, -(std::exchange(location.constant, 0) + first));
    add_multiple(y, -1, std::exchange(location.offset, {}));
    for (Eigen::Index k = 0; k < location.slopes() && !is_tail; ++k) {
      const double slope = mean_product(y, location.columns[k]);
      add_multiple(y, -slope, location.columns[k]);
      move_origin(location.first_slope() + k, slope);
    }

    const gev_distribution<> rough = is_tail ? rough_tail(spec) : rough_fit(range);
    if (location.has_intercept) {
      add_constant(y, -rough.location());
      move_origin(location.first, first + rough.location());
    }
    unit = rough.scale();
    start_shape = rough.shape();
    for (double& value : y) value /= unit;
    for (Eigen::Index j = 0; j < location.size(); ++j) rescale(j, unit);
    if (predictors[scale_part].has_intercept) {
      shift[spec.sigma()] += std::log(unit);
    } else {
      predictors[scale_part].constant -= std::log(unit);
    }
  }

  /// The GEV with about the L-moments of y, whose values once spanned `range`.
  gev_distribution<> rough_fit(double range) const {
    const l_moments m = unbiased_l_moments(without_missing(y));
    if (!is_finite(m.scale))
      raise_invalid("gev_model", "the series' values overflow: rescale them");
    if (!(m.scale > 1e-13 * range)) {
      raise_invalid("gev_model",
                    "the series is constant once its trend and covariates are removed");
    }
    // Hosking's approximation, held away from the shapes where a start would mislead.
    const double c = 2 / (3 + m.skewness) - std::numbers::ln2 / std::log(3.0);
    const double xi = std::clamp(-c * (7.8590 + 2.9554 * c), -0.4, 0.6);
    return match_l_moments(
        m, xi, std::abs(xi) < 1e-6 ? std::numbers::egamma : (std::tgamma(1 - xi) - 1) / xi);
  }

  bool has_tail_coordinates(const specification& spec) const {
    return spec.options.threshold && predictors[location_part].has_intercept &&
           predictors[scale_part].has_intercept;
  }

  /// The same for a threshold, from the generalised Pareto law with the excesses' L-moments.
  gev_distribution<> rough_tail(const specification& spec) const {
    const l_moments m = unbiased_l_moments(without_missing(spec.tail.values));
    const double mean = m.mean - spec.series.threshold;
    if (!is_finite(mean + m.scale))
      raise_invalid("gev_model", "the series' values overflow: rescale them");
    if (!has_tail_coordinates(spec)) return {-threshold_level(spec) * mean, mean, 0};
    const double xi = std::clamp(2 - mean / m.scale, -0.4, 0.6);
    return {0, (1 - xi) * mean, xi};
  }

  /// Moves the origin to where the free slopes offset the fixed terms as well as they can. A fixed
  /// intercept may lie far from the data, at the year 0, and say nothing of the values among them.
  void cancel_fixed_terms(predictor& p) {
    if (p.slopes() == 0 || (p.has_intercept && p.offset.empty())) return;
    p.offset.resize(y.size());
    add_constant(p.offset, p.constant);
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      const double slope = -mean_product(p.columns[k], p.offset);
      add_multiple(p.offset, slope, p.columns[k]);
      move_origin(p.first_slope() + k, slope);
    }
    p.constant = centre(p.offset);
  }
};

}  // namespace gevchain::detail
