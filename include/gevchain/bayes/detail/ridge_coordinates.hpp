// The reparameterisation that `log_posterior` offers to samplers: unbounded coordinates z, in which
// the posterior is nearly elliptical. This file maps them to the working coordinates w.
//
// Under strong dependence the data fix the size of a step from block to block, but hardly where
// in its margin the chain has been wandering. The posterior has a long curved ridge on which sigma
// grows as the dependence does and the location spreads. So z holds
//   - for sigma, the log of the step size at the centre of the data;
//   - for the location's intercept, its distance above that centre on the Gumbel scale, over its
//     expected spread;
//   - for each location slope, its distance from its estimate, over its expected spread;
//   - for the shape and the dependence, a transform that takes away their bounds.
// Every other coordinate is the same in z as in w. The centre is the location of the rough fit, at
// the covariates that data_centre.hpp chooses.
//
// An average gives its trend a Cauchy prior. Where the data say little, the posterior has that
// prior's long tails and not the expected spread. So such a slope is measured on the scale
// asinh(slope / the prior's scale), where the prior and the data are both roughly normal.
//
// With a short tail the posterior also presses against the edge of its support, where the endpoint
// meets the highest block. The coordinate for sigma then measures the distance from the centre to
// that block on the Gumbel scale instead. That puts the edge infinitely far away.
#pragma once

#include <gevchain/bayes/detail/data_centre.hpp>
#include <gevchain/bayes/detail/location_information.hpp>
#include <gevchain/bayes/priors.hpp>
#include <gevchain/detail/constrained.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/mle/fit.hpp>
#include <gevchain/simd/pack_math.hpp>

namespace gevchain::detail {

/// Returns an estimate on which to centre a sampler's coordinates. Where blocks are integrated out,
/// a chain's fit can take longer than its posterior, so the fit of independent blocks serves.
inline candidate centring_fit(const gev_model& model) {
  const bool uses_quadrature = hidden_terms::are_in(model, model.options().dependence.order());
  if (!uses_quadrature) return search_orders(model).back();
  const working_likelihood independent(model, 0);
  return multistart_search(independent, {}).run(first_start(independent, nullptr), {});
}

/// The map from z to w, which remembers its latest point. Each parameter has the same index in
/// both, and the location's come first.
class ridge_coordinates {
 public:
  /// `shape_bounds` are the prior's bounds on the shape at the covariates' means. `cauchy_slope`
  /// is any Cauchy prior of the location's only slope, in its working coordinate.
  ridge_coordinates(const working_likelihood& f, const candidate& fit,
                    std::pair<double, double> shape_bounds,
                    std::optional<cauchy_density> cauchy_slope)
      : form_(&f.form()),
        cauchy_slope_(cauchy_slope),
        centre_(f.form()),
        estimate_(Eigen::VectorXd::Zero(f.size())),
        w_(f.size()),
        derivatives_(f.size()),
        probe_(f.size()) {
    find_bounded_coordinates(f, shape_bounds);
    // There is no ridge if sigma is fixed. A threshold's rate and Pareto scale have none either.
    if (form_->predictors[of_scale].has_intercept && !form_->tail) {
      describe_ridge(f);
      if (has_intercept()) centre_.locate(f.model());
      if (fit.status == fit_status::converged) estimate_ = fit.top.x;
      if (cauchy_slope) {
        const double slope = estimate_[form_->predictors[of_location].first_slope()];
        estimate_on_cauchy_scale_ =
            std::asinh((slope - cauchy_slope->median) / cauchy_slope->scale);
      }
      guards_endpoint_ = needs_endpoint_guard(fit, shape_bounds.first);
    }
    find_coupled_coordinates();
  }

  /// Returns the working coordinates of the latest point. They mean nothing if its log Jacobian was
  /// -inf.
  Eigen::VectorXd& working() { return w_; }

  /// Returns dw[i] / dz[i] at the latest point, for a bounded coordinate.
  double derivative(Eigen::Index i) const { return derivatives_[i]; }

  /// Makes z the latest point, and returns the log Jacobian, log |dw / dz|.
  double move_to(const Eigen::VectorXd& z) {
    w_ = z;
    double jacobian = 1;
    place_bounded(z, jacobian);
    if (log_scale_ == absent) return std::log(jacobian);
    if (family_ != nullptr && !family_->range.contains(w_[dependence_])) return -inf;

    const chain_step step = step_at(z);
    w_[log_scale_] -= std::log(step.over_scale);
    place_location_slopes(z, step, jacobian);
    if (has_intercept()) place_intercept(z, step, jacobian);
    return std::log(jacobian);
  }

  /// Turns a gradient in w at the point z into the gradient in z, and adds that of the log
  /// Jacobian. The few coupled coordinates are differenced.
  void pull_back(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    constexpr double step = 1e-5;
    const auto linearised = [&](const Eigen::VectorXd& point) {
      const double log_jacobian = move_to(point);
      return log_jacobian + gradient.dot(w_);
    };
    probe_ = z;
    const double here = linearised(probe_);
    for (std::size_t k = 0; k < coupled_.size(); ++k)
      coupled_partials_[k] = partial_by_differences(linearised, probe_, coupled_[k], here, step);
    move_to(z);
    for (Eigen::Index j = 0; j < std::ssize(information_); ++j) gradient[j] *= derivatives_[j];
    for (std::size_t k = 0; k < coupled_.size(); ++k) gradient[coupled_[k]] = coupled_partials_[k];
  }

 private:
  static constexpr Eigen::Index absent = -1;  // the index of a coordinate that is not used

  /// A working coordinate and its bounds, which may be infinite.
  struct bounded_coordinate {
    Eigen::Index index;
    double lower;
    double upper;
  };

  /// The step from one block to the next, seen as that of an AR(1) process.
  struct chain_step {
    double size;        // its spread at the centre of the data, in working units
    double over_scale;  // its spread divided by that of the margin
    double rho;         // the autocorrelation for which that ratio is sqrt(1 - rho^2)
    double one_less_rho;
  };

  bool has_intercept() const { return form_->predictors[of_location].has_intercept; }

  /// Lists the free shape and the free dependence parameters, with their bounds.
  void find_bounded_coordinates(const working_likelihood& f,
                                std::pair<double, double> shape_bounds) {
    const predictor& shape = form_->predictors[of_shape];
    fixed_shape_ = shape.constant;
    if (shape.has_intercept) {
      shape_ = shape.first;
      // No shape comes near a far bound, and a coordinate that reached to it would lose its digits.
      constexpr double far = 100;
      const auto [lower, upper] = shape_bounds;
      bounded_.push_back({shape_, lower > -far ? lower : -inf, upper < far ? upper : inf});
    }
    for (Eigen::Index i = form_->margin_size; i < f.size(); ++i)
      bounded_.push_back({i, f.range().lower, f.range().upper});
  }

  /// Finds the coordinates of sigma and the dependence, and what the data tell of the location.
  void describe_ridge(const working_likelihood& f) {
    const gev_model& model = f.model();
    log_scale_ = form_->predictors[of_scale].first;
    if (f.dependence_size() > 0 && spec_of(model).is_free(spec_of(model).first_dependence)) {
      dependence_ = form_->margin_size;
      family_ = table_of(model.options().dependence);
    }
    const block_values& y = form_->y;
    const auto n = static_cast<double>(model.observed());
    if (has_intercept()) information_.emplace_back(y, block_values(y.size(), 1), n);
    for (const block_values& column : form_->predictors[of_location].columns)
      information_.emplace_back(y, column, n);
  }

  /// Whether the posterior may press against the edge where the endpoint meets the highest block,
  /// in a model whose scale and shape are the same for all blocks.
  bool needs_endpoint_guard(const candidate& fit, double least_prior_shape) const {
    // Above the first of these shapes, the density fades smoothly at the endpoint. An estimate
    // below the second is within about two standard errors of the first.
    constexpr double least_smooth_shape = -0.5;
    constexpr double least_safe_estimate = -0.25;
    if (!has_intercept()) return false;
    if (form_->predictors[of_scale].varies() || form_->predictors[of_shape].varies()) return false;
    const double least = shape_ == absent ? fixed_shape_ : least_prior_shape;
    const double estimate = shape_ == absent ? fixed_shape_ : fit.top.x[shape_];
    return least < least_smooth_shape && estimate < least_safe_estimate;
  }

  /// Lists the coordinates of z that move the Jacobian, or more of w than their own element.
  void find_coupled_coordinates() {
    for (const bounded_coordinate& bounded : bounded_) coupled_.push_back(bounded.index);
    if (log_scale_ != absent) {
      coupled_.push_back(log_scale_);
      if (has_intercept()) coupled_.push_back(form_->predictors[of_location].first);
      for (const auto which : {of_location, of_growth}) {
        const predictor& p = form_->predictors[which];
        for (Eigen::Index j = p.first_slope(); j < p.first + p.size(); ++j) {
          const bool is_bent = which == of_location && cauchy_slope_;
          if (guards_endpoint_ || is_bent || centre_.depends_on(j)) coupled_.push_back(j);
        }
      }
    }
    coupled_partials_.resize(coupled_.size());
  }

  /// Sets the bounded coordinates of w, and multiplies the Jacobian by their derivatives.
  void place_bounded(const Eigen::VectorXd& z, double& jacobian) {
    // The logistic function of 1.6 z + 0.07 z^3 is close to the normal cdf. So a density which does
    // not vanish at a bound still gets normal tails.
    constexpr double linear = 1.6;
    constexpr double cubic = 0.07;
    for (const auto& [i, lower, upper] : bounded_) {
      const double square_term = lower > -inf && upper < inf ? cubic * z[i] * z[i] : 0;
      const constrained bounded(z[i] * (linear + square_term), lower, upper);
      w_[i] = bounded.value;
      derivatives_[i] = bounded.slope * (linear + 3 * square_term);
      jacobian *= derivatives_[i];
    }
  }

  /// Returns the step at z, once the dependence is in place.
  chain_step step_at(const Eigen::VectorXd& z) const {
    const double over_scale = family_ != nullptr ? family_->step_scale(w_[dependence_]) : 1;
    const double rho = std::sqrt(std::max(0.0, 1 - over_scale * over_scale));
    return {std::exp(z[log_scale_]), over_scale, rho, over_scale * over_scale / (1 + rho)};
  }

  /// Sets the location's slopes, and multiplies the Jacobian by their derivatives.
  void place_location_slopes(const Eigen::VectorXd& z, const chain_step& step, double& jacobian) {
    const Eigen::Index first_slope = form_->predictors[of_location].first_slope();
    for (Eigen::Index j = first_slope; j < std::ssize(information_); ++j) {
      const double spread = step.size * information_[j].spread(step.rho, step.one_less_rho);
      if (cauchy_slope_) {
        place_cauchy_slope(j, z[j], spread, *cauchy_slope_);
      } else {
        derivatives_[j] = spread;
        w_[j] = estimate_[j] + z[j] * spread;
      }
      jacobian *= derivatives_[j];
    }
  }

  /// Sets slope j to median + scale sinh(u). Taken as normal in u, the prior and the data add their
  /// precisions, and z is the standard score under the result.
  void place_cauchy_slope(Eigen::Index j, double z, double spread, const cauchy_density& cauchy) {
    constexpr double prior_precision = 0.5;  // u has the density sech(u) / pi
    const double estimate = (estimate_[j] - cauchy.median) / cauchy.scale;
    const double stretch = std::sqrt(1 + estimate * estimate) * cauchy.scale / spread;
    const double data_precision = stretch * stretch;
    const double precision = prior_precision + data_precision;
    const double sd = 1 / std::sqrt(precision);
    const double u = estimate_on_cauchy_scale_ * data_precision / precision + z * sd;
    const double exp_u = std::exp(u);
    w_[j] = cauchy.median + cauchy.scale * (exp_u - 1 / exp_u) / 2;
    derivatives_[j] = sd * cauchy.scale * (exp_u + 1 / exp_u) / 2;
  }

  /// Sets the location's intercept, and moves sigma from the centre of the data to that location.
  /// It multiplies the Jacobian by the effect of both.
  void place_intercept(const Eigen::VectorXd& z, const chain_step& step, double& jacobian) {
    const double shape = shape_ == absent ? fixed_shape_ : w_[shape_];
    const data_centre::displacement centre = centre_.displacement_at(w_);
    double step_size = step.size * centre.growth;
    w_[log_scale_] += centre.log_growth;
    if (guards_endpoint_) {
      // The highest residual r over the scale so far, s, is read as a distance l = r / s on the
      // Gumbel scale. The block does lie at that distance if the scale is s / E(xi l), where
      // E(u) = expm1(u) / u. The derivative of the log of that scale in log s is 1 / E(-xi l).
      const double shape_times_l =
          shape * highest_residual(centre.shift) * step.over_scale / step_size;
      const double ratio = expm1_ratio(shape_times_l);
      step_size /= ratio;
      w_[log_scale_] -= std::log(ratio);
      jacobian /= expm1_ratio(-shape_times_l);
    }
    // The location lies z[0] * spread * over_scale above the centre on the Gumbel scale. Along that
    // way the log of the local scale changes by the shape times the distance.
    const double spread = information_[0].spread(step.rho, step.one_less_rho);
    const double log_scale_change = shape * z[0] * spread * step.over_scale;
    // The intercept and log sigma move together, and this is the determinant of their Jacobian.
    derivatives_[0] = step_size * spread;
    jacobian *= derivatives_[0];
    w_[0] = centre.shift + z[0] * derivatives_[0] * expm1_ratio(log_scale_change);
    w_[log_scale_] += log_scale_change;
  }

  /// Returns how far the highest exact block lies above a level, once the slopes' terms and the
  /// growth are taken off. It is 0 if no block lies above.
  double highest_residual(double level) const {
    const predictor& location = form_->predictors[of_location];
    const predictor& growth = form_->predictors[of_growth];
    const block_values& y = form_->known();
    return on_single_registers([&, level]<class pack>() GEVCHAIN_INLINED {
      pack least_gap = 0.0;  // a gap is minus a residual
      for (Eigen::Index t = 0; t < form_->rows(); t += pack::size) {
        pack gap = level - pack::load(&y[t]);
        // Dividing a block by its growth g adds its magnitude times 1 / g - 1.
        if (!form_->magnitudes.empty()) {
          const pack shrinkage = exp(-growth.at<pack>(w_.data(), t)) - 1.0;
          gap = gap - pack::load(&form_->magnitudes[t]) * shrinkage;
        }
        for (Eigen::Index j = 0; j < location.slopes(); ++j)
          gap += w_[location.first_slope() + j] * pack::load(&location.columns[j][t]);
        least_gap = min(least_gap, gap);  // which skips the NaN of any other block
      }
      return -least_gap.least();
    });
  }

  const standard_form* form_;
  std::optional<cauchy_density> cauchy_slope_;
  double estimate_on_cauchy_scale_ = 0;  // the u of that slope's estimate
  data_centre centre_;
  Eigen::VectorXd estimate_;  // starts with the margins' w at the estimate; 0 if there is none
  std::vector<bounded_coordinate> bounded_;
  std::vector<Eigen::Index> coupled_;  // see `find_coupled_coordinates`
  // There is one of these for each coefficient of the location, or none if there is no ridge.
  signed_vector<location_information> information_;
  const dependence_table* family_ = nullptr;  // null unless `dependence_` is used
  Eigen::Index log_scale_ = absent;           // absent if there is no ridge
  Eigen::Index dependence_ = absent;  // the first; absent without a ridge, or if it is fixed
  Eigen::Index shape_ = absent;       // absent if it is fixed
  double fixed_shape_ = 0;            // the shape in that case
  bool guards_endpoint_ = false;      // whether every z keeps the endpoint above the highest block

  Eigen::VectorXd w_;            // the latest point
  Eigen::VectorXd derivatives_;  // the Jacobian's factors, of the location and bounded coordinates
  // These are scratch space for `pull_back`, so that it does not allocate.
  Eigen::VectorXd probe_;
  std::vector<double> coupled_partials_;
};

}  // namespace gevchain::detail
