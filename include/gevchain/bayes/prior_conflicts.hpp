// Where a prior, and not the data, decides the answer.
#pragma once

#include <gevchain/mle/fit.hpp>
#include <gevchain/bayes/priors.hpp>

namespace gevchain {

/// A sentence for each location, scale or shape parameter whose prior overrules the data: it rules
/// out the estimate, moves it by more than a standard error, or carries three times the data's
/// information.
inline std::vector<std::string> prior_conflicts(const gev_model& model, const prior& p) {
  const detail::arranged_prior arranged(model, p);
  const mle_fit fit = fit_mle(model);
  const Eigen::Index size = model.free_parameters();
  // Without a maximum, the rough fit at the origin still tells the data's location and scale.
  const Eigen::VectorXd w = fit.converged() ? fit.working().x : Eigen::VectorXd::Zero(size);
  const Eigen::MatrixXd covariance = fit.converged() ? fit.working_covariance()
                                                     : Eigen::MatrixXd::Identity(size, size) /
                                                           static_cast<double>(model.observed());

  std::vector<std::string> conflicts;
  for (Eigen::Index i = 0; i < model.spec().first_dependence; ++i) {
    if (!model.spec().is_free(i) || (!fit.converged() && i >= model.spec().xi())) continue;

    const Eigen::VectorXd row = arranged.basis.row(i);
    const double estimate = arranged.shift[i] + row.dot(w);
    const double error = std::sqrt(row.dot(covariance.lazyProduct(row)));
    const auto at = [&](double errors) {
      return arranged.marginal_at(i, estimate + errors * error);
    };
    constexpr double step = 0.01;
    const double information = std::max(0.0, (2 * at(0) - at(step) - at(-step)) / (step * step));
    const double pull = std::abs(at(step) - at(-step)) / (2 * step) / (1 + information);
    if (detail::is_finite(at(0)) && !(pull > 1) && !(information > 3)) continue;
    conflicts.push_back("the prior on " + model.names()[i] +
                        " overrules the data, which put it near " +
                        detail::to_text(i == arranged.sigma ? std::exp(estimate) : estimate, 4));
  }
  return conflicts;
}

}  // namespace gevchain
