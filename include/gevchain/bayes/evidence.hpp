// The marginal likelihood of a model.
#pragma once

#include <gevchain/bayes/detail/prior_mass.hpp>
#include <gevchain/bayes/posterior.hpp>

namespace gevchain {

/// Computes the log marginal likelihood of a posterior's model, with every prior normalised. The
/// difference of two is a log Bayes factor. It depends on the width of any prior that the two
/// models do not share, so it is a poor way to choose for or against a trend.
/// @param p A posterior that converged. The functions of its prior are called again.
/// @return The value, and its Monte Carlo error.
/// @throws std::invalid_argument if there are too few draws, a free parameter has no proper prior,
///   or the prior has a `joint` part, whose constant is not known.
inline monte_carlo_estimate log_evidence(const posterior& p) {
  if (!detail::state_of(p).bridge.is_usable())
    detail::raise_invalid("log_evidence", "the run kept too few distinct draws: take more");
  log_posterior density = detail::density_of(p);
  const Eigen::VectorXd inside = detail::to_linear(p.model(), detail::row_of(p.draws(), 0));
  const double constant =
      detail::log_normalizer("log_evidence", p.model(), detail::access::prior(density), inside);
  const monte_carlo_estimate integral = detail::state_of(p).bridge.log_integral(density);
  return {integral.value + constant, integral.error};
}

}  // namespace gevchain
