// What an `mle_fit` keeps of its search, and the covariance of its estimate by the delta method.
#pragma once

#include <gevchain/mle/detail/search.hpp>
#include <gevchain/model/fitted_model.hpp>

namespace gevchain::detail {

/// All of it is in working coordinates.
struct search_result {
  candidate found;
  candidate lower_order{};               // the best point with the chain's order lowered by one
  Eigen::MatrixXd working_covariance{};  // empty unless the search converged
};

inline search_result search_model(const gev_model& model) {
  std::vector<candidate> orders = search_orders(model);
  search_result result{std::move(orders.back())};
  orders.pop_back();
  if (!orders.empty()) result.lower_order = std::move(orders.back());
  if (result.found.status == fit_status::converged)
    result.working_covariance = covariance_at(result.found.top);
  return result;
}

/// The parameters at a maximum, or nothing if the search did not converge.
inline std::optional<Eigen::VectorXd> estimate_of(const gev_model& model, const candidate& found) {
  if (found.status != fit_status::converged) return {};
  Eigen::VectorXd parameters = to_parameters(model, found.top.x);
  check_origins(model, parameters);
  return parameters;
}

/// The derivatives of the parameters in the working coordinates at w, with a row for each.
inline Eigen::MatrixXd jacobian_of_parameters(const fitted_model& fit, const Eigen::VectorXd& w) {
  const standard_form& form = form_of(fit.model());
  Eigen::MatrixXd jacobian = form.basis;
  if (form.tail) {
    for (Eigen::Index i = 0; i < jacobian.rows(); ++i)
      set_row(jacobian, i, form.slopes_of(form.basis, i, w));
  }
  form.growth.move_back(jacobian, fit.parameters());
  // So far this row is that of log sigma.
  const Eigen::Index sigma = spec_of(fit.model()).sigma();
  for (Eigen::Index j = 0; j < jacobian.cols(); ++j) jacobian(sigma, j) *= fit.parameters()[sigma];
  return jacobian;
}

/// The covariance of the estimate. It is NaN for a dependence parameter on its bound.
inline Eigen::MatrixXd covariance_of_parameters(const fitted_model& fit,
                                                const search_result& search) {
  const specification& spec = spec_of(fit.model());
  Eigen::MatrixXd covariance =
      sandwich(jacobian_of_parameters(fit, search.found.top.x), search.working_covariance);
  for (Eigen::Index i = spec.first_dependence; i < covariance.rows(); ++i) {
    const bool is_on_bound = spec.is_free(i) && !(covariance(i, i) > 0);
    if (!is_on_bound) continue;
    for (Eigen::Index j = 0; j < covariance.rows(); ++j) {
      covariance(i, j) = not_a_number;
      covariance(j, i) = not_a_number;
    }
  }
  return covariance;
}

}  // namespace gevchain::detail
