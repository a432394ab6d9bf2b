// Checks a prior against the maximum likelihood fit, before any sampling, for the parameters where
// the prior and not the data would decide the answer. It takes the likelihood and each marginal
// prior as normal near the estimate, and compares their slopes and curvatures.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/mcmc/detail/normal_approximation.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain {

namespace detail {

/// Whether parameter i's prior overrules an estimate of its described value, which has this
/// standard error.
inline bool overrules_estimate(const arranged_prior& p, Eigen::Index i, double estimate,
                               double error) {
  // Distances are in standard errors, so the data's own information is 1.
  constexpr double step = 0.01;
  constexpr double greatest_shift = 1;
  constexpr double greatest_information = 3;
  const auto log_prior = [&](double distance) {
    return p.marginal_at(i, estimate + distance * error);
  };
  const double here = log_prior(0);
  if (!is_finite(here)) return true;
  const double curvature = (2 * here - log_prior(step) - log_prior(-step)) / (step * step);
  const double information = std::max(0.0, curvature);
  const double shift = std::abs(slope_by_differences(log_prior, here, step)) / (1 + information);
  return shift > greatest_shift || information > greatest_information;
}

/// Returns the estimate of the working coordinates, and its covariance. Without a maximum, the
/// rough fit at the origin still tells the data's location and scale.
inline normal_approximation working_estimate(const mle_fit& fit) {
  if (fit.converged()) return {search_of(fit).found.top.x, search_of(fit).working_covariance};
  const Eigen::Index size = fit.model().free_parameters();
  const double variance = 1 / form_of(fit.model()).observed;
  return {Eigen::VectorXd::Zero(size), diagonal_matrix(Eigen::VectorXd::Constant(size, variance))};
}

}  // namespace detail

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
  const detail::specification& spec = detail::spec_of(model);
  const detail::standard_form& form = detail::form_of(model);
  const detail::normal_approximation working = detail::working_estimate(fit);
  Eigen::VectorXd estimates;
  form.transform(arranged.shift, arranged.basis, working.mean, estimates);

  // Without a maximum, only the parameters before the shape are judged.
  const Eigen::Index judged = fit.converged() ? spec.first_dependence : spec.xi();
  std::vector<std::string> conflicts;
  for (Eigen::Index i = 0; i < judged; ++i) {
    if (!spec.is_free(i)) continue;
    const Eigen::VectorXd slopes = form.slopes_of(arranged.basis, i, working.mean);
    const double factor = arranged.uncentring_factor(i, estimates);
    const double estimate = factor * estimates[i];
    const double error = factor * std::sqrt(slopes.dot(detail::times(working.covariance, slopes)));
    if (!detail::overrules_estimate(arranged, i, estimate, error)) continue;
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
