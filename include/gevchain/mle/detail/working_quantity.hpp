// A quantity as a function of the working coordinates, where intervals are worked out.
#pragma once

#include <gevchain/model/detail/working_likelihood.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain::detail {

class working_quantity {
 public:
  working_quantity(fitted_model fit, quantity q) : q_(std::move(q)), at_(std::move(fit)) {}

  /// NaN where the parameters are invalid.
  double operator()(const Eigen::VectorXd& w) {
    to_parameters(at_.model(), w, parameters_);
    if (!is_valid()) return not_a_number;
    at_.assign(parameters_);
    return q_(at_);
  }

 private:
  bool is_valid() const {
    const specification& spec = spec_of(at_.model());
    for (Eigen::Index i = spec.first_dependence; i < parameters_.size(); ++i) {
      if (!spec.options.dependence.range().contains(parameters_[i])) return false;
    }
    return all_finite(parameters_) && parameters_[spec.sigma()] > 0;
  }

  quantity q_;
  fitted_model at_;
  Eigen::VectorXd parameters_;
};

/// Whether a quantity keeps its value far away along every axis, as a fixed parameter does. A
/// chance that is 0 only because its level is beyond the endpoint does not.
inline bool is_constant(const quantity& q, const fitted_model& fit) {
  const gev_model& model = fit.model();
  const Eigen::VectorXd w = to_working(model, fit.parameters());
  working_quantity at(fit, q);
  const double here = at(w);
  for (Eigen::Index i = 0; i < w.size(); ++i) {
    for (const double side : {-1.0, 1.0}) {
      Eigen::VectorXd moved = w;
      moved[i] = i < form_of(model).margin_size
                     ? w[i] + side
                     : along(model.options().dependence.range(), 0.5 + side / 4);
      if (at(moved) != here) return false;
    }
  }
  return true;
}

}  // namespace gevchain::detail
