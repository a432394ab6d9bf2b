// Coordinates in which the posterior is nearly elliptical.
//
// Under strong dependence the data fix the size of a step from block to block, but hardly where
// in its margin the chain has been wandering. The posterior has a long curved ridge on which sigma
// grows as the dependence does and the location spreads. So the coordinates are
//   - the log of the step size at the centre of the data, for sigma;
//   - the place of that centre on the Gumbel scale, for the location's intercept;
//   - each location slope's distance from its estimate, over its expected spread.
// With a short tail the posterior also presses against a wall, where the endpoint meets the highest
// block. The step size is then bent, so that it measures the way from the centre to that block on
// the Gumbel scale. That puts the wall infinitely far away.
//
// A block with an open bound says little of where it lies, so the centre has the mean covariates of
// the others. Centuries below a historic level would otherwise carry it far from the gauged years.
#pragma once

#include <gevchain/detail/constrained.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain::detail {

/// How well a location coefficient is known under dependence, by analogy with an AR(1) process:
/// a smooth covariate is confounded with the chain's slow drift, and a rough one stands out.
struct location_information {
  double roughness = 0;  // the mean square change from block to block
  double ends = 0;       // the squares at the ends of each run of blocks, over n

  location_information(const block_values& y, const block_values& column, double n) {
    for (std::size_t t = 0; t + 1 < y.size(); ++t) {
      if (is_nan(y[t])) continue;
      if (t == 0 || is_nan(y[t - 1])) ends += column[t] * column[t] / n;
      if (is_nan(y[t + 1])) {
        ends += column[t] * column[t] / n;
      } else {
        roughness += (column[t + 1] - column[t]) * (column[t + 1] - column[t]) / n;
      }
    }
  }

  /// The coefficient's spread in units of the step size, at this autocorrelation.
  double spread(double rho, double one_less_rho) const {
    return 1 / std::sqrt(one_less_rho * one_less_rho + rho * (roughness + one_less_rho * ends));
  }
};

class ridge_coordinates {
 public:
  ridge_coordinates(const working_likelihood& f, const mle_fit& fit,
                    std::pair<double, double> shape_bounds)
      : form_(&f.form()),
        estimate_(Eigen::VectorXd::Zero(f.size())),
        centre_(estimate_),
        w_(f.size()),
        slopes_(f.size()),
        moved_(f.size()) {
    const gev_model& model = f.model();
    const auto& [location, scale, shape, growth] = form_of(model).predictors;
    if (shape.has_intercept) {
      shape_ = shape.first;
      // No shape comes near a far bound, and a coordinate that reached to it would lose its digits.
      const auto [lower, upper] = shape_bounds;
      bounded_.push_back({shape_, lower > -100 ? lower : -inf, upper < 100 ? upper : inf});
    }
    fixed_shape_ = shape.constant;
    for (Eigen::Index i = form_of(model).margin_size; i < f.size(); ++i) {
      bounded_.push_back({i, f.range().lower, f.range().upper});
    }
    for (const bound& b : bounded_) hubs_.push_back(b.index);
    by_hub_.resize(hubs_.size());
    if (!scale.has_intercept || form_of(model).tail)
      return;  // the tail's coordinates have no ridge

    hubs_.push_back(log_scale_ = scale.first);
    if (f.dependence_size() > 0 && spec_of(model).is_free(spec_of(model).first_dependence)) {
      dependence_ = form_of(model).margin_size;
      family_ = table_of(model.options().dependence);
    }
    const block_values& y = form_of(model).y;
    const auto n = static_cast<double>(model.observed());
    has_intercept_ = location.has_intercept;
    if (has_intercept_) {
      hubs_.push_back(location.first);
      information_.emplace_back(y, block_values(y.size(), 1), n);
    }
    for (const block_values& column : location.columns) information_.emplace_back(y, column, n);
    if (fit.converged()) estimate_ = search_of(fit).found.top.x;
    if (has_intercept_) find_centre(model);

    // Above a shape of -0.5 the density fades smoothly at the wall. An estimate of -0.25 is within
    // about two standard errors of that.
    const double least = shape_ < 0 ? fixed_shape_ : shape_bounds.first;
    const double estimate = shape_ < 0 ? fixed_shape_ : search_of(fit).found.top.x[shape_];
    is_walled_ =
        least < -0.5 && estimate < -0.25 && has_intercept_ && !scale.varies() && !shape.varies();
    for (const predictor* p : {&location, &growth}) {
      for (Eigen::Index j = p->first_slope(); j < p->first + p->size(); ++j) {
        if (is_walled_ || centre_[j] != 0) hubs_.push_back(j);
      }
    }
    by_hub_.resize(hubs_.size());
  }

  /// The working coordinates of the latest point.
  Eigen::VectorXd& working() { return w_; }
  /// dw / dz there, for a bounded coordinate.
  double slope(Eigen::Index i) const { return slopes_[i]; }

  /// Moves to z, and returns log |dw / dz|.
  double move_to(const Eigen::VectorXd& z) {
    w_ = z;
    double slope = 1;
    for (const auto& [i, lower, upper] : bounded_) {
      // The cubic brings the logistic curve close to the normal cdf, so that a density which does
      // not vanish at a bound still gets normal tails.
      const double cubic = lower > -inf && upper < inf ? 0.07 * z[i] * z[i] : 0;
      const constrained c(z[i] * (1.6 + cubic), lower, upper);
      w_[i] = c.value;
      slope *= slopes_[i] = c.slope * (1.6 + 3 * cubic);
    }
    if (log_scale_ < 0) return std::log(slope);

    if (family_ != nullptr && !family_->range.contains(w_[dependence_])) return -inf;
    const double step = family_ != nullptr ? family_->step_scale(w_[dependence_]) : 1;
    const double rho = std::sqrt(std::max(0.0, 1 - step * step));
    double step_size = std::exp(z[log_scale_]);
    w_[log_scale_] -= std::log(step);
    const auto spread_of = [&](Eigen::Index j) {
      return information_[j].spread(rho, step * step / (1 + rho));
    };
    for (Eigen::Index j = has_intercept_ ? 1 : 0; j < std::ssize(information_); ++j) {
      slope *= slopes_[j] = step_size * spread_of(j);
      w_[j] = estimate_[j] + z[j] * slopes_[j];
    }
    if (!has_intercept_) return std::log(slope);

    const double shape = shape_ < 0 ? fixed_shape_ : w_[shape_];
    // What takes a location and a scale from the centre to the mean covariates of all blocks.
    const double log_factor = -at_centre(growth_part);
    const double factor = std::exp(log_factor);
    const double shift = magnitude_ * (factor - 1) - at_centre(location_part);
    step_size *= factor;
    w_[log_scale_] += log_factor;
    if (is_walled_) {
      const double bend = shape * highest_residual(shift) * step / step_size;
      const double ratio = expm1_ratio(bend);
      step_size /= ratio;
      w_[log_scale_] -= std::log(ratio);
      slope /= expm1_ratio(-bend);
    }
    const double spread = spread_of(0);
    const double growth = shape * z[0] * spread * step;
    slope *= slopes_[0] = step_size * spread;
    w_[0] = shift + z[0] * slopes_[0] * expm1_ratio(growth);
    w_[log_scale_] += growth;
    return std::log(slope);
  }

  /// Turns a gradient in w at z into that in z, with the Jacobian's added. The few coordinates that
  /// reach into others are differenced.
  void pull_back(const Eigen::VectorXd& z, Eigen::VectorXd& gradient) {
    const auto linearised = [&](const Eigen::VectorXd& point) {
      const double log_jacobian = move_to(point);
      return log_jacobian + gradient.dot(w_);
    };
    const double here = linearised(moved_ = z);
    for (std::size_t k = 0; k < hubs_.size(); ++k)
      by_hub_[k] = partial_by_differences(linearised, moved_, hubs_[k], here, 1e-5);
    move_to(z);
    for (Eigen::Index j = 0; j < std::ssize(information_); ++j) gradient[j] *= slopes_[j];
    for (std::size_t k = 0; k < hubs_.size(); ++k) gradient[hubs_[k]] = by_hub_[k];
  }

 private:
  struct bound {
    Eigen::Index index;
    double lower;
    double upper;
  };

  /// Sets the centre's covariates. Without an open bound they are 0, as the columns are centred.
  void find_centre(const gev_model& model) {
    std::vector<std::size_t> times;
    for (std::size_t t = 0; t < spec_of(model).series.size(); ++t) {
      if (spec_of(model).series[t].is_bounded()) times.push_back(t);
    }
    if (std::ssize(times) == model.observed()) return;
    const auto count = static_cast<double>(times.size());
    for (const std::size_t t : times) {
      if (!form_->magnitudes.empty()) magnitude_ += (form_->magnitudes[t] - form_->y[t]) / count;
      for (const auto part : {location_part, growth_part}) {
        const predictor& p = form_->predictors[part];
        for (Eigen::Index j = 0; j < p.slopes(); ++j)
          centre_[p.first_slope() + j] += p.columns[j][t] / count;
      }
    }
  }

  /// The terms of a predictor's slopes at the centre.
  double at_centre(std::size_t part) const {
    const predictor& p = form_->predictors[part];
    double sum = 0;
    for (Eigen::Index j = p.first_slope(); j < p.first + p.size(); ++j) sum += w_[j] * centre_[j];
    return sum;
  }

  /// How far the highest block lies above a level, once the slopes' terms and the growth are off.
  double highest_residual(double level) const {
    const predictor& location = form_->predictors[location_part];
    const block_values& y = form_->known();
    double highest = 0;
    for (Eigen::Index t = 0; t < form_->rows(); ++t) {
      double residual = y[t] - level;
      if (!form_->magnitudes.empty()) {
        residual += form_->magnitudes[t] *
                    std::expm1(-form_->predictors[growth_part].at_block(w_.data(), t));
      }
      for (Eigen::Index j = 0; j < location.slopes(); ++j)
        residual -= w_[location.first_slope() + j] * location.columns[j][t];
      if (residual > highest) highest = residual;
    }
    return highest;
  }

  const standard_form* form_;
  std::vector<bound> bounded_;
  std::vector<Eigen::Index> hubs_;
  std::vector<double> by_hub_;
  signed_vector<location_information> information_;  // empty if sigma is fixed
  Eigen::VectorXd estimate_;
  Eigen::VectorXd centre_;  // the covariate of each slope there
  double magnitude_ = 0;    // the origin's distance from the zero that growth leaves in place
  const dependence_table* family_ = nullptr;  // null if there is no ridge
  // Coordinates; -1 for a fixed parameter.
  Eigen::Index log_scale_ = -1;
  Eigen::Index shape_ = -1;
  Eigen::Index dependence_ = -1;
  double fixed_shape_ = 0;
  bool has_intercept_ = false;
  bool is_walled_ = false;  // whether the step size is bent
  Eigen::VectorXd w_;
  Eigen::VectorXd slopes_;
  Eigen::VectorXd moved_;
};

}  // namespace gevchain::detail
