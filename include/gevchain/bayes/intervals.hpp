// Credible intervals, for any quantity.
#pragma once

#include <gevchain/bayes/draw_source.hpp>
#include <gevchain/model/interval.hpp>

namespace gevchain {

/// Computes the equal-tailed credible interval.
/// @param p A `posterior` or a `dependence_average`.
/// @param q The quantity, which is any function of a `fitted_model`.
/// @param level The posterior probability of the interval.
/// @return The interval, whose estimate is the posterior median.
/// @throws std::domain_error if `level` is not in (0, 1).
template <draw_source P>
interval credible_interval(const P& p, const quantity& q, double level = 0.95) {
  detail::check_open_probability("credible_interval", "level", level);
  const Eigen::MatrixXd draws = p.draws(q);
  std::vector<double> values(draws.data(), draws.data() + draws.size());
  interval result = detail::equal_tailed(detail::not_a_number, values, level);
  if (!detail::is_nan(result.lower)) result.estimate = detail::reordering_quantile(values, 0.5);
  result.when = detail::when_of(q, p.model());
  if (!p.converged()) detail::add_note(result, "the run has not converged");
  return result;
}

/// Returns `credible_interval` for the parameter called `name`.
/// @throws std::invalid_argument if there is no such parameter.
template <draw_source P>
interval credible_interval(const P& p, std::string_view name, double level = 0.95) {
  return credible_interval(p, quantities::parameter(std::string(name)), level);
}

}  // namespace gevchain
