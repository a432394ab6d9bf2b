// Puts a model into working coordinates, when a `gev_model` is made.
//
// The model is y[t] = growth[t] * GEV(location[t], scale[t], shape[t]). The location, the shape and
// the logs of the scale and the growth are each linear in their covariates. A `design` holds such a
// linear form as the user states it, and a `predictor` holds it in working coordinates w. The
// parameters are `shift + basis * w`, with the two exceptions that standard_form.hpp gives.
//
// There are three steps.
//
// 1. Each free parameter gets a coordinate, and Gram-Schmidt makes the covariates orthonormal.
// 2. A rough fit is taken out of the data: least squares finds the growth and the location's
//    slopes, and L-moments find the rest. With a threshold, the slopes start at 0.
// 3. The origin moves to that fit, and the location's coordinates take its scale as their unit.
//
// Every change to the data or the covariates is matched by one to `shift` or `basis`, so that these
// always lead back to the parameters as the user states them. `log_units` collects the Jacobian.
#pragma once

#include <gevchain/model/detail/rough_fit.hpp>
#include <gevchain/model/detail/standard_form.hpp>

namespace gevchain::detail {

class standardizer {
 public:
  /// Returns the standard form of a model.
  /// Throws std::invalid_argument if the series is constant, or covariates are collinear.
  static standard_form apply(const specification& spec) {
    standardizer steps(spec);
    steps.assign_coordinates();
    if (spec.designs[of_growth].slopes() > 0) steps.remove_growth();
    steps.remove_margin();
    if (!steps.form_.magnitudes.empty()) steps.rescale_growth();
    steps.offset_fixed_terms(steps.form_.predictors[of_scale]);
    steps.offset_fixed_terms(steps.form_.predictors[of_shape]);
    if (steps.has_tail_coordinates())
      steps.form_.tail.emplace(steps.form_.predictors, steps.form_.threshold_level(spec));
    if (spec.censored > 0) steps.mark_censored_blocks();
    return std::move(steps.form_);
  }

 private:
  /// Starts from the data as they are, with every free parameter at 0 and no coordinates yet. A
  /// censored block has a stand-in value, which serves the rough fit only.
  explicit standardizer(const specification& spec) : spec_(spec) {
    const bool has_threshold = spec.options.threshold.has_value();
    form_.y = block_values(has_threshold ? spec.tail.values : spec.series.with_stand_ins());
    form_.y.resize(form_.y.size() + widest_pack, not_a_number);
    form_.observed = static_cast<double>(has_threshold ? spec.tail.exceedances : spec.observed);
    form_.basis.setZero(std::ssize(spec.names), spec.free_count());
    form_.covariate_mean.assign(spec.names.size(), 0);
    form_.covariate_spread.assign(spec.names.size(), 1);
    form_.log_units = -spec.log_jacobian();
    form_.shift = spec.fixed;
    form_.shift[spec.sigma()] = std::log(spec.fixed[spec.sigma()]);
    std::replace_if(form_.shift.begin(), form_.shift.end(), is_nan<double>, 0);  // NaN means free
  }

  // Step 1: coordinates.

  void assign_coordinates() {
    for (const predictor_index which : all_predictors)
      add_predictor(spec_.designs[which], form_.predictors[which]);
    Eigen::Index coordinate = form_.margin_size;
    for (Eigen::Index i = spec_.first_dependence; i < form_.basis.rows(); ++i) {
      if (!spec_.is_free(i)) continue;
      form_.basis(i, coordinate) = 1;
      ++coordinate;
    }
  }

  /// Gives parameter i the next coordinate of the margins, and returns its place.
  Eigen::Index add_coordinate(Eigen::Index i) {
    const Eigen::Index coordinate = form_.margin_size;
    form_.basis(i, coordinate) = 1;
    ++form_.margin_size;
    return coordinate;
  }

  void add_predictor(const design& d, predictor& p) {
    p.first = form_.margin_size;
    p.has_intercept = d.has_intercept && spec_.is_free(d.first);
    p.constant = d.has_intercept ? form_.shift[d.first] : 0;
    if (p.has_intercept) add_coordinate(d.first);
    // A covariate may be centred only if a free parameter can make up for that.
    const bool may_centre = d.has_intercept ? p.has_intercept : growth_centre::can_move(spec_);
    for (Eigen::Index j = 0; j < d.slopes(); ++j) {
      const Eigen::Index i = d.slope(j);
      block_values column = covariate_column(d, j);
      block_values centred = column;
      form_.covariate_mean[i] = remove_mean(centred);
      form_.covariate_spread[i] = norm(centred);
      if (may_centre) column = std::move(centred);
      if (spec_.is_free(i)) {
        add_free_slope(d, j, std::move(column), p);
      } else {
        p.offset.resize(form_.y.size());
        add_multiple(p.offset, form_.shift[i], column);
        if (p.has_intercept) form_.shift[d.first] -= form_.shift[i] * form_.covariate_mean[i];
      }
    }
  }

  /// Covariate j at the observed blocks, and 0 at the others.
  block_values covariate_column(const design& d, Eigen::Index j) const {
    block_values column(form_.y.size());
    for (Eigen::Index t = 0; t < form_.rows(); ++t) {
      if (is_nan(form_.y[t])) continue;
      const auto block =
          spec_.options.threshold ? static_cast<Eigen::Index>(spec_.tail.days[t]) : t;
      column[t] = d.covariate(block, j);
    }
    return column;
  }

  /// Takes one step of modified Gram-Schmidt. Unlike a QR decomposition of all the columns at once,
  /// it can name the covariate that adds nothing to those before it.
  void add_free_slope(const design& d, Eigen::Index j, block_values column, predictor& p) {
    const Eigen::Index i = d.slope(j);
    const Eigen::Index coordinate = add_coordinate(i);
    if (p.has_intercept) form_.basis(d.first, coordinate) = -form_.covariate_mean[i];
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      const double overlap = inner_product(p.columns[k], column);
      add_multiple(column, -overlap, p.columns[k]);
      for (Eigen::Index row = d.first; row < i; ++row)
        form_.basis(row, coordinate) -= overlap * form_.basis(row, p.first_slope() + k);
    }
    const double size = norm(column);
    const double negligible =
        1e-7 * form_.covariate_spread[i] + 1e-13 * std::abs(form_.covariate_mean[i]);
    if (!(size > negligible)) {
      raise_invalid("gev_model", {d.describe(j),
                                  " is constant, or collinear with the covariates before it, "
                                  "over the observed blocks: leave it out"});
    }
    for (double& value : column) value /= size;
    rescale(coordinate, 1 / size);
    p.columns.push_back(std::move(column));
  }

  // Steps 2 and 3: the rough fit.

  /// Divides the data by the fixed growth, and by a guess at the free growth.
  void remove_growth() {
    check_not_constant("gev_model", without_missing(form_.y));
    const design& d = spec_.designs[of_growth];
    predictor& p = form_.predictors[of_growth];
    block_values log_growth = std::move(p.offset);
    p.offset.clear();
    log_growth.resize(form_.y.size());
    form_.growth = {spec_.sigma(), d.slope(0)};
    if (growth_centre::can_move(spec_)) {
      for (Eigen::Index j = 0; j < d.slopes(); ++j)
        form_.growth.means.push_back(form_.covariate_mean[d.slope(j)]);
      if (!spec_.options.threshold) add_guessed_growth(log_growth);
    }
    for (Eigen::Index t = 0; t < form_.rows(); ++t) {
      form_.y[t] *= std::exp(-log_growth[t]);
      if (!is_censored(t)) form_.log_units += log_growth[t];
    }
    if (p.slopes() > 0) form_.magnitudes = form_.y;
  }

  /// Adds to the fixed log growth what least squares finds in the logs of the data.
  void add_guessed_growth(block_values& log_growth) {
    const predictor& p = form_.predictors[of_growth];
    const double floor = 1e-3 * std::sqrt(inner_product(form_.y, form_.y));  // for values of 0
    block_values logs(form_.y.size());
    for (Eigen::Index t = 0; t < form_.rows(); ++t)
      logs[t] = std::log(std::abs(form_.y[t]) + floor) - log_growth[t];
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      const double slope = inner_product(logs, p.columns[k]);
      add_multiple(log_growth, slope, p.columns[k]);
      move_origin(p.first + k, slope);
    }
  }

  /// Takes a rough location out of the data, and divides them by a rough scale.
  void remove_margin() {
    predictor& location = form_.predictors[of_location];
    const double range = checked_range();
    // One of the data's own values goes first, so that a large common offset costs no digits.
    double anchor = 0;
    if (location.has_intercept)
      anchor = spec_.options.threshold ? spec_.series.threshold : without_missing(form_.y).front();
    add_constant(form_.y, -(location.constant + anchor));
    add_multiple(form_.y, -1, location.offset);
    location.constant = 0;
    location.offset.clear();
    if (!spec_.options.threshold) remove_slopes(form_.y, location, 1);

    const gev_distribution<> rough =
        spec_.options.threshold ? rough_tail() : rough_gev(without_missing(form_.y), range);
    if (location.has_intercept) {
      add_constant(form_.y, -rough.location());
      move_origin(location.first, anchor + rough.location());
    }
    form_.start_shape = rough.shape();
    change_unit(rough.scale());
  }

  /// The range of the data, which must not be 0.
  double checked_range() const {
    std::vector<double> values = without_missing(form_.y);
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const double range = *most - *least;
    if (range > 0) return range;
    for (double& value : values) value = spec_.scale.to_data(value);  // as the message names one
    check_not_constant("gev_model", values);
    return range;
  }

  /// The rough margin of the days beyond a threshold, from which the threshold has been subtracted.
  gev_distribution<> rough_tail() const {
    const auto pareto =
        rough_pareto::of(without_missing(spec_.tail.values), spec_.series.threshold);
    if (has_tail_coordinates()) return {0, pareto.scale(), pareto.shape};
    // Otherwise a Gumbel margin gives the same mean excess and the same rate of exceedance.
    return {-form_.threshold_level(spec_) * pareto.mean_excess, pareto.mean_excess, 0};
  }

  void change_unit(double unit) {
    form_.unit = unit;
    for (double& value : form_.y) value /= unit;
    for (Eigen::Index j = 0; j < form_.predictors[of_location].size(); ++j) rescale(j, unit);
    predictor& scale = form_.predictors[of_scale];
    if (scale.has_intercept) {
      form_.shift[spec_.sigma()] += std::log(unit);
    } else {
      scale.constant -= std::log(unit);
    }
    const double densities = form_.observed - static_cast<double>(spec_.censored);
    form_.log_units += densities * std::log(unit);
  }

  /// Gives each coordinate of the growth about the effect that one of the location has. Growth
  /// moves a block by its magnitude and stretches the scale by 1, so the two effects add in
  /// quadrature.
  void rescale_growth() {
    for (double& value : form_.magnitudes) value = is_nan(value) ? 0 : value / form_.unit;
    const double size = std::hypot(1.0, norm(form_.magnitudes));
    predictor& p = form_.predictors[of_growth];
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      for (double& value : p.columns[k]) value /= size;
      rescale(p.first + k, 1 / size);
    }
  }

  /// Moves the origin to where the free slopes offset the fixed terms as well as they can. A fixed
  /// intercept may lie far from the data, at the year 0, and say nothing of the values among them.
  void offset_fixed_terms(predictor& p) {
    if (p.slopes() == 0 || (p.has_intercept && p.offset.empty())) return;
    p.offset.resize(form_.y.size());
    add_constant(p.offset, p.constant);
    remove_slopes(p.offset, p, -1);
    p.constant = remove_mean(p.offset);
  }

  /// Regresses values on a predictor's columns, and leaves the residuals. The origin moves by the
  /// slopes times `direction`: 1 for data that they explain, and -1 for terms that they cancel.
  void remove_slopes(block_values& values, const predictor& p, double direction) {
    for (Eigen::Index k = 0; k < p.slopes(); ++k) {
      const double slope = inner_product(values, p.columns[k]);
      add_multiple(values, -slope, p.columns[k]);
      move_origin(p.first_slope() + k, direction * slope);
    }
  }

  void mark_censored_blocks() {
    form_.exact = form_.y;
    for (Eigen::Index t = 0; t < form_.rows(); ++t) {
      if (is_censored(t)) form_.exact[t] = not_a_number;
    }
  }

  bool is_censored(Eigen::Index t) const {
    return spec_.censored > 0 && spec_.series.bounds[to_size(t)].is_censored();
  }

  /// `tail_coordinates` replace the two intercepts, so both must be free.
  bool has_tail_coordinates() const {
    return spec_.options.threshold && form_.predictors[of_location].has_intercept &&
           form_.predictors[of_scale].has_intercept;
  }

  // Changes of coordinates.

  void move_origin(Eigen::Index coordinate, double by) {
    for (Eigen::Index i = 0; i < form_.basis.rows(); ++i)
      form_.shift[i] += by * form_.basis(i, coordinate);
  }

  void rescale(Eigen::Index coordinate, double factor) {
    for (Eigen::Index i = 0; i < form_.basis.rows(); ++i) form_.basis(i, coordinate) *= factor;
  }

  // Arithmetic on columns, over the observed blocks only.

  /// The mean of a times b.
  double inner_product(const block_values& a, const block_values& b) const {
    double sum = 0;
    for (std::size_t t = 0; t < form_.y.size(); ++t) sum += is_nan(form_.y[t]) ? 0 : a[t] * b[t];
    return sum / form_.observed;
  }

  double norm(const block_values& column) const {
    return root_mean_square(column.data(), std::ssize(column), form_.observed);
  }

  /// Subtracts the mean, and returns it.
  double remove_mean(block_values& values) const {
    double sum = 0;
    for (std::size_t t = 0; t < form_.y.size(); ++t) sum += is_nan(form_.y[t]) ? 0 : values[t];
    const double mean = sum / form_.observed;
    add_constant(values, -mean);
    return mean;
  }

  void add_constant(block_values& values, double by) const {
    for (std::size_t t = 0; t < form_.y.size(); ++t) values[t] += is_nan(form_.y[t]) ? 0 : by;
  }

  static void add_multiple(block_values& values, double factor, const block_values& column) {
    for (std::size_t t = 0; t < column.size(); ++t) values[t] += factor * column[t];
  }

  const specification& spec_;
  standard_form form_;
};

}  // namespace gevchain::detail
