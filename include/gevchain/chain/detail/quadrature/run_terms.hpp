// The log-likelihood of a series with hidden blocks, term by term. The functions of gaps.hpp and a
// fitted model call it.
//
// The ordinary likelihood sees only the exact blocks, and restarts the chain after every other one.
// Two kinds of term complete it: each censored block's log probability under its margin, and what
// the dependence adds along each run.
#pragma once

#include <gevchain/chain/detail/quadrature/run_pass.hpp>
#include <gevchain/chain/likelihood.hpp>

#include <functional>

namespace gevchain::detail {

/// Takes a block's time and a term for it. This is not a template parameter, so that the filter is
/// compiled only once for each dependence.
using hidden_term_sink = std::function<void(std::size_t, double)>;

/// Shares a run's log ratio among its blocks that are not missing. `log_ratios[k]` is the log ratio
/// of its first k blocks. Once that is minus infinity, the later blocks get nothing.
inline void add_terms_of_run(hidden_run run, std::size_t first_time,
                             const std::vector<double>& log_ratios, const hidden_term_sink& add) {
  double counted = 0;
  for (std::size_t k = 0; k < run.size(); ++k) {
    if (run[k].is_missing()) continue;
    add(first_time + k, log_ratios[k + 1] - counted);
    counted = log_ratios[k + 1];
    const bool is_possible = counted > -inf;
    if (!is_possible) return;
  }
}

/// Calls `add(t, term)` with both kinds of term for the blocks of some runs.
template <class D>
void for_each_run_term(const char* function, const D& d, hidden_runs runs, double tolerance,
                       const hidden_term_sink& add) {
  for (std::size_t k = 0; k < runs.times.size(); ++k)
    add(runs.times[k], runs.blocks[k].log_probability());
  if (effective_order(d) == 0) return;
  // A block outside the support has made the likelihood 0 already, and only breaks the chain.
  runs.drop_impossible();
  if (runs.count() == 0) return;

  const auto& copula = first_copula(d);
  forward_filter filter;
  filter.prepare(mesh_plan(copula, path_range::of(runs), tolerance), runs.blocks);
  std::vector<double> log_ratios;
  const auto record = [&](std::size_t k, double log_ratio) { log_ratios[k] = log_ratio; };
  for (std::size_t r = 0; r < runs.count(); ++r) {
    log_ratios.resize(runs[r].size() + 1);
    log_ratios.back() = filter_run_with_fallback(function, filter, copula, runs[r], record);
    add_terms_of_run(runs[r], runs.first_time(r), log_ratios, add);
  }
}

/// Finds the runs of a series, and calls `add(t, term)` with their terms.
template <class Chain, class View, class Add>
void for_each_hidden_term(const char* function, const Chain& chain, const View& y, gap_rule rule,
                          double tolerance, Add add) {
  hidden_runs runs(y, rule, 0, y.size());
  if (rule == gap_rule::exact || runs.count() > 0)
    require_first_order(function, chain.dependence());
  runs.set_bounds(chain, y);
  for_each_run_term(function, chain.dependence(), std::move(runs), tolerance, add);
}

/// The series as the ordinary likelihood takes it, with NaN for each censored block.
template <any_series S>
decltype(auto) exact_part(const char* function, const S& values) {
  if constexpr (series_like<S>) {
    return (values);  // A series of numbers is returned by reference.
  } else {
    return exact_values(to_blocks(function, values));
  }
}

/// Computes `log_likelihood_terms`, with the hidden blocks integrated out to a tolerance.
template <class Chain, any_series S>
std::vector<double> terms_within(const Chain& chain, const S& values, gap_rule rule,
                                 double tolerance) {
  const char* const function = "log_likelihood_terms";
  std::vector<double> terms = log_likelihood_terms(chain, exact_part(function, values));
  if (series_like<S> && rule == gap_rule::restart) return terms;
  for_each_hidden_term(function, chain, series_view<S>(function, values), rule, tolerance,
                       [&](std::size_t t, double term) { terms[t] += term; });
  return terms;
}

}  // namespace gevchain::detail
