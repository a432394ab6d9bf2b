// Takes the forward filter along one run of hidden blocks. The result is the run's log ratio: the
// sum of the logs of its steps' likelihood ratios, which is what the dependence adds to the
// log-likelihood of independent blocks.
//
// There are three ways to do it, each slower and surer than the one before:
//   1. The blocks share a mesh.
//   2. If a step is too unlikely for the cut panels of that mesh, each block gets its own.
//   3. If a step is so unlikely that it underflows, the masses are kept as logs.
// `filter_run` tries the first two, and `filter_run_with_fallback` all three.
//
// Before block k of the run, each calls `visit(k, the log ratio so far)`. If one way fails, the
// next visits the blocks again from the start.
#pragma once

#include <gevchain/chain/detail/quadrature/filter.hpp>

namespace gevchain::detail {

/// The error of parameters that the quadrature cannot serve. A search may catch it and turn back.
struct too_many_nodes : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

[[noreturn]] inline void raise_too_many_nodes(const char* function, const mesh_plan& plan) {
  const std::string cause = "the dependence is too strong, or a block too extreme, for a grid of " +
                            std::to_string(plan.max_nodes) + " nodes";
  throw too_many_nodes(message(function, cause));
}

/// Calls `filter.step`, and throws `too_many_nodes` where that would return NaN.
template <class D>
double step_or_throw(const char* function, forward_filter& filter, const D& d,
                     const gumbel_block& block, mesh_sharing sharing = mesh_sharing::allowed) {
  const double ratio = filter.step(d, block, sharing);
  if (is_nan(ratio)) raise_too_many_nodes(function, filter.plan());
  return ratio;
}

/// Either direction gives a run the same log ratio, because the copula is exchangeable.
enum class run_direction { forwards, backwards };

/// The visitor of a caller that wants only the result.
struct no_run_visitor {
  void operator()(std::size_t /*k*/, double /*log_ratio*/) const {}
};

/// The least ratio that can be trusted of a step to or from a cut panel. A rare step makes the
/// integrand steep, and the panel's polynomial then misses it. The error grows about as the step's
/// ratio falls, and cut panels have six digits to spare for that.
inline double least_cut_ratio(const mesh_plan& plan) { return 1e-16 * std::exp(plan.log_accuracy); }

/// Filters a run in just one of the first two ways. Returns NaN if a block needs too many nodes,
/// and minus infinity if a step's ratio cannot be trusted.
template <class D, class Visit>
double filter_run_once(forward_filter& filter, const D& d, hidden_run run, run_direction direction,
                       const Visit& visit, mesh_sharing sharing) {
  const double least_cut = least_cut_ratio(filter.plan());
  filter.restart();
  double log_ratio = 0;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const std::size_t k = direction == run_direction::forwards ? i : run.size() - 1 - i;
    visit(k, log_ratio);
    const bool was_cut = filter.is_cut();
    const double ratio = filter.step(d, run[k], sharing);
    if (is_nan(ratio)) return ratio;
    const double least = was_cut || filter.is_cut() ? least_cut : least_step_ratio;
    if (ratio <= least || ratio == inf) return -inf;
    log_ratio += std::log(ratio);
  }
  return log_ratio;
}

/// Returns a run's log ratio, without allocating if the filter has its storage. It is NaN if a
/// block needs too many nodes, and minus infinity if a step falls below `least_step_ratio`.
template <class D, class Visit = no_run_visitor>
double filter_run(forward_filter& filter, const D& d, hidden_run run, run_direction direction,
                  const Visit& visit = {}, mesh_sharing sharing = mesh_sharing::allowed) {
  const double log_ratio = filter_run_once(filter, d, run, direction, visit, sharing);
  if (is_finite(log_ratio) || sharing == mesh_sharing::forbidden) return log_ratio;
  return filter_run_once(filter, d, run, direction, visit, mesh_sharing::forbidden);
}

/// Returns log(exp(a) + exp(b)), where a and b are the logs of two masses.
inline double add_log_masses(double a, double b) {
  return b > -inf ? std::max(a, b) + math::softplus(-std::abs(a - b)) : a;
}

/// The log of the sum over i of c(l_i, l) m_i, for a law that holds the logs of its masses m_i.
template <class D>
double log_mixed_density(const D& d, const discrete_law& log_law, double l) {
  double log_sum = -inf;
  for (std::size_t i = 0; i < log_law.nodes.size(); ++i) {
    const double log_density = step_log_ratio(d, log_law.past_at(i), l, log_law.nodes[i] - l);
    log_sum = add_log_masses(log_sum, log_law.masses[i] + log_density);
  }
  return log_sum;
}

/// Filters a run forwards with the logs of the masses, which is fifty times as slow. The filter
/// only supplies each block's nodes and weights, and is given the last block's law at the end.
template <class D, class Visit>
double filter_run_in_logs(const char* function, forward_filter& filter, const D& d, hidden_run run,
                          const Visit& visit) {
  discrete_law log_law;  // Its masses are logs, and their total is the likelihood ratio so far.
  double log_ratio = 0;
  for (std::size_t k = 0; k < run.size(); ++k) {
    visit(k, log_ratio);
    // With no past, a step's ratio is the share of the block's probability that its mesh covers.
    filter.restart();
    const double covered = step_or_throw(function, filter, d, run[k], mesh_sharing::forbidden);
    discrete_law next = filter.law();
    for (std::size_t j = 0; j < next.nodes.size(); ++j) {
      const double log_density = k == 0 ? 0 : log_mixed_density(d, log_law, next.nodes[j]);
      next.masses[j] = std::log(next.masses[j] * covered) + log_density;
    }
    log_law = std::move(next);
    log_ratio = std::accumulate(log_law.masses.begin(), log_law.masses.end(), -inf, add_log_masses);
  }
  discrete_law law = std::move(log_law);
  for (double& mass : law.masses) mass = std::exp(mass - log_ratio);
  filter.start_from(std::move(law));
  return log_ratio;
}

/// Returns a run's log ratio however unlikely the run is, and leaves the filter at its last block.
/// Throws `too_many_nodes` if a block needs too many.
template <class D, class Visit>
double filter_run_with_fallback(const char* function, forward_filter& filter, const D& d,
                                hidden_run run, const Visit& visit,
                                mesh_sharing sharing = mesh_sharing::allowed) {
  const double log_ratio = filter_run(filter, d, run, run_direction::forwards, visit, sharing);
  if (is_finite(log_ratio)) return log_ratio;
  return filter_run_in_logs(function, filter, d, run, visit);
}

}  // namespace gevchain::detail
