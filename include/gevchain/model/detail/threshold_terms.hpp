// What the days at or below a threshold add to a model's log-likelihood, with its derivatives.
// `working_likelihood` adds this to the likelihood of the exceedances. The terms are those of
// Smith, Tawn and Coles (1997), which chain/detail/threshold/daily_terms.hpp lists.
#pragma once

#include <gevchain/chain/detail/threshold/pair_sum.hpp>
#include <gevchain/detail/differences.hpp>
#include <gevchain/model/detail/gumbel_levels.hpp>

namespace gevchain::detail {

/// Evaluates those terms at any working coordinates, without allocating.
class threshold_terms {
 public:
  /// The model, or a copy of it, must outlive this object.
  explicit threshold_terms(const gev_model& model)
      : layout_(&spec_of(model).tail),
        points_(model, layout_->times, layout_->levels),
        one_above_(layout_->one_above),
        neither_above_(layout_->neither_above) {}

  /// Returns the sum of the terms at w, or minus infinity. Unless they are null, it adds the
  /// derivatives in the margins' coordinates to `gradient`, and that in the dependence's parameter
  /// to `d_parameter`.
  double evaluate(const double* w, const any_dependence& d, double* gradient, double* d_parameter) {
    if (!points_.place(w)) return -inf;
    const double marginal = evaluate_margins();
    if (!is_finite(marginal)) return -inf;
    const bool is_dependent = effective_order(d) > 0;
    if (is_dependent || d_parameter != nullptr) {
      one_above_.set_points(points_.l);
      neither_above_.set_points(points_.l);
    }
    const double log_ratio = is_dependent ? evaluate_pairs(d) : 0;
    if (d_parameter != nullptr) {
      const auto moved = [&](double by) { return evaluate_pairs(d.with(0, d.value() + by)); };
      *d_parameter += slope_by_differences(moved, log_ratio, parameter_step);
    }
    if (gradient != nullptr) {
      if (is_dependent) {
        one_above_.add_slopes(d, points_.d_l);
        neither_above_.add_slopes(d, points_.d_l);
      }
      points_.pull_back(gradient);
    }
    return is_finite(log_ratio) ? marginal + log_ratio : -inf;
  }

 private:
  /// This is the step of the central difference in the dependence's parameter.
  static constexpr double parameter_step = 1e-5;

  /// Returns the log probability of the days below as if they were independent, and sets
  /// `points_.d_l` to its derivatives. Each day adds -exp(-l), whose derivative is exp(-l).
  double evaluate_margins() {
    double total = 0;
    for (std::size_t k = 0; k < layout_->times.size(); ++k) {
      const double days = layout_->days_below[k];
      const double minus_log_cdf = days > 0 ? days * std::exp(-points_.l[k]) : 0;
      total -= minus_log_cdf;
      points_.d_l[k] = minus_log_cdf;
    }
    return total;
  }

  /// Returns what the dependence adds.
  double evaluate_pairs(const any_dependence& d) {
    if (!d.is_valid()) return -inf;
    return one_above_.total(d) + neither_above_.total(d);
  }

  const threshold_layout* layout_;
  gumbel_levels points_;  // It puts the layout's points on the Gumbel scale.
  // These sum the layout's two kinds of pair.
  pair_sum one_above_;
  pair_sum neither_above_;
};

}  // namespace gevchain::detail
