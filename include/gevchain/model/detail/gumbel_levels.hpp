// Puts fixed levels on the Gumbel scale of chosen blocks' margins, as functions of the working
// coordinates w, and takes derivatives back to w by the chain rule in reverse mode. The levels are
// the bounds of `hidden_terms`, or the points of `threshold_terms`. Unlike an exact block, a level
// may lie beyond the support.
//
// A level y is divided by its block's growth, if there is any. Then s = (y - mu) / sigma is its
// standardised value, and l = log(1 + xi s) / xi is its value on the Gumbel scale.
#pragma once

#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

/// Call `place` for a point w, read `l`, set `d_l`, and call `pull_back`. Only the constructor
/// allocates.
class gumbel_levels {
 public:
  block_values l;    // A level beyond the support is infinite here.
  block_values d_l;  // The caller puts its derivatives in l here, for `pull_back`.

  gumbel_levels() = default;

  /// Level k belongs to block times[k], and may be infinite.
  gumbel_levels(const gev_model& model, const std::vector<std::size_t>& times,
                std::vector<double> levels)
      : count_(static_cast<int>(times.size())), levels_(std::move(levels)) {
    if (count_ == 0) return;
    for (auto* v :
         {&l, &d_l, &levels_, &s_, &xi_, &inverse_scales_, &d_location_, &d_log_scale_, &d_xi_})
      v->resize(padded(count_));
    for (const auto part : all_predictors) parts_[part] = restricted(model, part, times);
    prepare_growth(form_of(model).unit);
    standardise_levels(form_of(model).unit);
  }

  /// Sets `l` for the point w. Returns false if a shape is -1 or less.
  bool place(const double* w) {
    const double least_shape = on_single_registers(
        [this, w]<class pack>() GEVCHAIN_INLINED { return place_on_packs<pack>(w); });
    return least_shape > -1;
  }

  /// Adds what `d_l` amounts to in the working coordinates to the gradient.
  void pull_back(double* gradient) {
    on_single_registers([this, gradient]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < padded(count_); i += pack::size) {
        const pack gumbel = pack::load(&l[i]);
        const pack inside = gumbel * gumbel < inf;
        const pack s = pack::load(&s_[i]);
        const auto [by_s, by_xi] = gumbel_slopes(s, pack::load(&xi_[i]), inside & gumbel);
        const pack slope = inside & pack::load(&d_l[i]);
        (-slope * by_s * pack::load(&inverse_scales_[i])).store(&d_location_[i]);
        (-slope * by_s * s).store(&d_log_scale_[i]);
        (slope * by_xi).store(&d_xi_[i]);
        if (has_free_growth())
          (pack::load(&d_location_[i]) * pack::load(&deflated_[i])).store(&d_growth_[i]);
      }
      parts_[of_location].pull_back<pack>(d_location_.data(), 0, count_, 1, gradient);
      parts_[of_scale].pull_back<pack>(d_log_scale_.data(), 0, count_, 1, gradient);
      parts_[of_shape].pull_back<pack>(d_xi_.data(), 0, count_, 1, gradient);
      parts_[of_growth].pull_back<pack>(d_growth_.data(), 0, count_, 1, gradient);
    });
  }

 private:
  GEVCHAIN_INLINE bool has_free_growth() const { return !magnitudes_.empty(); }

  /// Divides the levels by the fixed part of their growth, and makes room for any free part.
  void prepare_growth(double unit) {
    predictor& growth = parts_[of_growth];
    if (!growth.varies()) return;
    for (int k = 0; k < count_; ++k) levels_[k] *= std::exp(-growth.offset[k]);
    growth.offset.clear();
    if (growth.slopes() == 0) return;
    for (const double level : levels_) magnitudes_.push_back(is_finite(level) ? level / unit : 0);
    deflated_.resize(magnitudes_.size());
    d_growth_.resize(magnitudes_.size());
  }

  /// Puts the levels in working units. The fixed part of the location may be a large origin, so it
  /// is taken off once here, and the standardised levels keep their digits.
  void standardise_levels(double unit) {
    predictor& location = parts_[of_location];
    for (int k = 0; k < count_; ++k) {
      levels_[k] -= location.offset.empty() ? location.constant : location.offset[k];
      levels_[k] /= unit;
    }
    location.constant = 0;
    location.offset.clear();
  }

  /// Sets `l`, and keeps what `pull_back` will need. Returns the least of 0 and the shapes.
  template <class pack>
  GEVCHAIN_INLINE double place_on_packs(const double* w) {
    const predictor& log_scale = parts_[of_scale];
    pack inverse_scale = std::exp(-log_scale.level(w));
    pack least_shape = 0.0;
    for (int i = 0; i < padded(count_); i += pack::size) {
      if (log_scale.varies()) inverse_scale = exp(-log_scale.at<pack>(w, i));
      pack level = pack::load(&levels_[i]);
      if (has_free_growth()) {
        const pack magnitude = pack::load(&magnitudes_[i]);
        const pack deflated = magnitude * exp(-parts_[of_growth].at<pack>(w, i));
        level += deflated - magnitude;
        deflated.store(&deflated_[i]);
      }
      const pack s = (level - parts_[of_location].at<pack>(w, i)) * inverse_scale;
      const pack xi = parts_[of_shape].at<pack>(w, i);
      // Outside the support, the mask makes s zero, and l is an infinity with the sign of s.
      const pack inside = (s * s < inf) & (-1.0 < xi * s);
      select(inside, standard_to_gumbel(inside & s, xi), s * inf).store(&l[i]);
      (inside & s).store(&s_[i]);
      xi.store(&xi_[i]);
      inverse_scale.store(&inverse_scales_[i]);
      least_shape = min(least_shape, xi);
    }
    return least_shape.least();
  }

  /// The value of a design at each of these blocks, if parameter i is `coefficient(i)`. Growth has
  /// no intercept, and is measured from its centre.
  template <class Coefficient>
  block_values design_values(const gev_model& model, const design& d,
                             const std::vector<std::size_t>& times, Coefficient coefficient) const {
    const double intercept =
        d.has_intercept ? coefficient(d.first) : -form_of(model).growth.log_factor(coefficient);
    block_values values(padded(count_));
    for (std::size_t k = 0; k < times.size(); ++k) {
      if (spec_of(model).series.is_missing(times[k])) continue;  // It may have no covariates.
      values[k] = intercept;
      for (Eigen::Index j = 0; j < d.slopes(); ++j)
        values[k] += coefficient(d.slope(j)) * d.covariate(static_cast<Eigen::Index>(times[k]), j);
    }
    return values;
  }

  /// One of the model's predictors at these blocks alone. The fixed part of the location stays in
  /// the data's units.
  predictor restricted(const gev_model& model, predictor_index part,
                       const std::vector<std::size_t>& times) const {
    const standard_form& form = form_of(model);
    const design& d = spec_of(model).designs[part];
    const predictor& whole = form.predictors[part];
    const double origin = part == of_scale ? std::log(form.unit) : 0;
    const double unit = part == of_location ? form.unit : 1;
    const double fixed_intercept = d.has_intercept ? form.shift[d.first] - origin : 0;
    predictor result;
    result.first = whole.first;
    result.has_intercept = whole.has_intercept;
    if (d.slopes() == 0) {
      result.constant = fixed_intercept;
      return result;
    }
    const auto at_zero = [&](Eigen::Index i) {
      return i == d.first ? fixed_intercept : form.shift[i];
    };
    result.offset = design_values(model, d, times, at_zero);
    for (Eigen::Index j = 0; j < whole.slopes(); ++j) {
      const auto slope = [&](Eigen::Index i) {
        return form.basis(i, whole.first_slope() + j) / unit;
      };
      result.columns.push_back(design_values(model, d, times, slope));
    }
    return result;
  }

  int count_ = 0;                   // This is the number of levels, without the padding.
  std::array<predictor, 4> parts_;  // These give the location, log scale, shape and log growth.
  block_values levels_;             // They are in working units, from the location's fixed part.

  // `place` keeps these for `pull_back`. Beyond the support, s is 0.
  block_values s_;
  block_values xi_;
  block_values inverse_scales_;

  // `pull_back` puts the derivatives in each level's own parameters here.
  block_values d_location_;
  block_values d_log_scale_;
  block_values d_xi_;

  // These are empty unless growth is free.
  block_values magnitudes_;  // These are the levels measured from 0, in working units.
  block_values deflated_;    // These are the magnitudes divided by their growth.
  block_values d_growth_;    // These are the derivatives in each level's log growth.
};

}  // namespace gevchain::detail
