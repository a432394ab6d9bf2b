// Levels at chosen blocks, on the Gumbel scale of those blocks' margins, as functions of the
// working coordinates. Unlike a block, a level may lie beyond the support.
#pragma once

#include <gevchain/chain/detail/vector/piece.hpp>
#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

class gumbel_levels {
 public:
  block_values l;    // infinite beyond the support
  block_values d_l;  // the caller's derivatives in l, for `pull_back`

  gumbel_levels() = default;

  /// Level k belongs to block times[k], and may be infinite.
  gumbel_levels(const gev_model& model, const std::vector<std::size_t>& times,
                std::vector<double> levels)
      : count_(static_cast<int>(times.size())), levels_(std::move(levels)) {
    if (count_ == 0) return;
    for (auto* v :
         {&l, &d_l, &levels_, &s_, &xi_, &inverse_scales_, &d_location_, &d_log_scale_, &d_xi_})
      v->resize(padded(count_));
    for (const auto part : all_parts) parts_[part] = restricted(model, part, times);
    predictor& growth = parts_[growth_part];
    for (int k = 0; k < count_ && growth.varies(); ++k) levels_[k] *= std::exp(-growth.offset[k]);
    growth.offset.clear();
    if (growth.varies()) {
      for (const double level : levels_)
        magnitudes_.push_back(is_finite(level) ? level / form_of(model).unit : 0);
      d_growth_ = shrunk_ = magnitudes_;
    }
    // A large origin is taken off once, so that the standardised levels keep their digits.
    predictor& location = parts_[location_part];
    for (int k = 0; k < count_; ++k) {
      levels_[k] -= location.offset.empty() ? location.constant : location.offset[k];
      levels_[k] /= form_of(model).unit;
    }
    location.constant = 0;
    location.offset.clear();
  }

  /// Sets `l` for the point w. Returns false if a shape is -1 or less.
  bool place(const double* w) {
    return on_single_registers([this, w]<class pack>() GEVCHAIN_INLINED {
             const predictor& scale = parts_[scale_part];
             pack inverse = std::exp(-scale.level(w));
             pack least = 0.0;
             for (int i = 0; i < padded(count_); i += pack::size) {
               if (scale.varies()) inverse = exp(-scale.at<pack>(w, i));
               pack level = pack::load(&levels_[i]);
               if (!magnitudes_.empty()) {
                 const pack before = pack::load(&magnitudes_[i]);
                 const pack after = before * exp(-parts_[growth_part].at<pack>(w, i));
                 level += after - before;
                 after.store(&shrunk_[i]);
               }
               const pack s = (level - parts_[location_part].at<pack>(w, i)) * inverse;
               const pack xi = parts_[shape_part].at<pack>(w, i);
               const pack inside = (s * s < inf) & (-1.0 < xi * s);
               select(inside, standard_to_gumbel(inside & s, xi), s * inf).store(&l[i]);
               (inside & s).store(&s_[i]);
               xi.store(&xi_[i]);
               inverse.store(&inverse_scales_[i]);
               least = min(least, xi);
             }
             return least.least();
           }) > -1;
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
        if (!magnitudes_.empty())
          (pack::load(&d_location_[i]) * pack::load(&shrunk_[i])).store(&d_growth_[i]);
      }
      parts_[location_part].pull_back<pack>(d_location_.data(), 0, count_, 1, gradient);
      parts_[scale_part].pull_back<pack>(d_log_scale_.data(), 0, count_, 1, gradient);
      parts_[shape_part].pull_back<pack>(d_xi_.data(), 0, count_, 1, gradient);
      parts_[growth_part].pull_back<pack>(d_growth_.data(), 0, count_, 1, gradient);
    });
  }

 private:
  /// One of the model's predictors at these blocks alone. The fixed part of the location stays in
  /// the data's units.
  predictor restricted(const gev_model& model, predictor_index part,
                       const std::vector<std::size_t>& times) const {
    const standard_form& form = form_of(model);
    const design& d = spec_of(model).designs[part];
    const predictor& whole = form.predictors[part];
    const auto combined = [&](auto coefficient) {
      block_values sum(padded(count_));
      for (std::size_t k = 0; k < times.size(); ++k) {
        if (spec_of(model).series.is_missing(times[k])) continue;  // it may have no covariates
        sum[k] = d.has_intercept ? coefficient(d.first) : -form.growth.log_factor(coefficient);
        for (Eigen::Index j = 0; j < d.slopes(); ++j)
          sum[k] += coefficient(d.slope(j)) * d.covariate(static_cast<Eigen::Index>(times[k]), j);
      }
      return sum;
    };
    const double origin = part == scale_part ? std::log(form.unit) : 0;
    const double unit = part == location_part ? form.unit : 1;
    predictor p{whole.first,
                whole.has_intercept,
                d.has_intercept ? form.shift[d.first] - origin : 0,
                {},
                {}};
    if (d.slopes() == 0) return p;
    p.offset = combined([&](Eigen::Index i) { return i == d.first ? p.constant : form.shift[i]; });
    p.constant = 0;
    for (Eigen::Index j = 0; j < whole.slopes(); ++j) {
      p.columns.push_back(
          combined([&](Eigen::Index i) { return form.basis(i, whole.first_slope() + j) / unit; }));
    }
    return p;
  }

  int count_ = 0;
  std::array<predictor, 4> parts_;
  block_values levels_;  // in working units
  block_values s_;       // 0 beyond the support
  block_values xi_;
  block_values inverse_scales_;
  block_values d_location_;
  block_values d_log_scale_;
  block_values d_xi_;
  // Empty unless growth is free: the levels from 0, the same less their growth, and its
  // derivatives.
  block_values magnitudes_;
  block_values shrunk_;
  block_values d_growth_;
};

}  // namespace gevchain::detail
