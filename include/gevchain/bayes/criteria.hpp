// Information criteria from a posterior. Lower is better.
#pragma once

#include <gevchain/bayes/posterior.hpp>

namespace gevchain {

/// A criterion on the scale of deviance, and the number of parameters that it charged for.
struct information_criterion {
  double value;                 ///< Lower is better.
  double effective_parameters;  ///< pD for DIC, and pWAIC for WAIC.
};

/// Computes the deviance information criterion. Its plug-in is the posterior mean in the
/// coordinates of `log_posterior`. The mean of sigma and alpha themselves would lie off the ridge
/// that strong dependence makes, and could turn pD negative.
/// @param p The posterior.
/// @return The criterion, which is NaN if the plug-in puts a block outside the support.
inline information_criterion dic(const posterior& p) {
  if (!detail::is_finite(p.plug_in_log_likelihood()))
    return {detail::not_a_number, detail::not_a_number};
  const double mean_deviance =
      -2 * detail::mean_of(p.log_likelihood().data(), p.log_likelihood().size());
  const double penalty = mean_deviance + 2 * p.plug_in_log_likelihood();
  return {mean_deviance + penalty, penalty};
}

/// Computes Watanabe's criterion on the one-step conditional terms. It estimates how well a block
/// is predicted from the one before it. It is not leave-one-out cross-validation, as a block also
/// conditions the next term, and it says nothing of forecasts further ahead.
/// @param p The posterior.
/// @return The criterion.
/// @throws std::invalid_argument if the run was cancelled before it kept a draw.
inline information_criterion waic(const posterior& p) {
  // Running moments by block, so that memory does not grow with the draws.
  const Eigen::Index n = p.model().size();
  std::vector<double> mean(n);
  std::vector<double> squares(n);
  std::vector<double> densities(n);  // over exp(greatest)
  std::vector<double> greatest(n, -detail::inf);
  std::vector<double> terms;
  p.for_each_draw([&](Eigen::Index i, const fitted_model& m) {
    // A rejected move repeats the draw before it.
    const bool repeats = i > 0 && p.log_likelihood()[i] == p.log_likelihood()[i - 1];
    if (!repeats) terms = m.log_likelihood_terms();
    for (Eigen::Index t = 0; t < n; ++t) {
      const double deviation = terms[t] - mean[t];
      mean[t] += deviation / static_cast<double>(i + 1);
      squares[t] += deviation * (terms[t] - mean[t]);
      if (terms[t] > greatest[t])
        densities[t] *= std::exp(std::exchange(greatest[t], terms[t]) - terms[t]);
      densities[t] += std::exp(terms[t] - greatest[t]);
    }
  });
  const auto draws = static_cast<double>(p.draws().rows());
  double penalty = 0;
  double log_density = 0;
  for (Eigen::Index t = 0; t < n; ++t) {
    penalty += squares[t] / (draws - 1);
    log_density += greatest[t] + std::log(densities[t] / draws);
  }
  return {2 * (penalty - log_density), penalty};
}

}  // namespace gevchain
