// What the dependence adds to the log-likelihood along a run of hidden blocks.
#pragma once

#include <gevchain/chain/detail/quadrature/filter.hpp>

namespace gevchain::detail {

/// The error of parameters that the quadrature cannot serve. A search may catch it and turn back.
struct too_many_nodes : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

/// Returns a result of `take`, or reports the NaN of a mesh that would have too many nodes.
inline double checked_ratio(const char* function, const chain_filter& filter, double ratio) {
  if (!is_nan(ratio)) return ratio;
  const std::string cause = "the dependence is too strong, or a block too extreme, for a grid of " +
                            std::to_string(filter.plan().max_nodes) + " nodes";
  throw too_many_nodes(message(function, cause));
}

/// Takes a filter through a run in either direction, which gives the same result because the copula
/// is exchangeable. Before block k it calls `visit(k, the result so far)`, perhaps more than once.
/// Returns the log ratio to independent blocks: NaN if a block needs too many nodes, and minus
/// infinity if one falls below `least_ratio`. With `alone`, no block shares a mesh.
template <class D, class Visit>
double pass_run(chain_filter& filter, const D& d, hidden_run run, bool backwards, Visit visit,
                bool alone = false) {
  // A rare step makes the integrand steep, and a cut panel's polynomial then misses it. The error
  // grows about as the step's ratio falls, and cut panels have six digits to spare for that.
  const double too_rare = 1e-16 * std::exp(filter.plan().digits);
  filter.start();
  double total = 0;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const std::size_t k = backwards ? run.size() - 1 - i : i;
    visit(k, total);
    const bool was_cut = filter.is_cut;
    const double ratio = filter.take(d, run[k], alone);
    if (ratio > (was_cut || filter.is_cut ? too_rare : least_ratio) && ratio < inf) {
      total += std::log(ratio);
    } else {
      return !alone          ? pass_run(filter, d, run, backwards, visit, true)
             : is_nan(ratio) ? ratio
                             : -inf;
    }
  }
  return total;
}

/// The same forwards, but on the log scale where that fails, which is fifty times as slow.
/// Throws std::invalid_argument if a block needs too many nodes.
template <class D, class Visit>
double pass_surely(const char* function, chain_filter& filter, const D& d, hidden_run run,
                   Visit visit, bool alone = false) {
  double total = pass_run(filter, d, run, false, visit, alone);
  if (is_finite(total)) return total;
  const auto add_logs = [](double a, double b) {
    return b > -inf ? std::max(a, b) + math::softplus(-std::abs(a - b)) : a;
  };
  discrete_law logs;
  total = 0;
  for (std::size_t k = 0; k < run.size(); ++k) {
    visit(k, total);
    filter.start();
    const double share = checked_ratio(function, filter, filter.take(d, run[k], true));
    discrete_law next = filter.law;
    for (std::size_t j = 0; j < next.nodes.size(); ++j) {
      const double l = next.nodes[j];
      double arriving = k == 0 ? 0 : -inf;
      for (std::size_t i = 0; i < logs.nodes.size(); ++i)
        arriving = add_logs(
            arriving, logs.masses[i] + step_log_ratio(d, logs.past_at(i), l, logs.nodes[i] - l));
      next.masses[j] = std::log(next.masses[j] * share) + arriving;
    }
    logs = std::move(next);
    total = std::accumulate(logs.masses.begin(), logs.masses.end(), -inf, add_logs);
  }
  for (double& mass : logs.masses) mass = std::exp(mass - total);
  filter.start(logs);
  return total;
}

}  // namespace gevchain::detail
