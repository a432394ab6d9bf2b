// A user's quantity, which is a function of a fitted model, as a function of the working
// coordinates. The delta method differentiates it there, and the profile intervals maximise it.
#pragma once

#include <gevchain/model/detail/working_likelihood.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain::detail {

/// Evaluates a quantity at any working coordinates, by assigning to its own copy of the fit.
class working_quantity {
 public:
  working_quantity(fitted_model fit, quantity q) : q_(std::move(q)), fit_(std::move(fit)) {}

  /// Returns the quantity at w, or NaN where the parameters are invalid.
  double operator()(const Eigen::VectorXd& w) {
    to_parameters(fit_.model(), w, parameters_);
    if (!are_parameters_valid()) return not_a_number;
    fit_.assign(parameters_);
    return q_(fit_);
  }

 private:
  bool are_parameters_valid() const {
    const specification& spec = spec_of(fit_.model());
    for (Eigen::Index i = spec.first_dependence; i < parameters_.size(); ++i) {
      if (!spec.options.dependence.range().contains(parameters_[i])) return false;
    }
    return all_finite(parameters_) && parameters_[spec.sigma()] > 0;
  }

  quantity q_;
  fitted_model fit_;            // at the latest valid point
  Eigen::VectorXd parameters_;  // at the latest point, and kept to save allocations
};

/// Returns whether a quantity keeps its value far away along every axis, as a fixed parameter does.
/// A chance that is 0 only because its level is beyond the endpoint does not.
inline bool is_constant(const quantity& q, const fitted_model& fit) {
  const gev_model& model = fit.model();
  const Eigen::VectorXd w = to_working(model, fit.parameters());
  working_quantity q_at(fit, q);
  const double here = q_at(w);
  const auto is_same_at = [&](Eigen::Index i, double coordinate) {
    Eigen::VectorXd moved = w;
    moved[i] = coordinate;
    return q_at(moved) == here;
  };
  const Eigen::Index margin_size = form_of(model).margin_size;
  for (Eigen::Index i = 0; i < margin_size; ++i) {
    if (!is_same_at(i, w[i] - 1) || !is_same_at(i, w[i] + 1)) return false;
  }
  // A dependence parameter must stay within its range.
  for (Eigen::Index i = margin_size; i < w.size(); ++i) {
    const parameter_range& range = model.options().dependence.range();
    if (!is_same_at(i, along(range, 0.25)) || !is_same_at(i, along(range, 0.75))) return false;
  }
  return true;
}

}  // namespace gevchain::detail
