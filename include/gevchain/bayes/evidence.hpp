// The marginal likelihood of a model.
#pragma once

#include <gevchain/bayes/detail/prior_mass.hpp>
#include <gevchain/bayes/posterior.hpp>

namespace gevchain {
namespace detail {

/// The log of the integral of the density that was sampled.
inline monte_carlo_estimate log_integral_of(const posterior& p) {
  const posterior_state& state = state_of(p);
  if (state.log_integral) return *state.log_integral;
  if (!state.bridge.is_usable())
    raise_invalid("log_evidence", "the run kept too few distinct draws: take more");
  log_posterior density = density_of(p);
  return state.bridge.log_integral(density);
}

/// Turns that integral into the log evidence, by normalising the priors.
inline monte_carlo_estimate log_evidence_from(const posterior& p, monte_carlo_estimate integral,
                                              prior_masses& masses) {
  const Eigen::VectorXd inside = to_linear(p.model(), row_of(p.draws(), 0));
  const arranged_prior& arranged = access::prior(density_of(p));
  integral.value += log_normalizer("log_evidence", p.model(), arranged, inside, masses);
  return integral;
}

}  // namespace detail

/// Computes the log marginal likelihood of a posterior's model, with every prior normalised. The
/// difference of two is a log Bayes factor. It depends on the width of any prior that the two
/// models do not share, so it is a poor way to choose for or against a trend.
/// @param p A posterior that converged. The functions of its prior are called again.
/// @return The value, and its Monte Carlo error.
/// @throws std::invalid_argument if there are too few draws, a free parameter has no proper prior,
///   or the prior has a `joint` part, whose constant is not known.
inline monte_carlo_estimate log_evidence(const posterior& p) {
  detail::prior_masses masses;
  return detail::log_evidence_from(p, detail::log_integral_of(p), masses);
}

}  // namespace gevchain
