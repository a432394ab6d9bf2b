// Between a model's parameters and its working coordinates.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

inline void to_parameters(const gev_model& model, const Eigen::VectorXd& w,
                          Eigen::VectorXd& parameters) {
  const specification& spec = spec_of(model);
  form_of(model).transform(form_of(model).shift, form_of(model).basis, w, parameters);
  form_of(model).growth.move(parameters, -1);
  double& sigma = parameters[spec.sigma()];
  sigma = spec.is_free(spec.sigma()) ? std::exp(sigma) : spec.fixed[spec.sigma()];
}

inline Eigen::VectorXd to_parameters(const gev_model& model, const Eigen::VectorXd& w) {
  Eigen::VectorXd parameters;
  to_parameters(model, w, parameters);
  return parameters;
}

/// The linear coordinates of these parameters. The basis is triangular in the free ones.
inline Eigen::VectorXd to_linear(const gev_model& model, Eigen::VectorXd parameters) {
  const standard_form& form = form_of(model);
  parameters[spec_of(model).sigma()] = std::log(parameters[spec_of(model).sigma()]);
  form.growth.move(parameters, 1);
  Eigen::VectorXd w(form.basis.cols());
  for (Eigen::Index i = parameters.size() - 1, j = w.size() - 1; i >= 0; --i) {
    if (!spec_of(model).is_free(i)) continue;
    double rest = parameters[i] - form.shift[i];
    for (Eigen::Index k = j + 1; k < w.size(); ++k) rest -= form.basis(i, k) * w[k];
    w[j] = rest / form.basis(i, j);
    --j;
  }
  return w;
}

/// The inverse of `to_parameters`.
inline Eigen::VectorXd to_working(const gev_model& model, Eigen::VectorXd parameters) {
  Eigen::VectorXd w = to_linear(model, std::move(parameters));
  if (const auto& tail = form_of(model).tail) tail->from_linear(w.data());
  return w;
}

}  // namespace gevchain::detail
