// Credible intervals, for any quantity.
#pragma once

#include <gevchain/bayes/posterior.hpp>
#include <gevchain/model/interval.hpp>

namespace gevchain {

/// The equal-tailed credible interval.
inline interval credible_interval(const posterior& p, const quantity& q, double level = 0.95) {
  detail::check_open_probability("credible_interval", "level", level);
  const Eigen::MatrixXd draws = p.draws(q);
  std::vector<double> values(draws.data(), draws.data() + draws.size());
  interval result = detail::equal_tailed(detail::not_a_number, values, level);
  if (!detail::is_nan(result.lower)) result.estimate = detail::reordering_quantile(values, 0.5);
  if (!p.converged()) detail::add_note(result, "the run has not converged");
  return result;
}

/// The same for the parameter of this name.
inline interval credible_interval(const posterior& p, std::string_view name, double level = 0.95) {
  return credible_interval(p, quantities::parameter(std::string(name)), level);
}

}  // namespace gevchain
