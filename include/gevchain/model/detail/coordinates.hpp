// Conversions between a model's parameters and its working coordinates w, which `standard_form`
// defines. Searches and samplers use them to report their results, and to take a user's starting
// point.
#pragma once

#include <gevchain/model/detail/model_internals.hpp>

namespace gevchain::detail {

/// Sets all the parameters from w, and does not allocate if their vector has its size.
inline void to_parameters(const gev_model& model, const Eigen::VectorXd& w,
                          Eigen::VectorXd& parameters) {
  const specification& spec = spec_of(model);
  const standard_form& form = form_of(model);
  form.transform(form.shift, form.basis, w, parameters);
  form.growth.move(parameters, -1);
  // A fixed sigma comes back to the last bit, which the exp of its log might not.
  double& sigma = parameters[spec.sigma()];
  sigma = spec.is_free(spec.sigma()) ? std::exp(sigma) : spec.fixed[spec.sigma()];
}

inline Eigen::VectorXd to_parameters(const gev_model& model, const Eigen::VectorXd& w) {
  Eigen::VectorXd parameters;
  to_parameters(model, w, parameters);
  return parameters;
}

/// The coordinates in which the predictors are linear. They are w unless there is a threshold. The
/// basis is triangular in the free parameters, so back substitution finds them.
inline Eigen::VectorXd to_linear(const gev_model& model, Eigen::VectorXd parameters) {
  const specification& spec = spec_of(model);
  const standard_form& form = form_of(model);
  parameters[spec.sigma()] = std::log(parameters[spec.sigma()]);
  form.growth.move(parameters, 1);
  Eigen::VectorXd w(form.basis.cols());
  Eigen::Index j = w.size();  // the coordinate of parameter i
  for (Eigen::Index i = parameters.size() - 1; i >= 0; --i) {
    if (!spec.is_free(i)) continue;
    --j;
    double rest = parameters[i] - form.shift[i];
    for (Eigen::Index k = j + 1; k < w.size(); ++k) rest -= form.basis(i, k) * w[k];
    w[j] = rest / form.basis(i, j);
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
