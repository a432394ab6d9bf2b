// What the days at or below a threshold add to a model's log-likelihood, with its derivatives.
#pragma once

#include <gevchain/chain/detail/threshold/pair_sum.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/model/detail/gumbel_levels.hpp>

namespace gevchain::detail {

class threshold_terms {
 public:
  /// The model, or a copy of it, must outlive this object.
  explicit threshold_terms(const gev_model& model)
      : layout_(&spec_of(model).tail),
        points_(model, layout_->times, layout_->levels),
        sums_{pair_sum(layout_->one_above, true), pair_sum(layout_->neither, false)} {}

  /// As `hidden_terms::evaluate`.
  double evaluate(const double* w, const any_dependence& d, double* gradient, double* d_parameter) {
    if (!points_.place(w)) return -inf;
    double total = 0;
    for (std::size_t k = 0; k < layout_->times.size(); ++k) {
      const double days = layout_->days_below[k];
      total -= points_.d_l[k] = days > 0 ? days * std::exp(-points_.l[k]) : 0;
    }
    const bool joined = effective_order(d) > 0;
    if (!is_finite(total)) return -inf;
    if (joined || d_parameter != nullptr) {
      for (pair_sum& sum : sums_) sum.place(points_.l);
    }
    const double ratio = joined ? log_ratio(d) : 0;
    if (d_parameter != nullptr) {
      const auto moved = [&](double by) { return log_ratio(d.with(0, d.value() + by)); };
      *d_parameter += slope_by_differences(moved, ratio, 1e-5);
    }
    if (gradient != nullptr) {
      for (pair_sum& sum : sums_) {
        if (joined) sum.add_slopes(d, points_.d_l);
      }
      points_.pull_back(gradient);
    }
    return is_finite(ratio) ? total + ratio : -inf;
  }

 private:
  /// What the dependence adds.
  double log_ratio(const any_dependence& d) {
    return d.is_valid() ? sums_[0].total(d) + sums_[1].total(d) : -inf;
  }

  const threshold_layout* layout_;
  gumbel_levels points_;
  std::array<pair_sum, 2> sums_;
};

}  // namespace gevchain::detail
