// Where a prior, and not the data, decides the answer.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain {

/// Finds the location, scale and shape parameters whose prior overrules the data. Such a prior
/// rules out the estimate, moves it by more than a standard error, or carries three times the
/// data's information.
/// @param fit The maximum likelihood fit of the model.
/// @param p The prior.
/// @return A sentence for each of them.
/// @throws std::invalid_argument if the prior names a parameter that the model lacks.
inline std::vector<std::string> prior_conflicts(const mle_fit& fit, const prior& p) {
  const gev_model& model = fit.model();
  const detail::arranged_prior arranged(model, p);
  const Eigen::Index size = model.free_parameters();
  // Without a maximum, the rough fit at the origin still tells the data's location and scale.
  const Eigen::VectorXd w =
      fit.converged() ? detail::search_of(fit).found.top.x : Eigen::VectorXd::Zero(size);
  const Eigen::MatrixXd covariance = fit.converged()
                                         ? detail::search_of(fit).working_covariance
                                         : detail::diagonal_matrix(Eigen::VectorXd::Constant(
                                               size, 1 / detail::form_of(model).observed));

  Eigen::VectorXd estimates;
  detail::form_of(model).transform(arranged.shift, arranged.basis, w, estimates);
  std::vector<std::string> conflicts;
  for (Eigen::Index i = 0; i < detail::spec_of(model).first_dependence; ++i) {
    if (!detail::spec_of(model).is_free(i) ||
        (!fit.converged() && i >= detail::spec_of(model).xi()))
      continue;

    const Eigen::VectorXd row = detail::form_of(model).slopes_of(arranged.basis, i, w);
    const double factor = arranged.factor_of(i, estimates);
    const double estimate = factor * estimates[i];
    const double error = factor * std::sqrt(row.dot(detail::times(covariance, row)));
    const auto at = [&](double errors) {
      return arranged.marginal_at(i, estimate + errors * error);
    };
    constexpr double step = 0.01;
    const double information = std::max(0.0, (2 * at(0) - at(step) - at(-step)) / (step * step));
    const double pull = std::abs(detail::slope_by_differences(at, at(0), step)) / (1 + information);
    if (detail::is_finite(at(0)) && !(pull > 1) && !(information > 3)) continue;
    conflicts.push_back("the prior on " + model.name(i) +
                        " overrules the data, which put it near " +
                        detail::to_text(i == arranged.sigma ? std::exp(estimate) : estimate, 4));
  }
  return conflicts;
}

/// Returns `prior_conflicts` for a model, which is fitted for the purpose.
inline std::vector<std::string> prior_conflicts(const gev_model& model, const prior& p) {
  return prior_conflicts(fit_mle(model), p);
}

}  // namespace gevchain
