// The exact likelihood of a series with missing blocks, which integrates them out.
#pragma once

#include <gevchain/chain/detail/gap_bridge.hpp>
#include <gevchain/chain/gap_rule.hpp>
#include <gevchain/chain/likelihood.hpp>

namespace gevchain {

namespace detail {

/// Calls `visit(t, log ratio)` for each block t that follows a gap.
template <class Chain, class View, class Visit>
void for_each_bridge(const char* function, const Chain& chain, const View& y, Visit visit) {
  const auto& d = chain.dependence();
  require_first_order(function, d);
  if (effective_order(d) == 0) return;
  std::vector<gap> gaps = find_gaps(y);
  for (gap& g : gaps) {
    g.l_before = chain.margin(g.before).gumbel_of(static_cast<double>(y[g.before]));
    g.l_after = chain.margin(g.after).gumbel_of(static_cast<double>(y[g.after]));
  }
  // A block outside the support has made the likelihood 0 already.
  std::erase_if(gaps,
                [](const gap& g) { return !is_interior(g.l_before) || !is_interior(g.l_after); });
  if (gaps.empty()) return;
  gap_bridge bridge(gaps);
  if (!bridge.prepare(d, gaps)) {
    raise_invalid(
        function,
        "the dependence is too strong, or a block too extreme, to integrate the gaps out on " +
            std::to_string(gap_bridge::max_size) + " nodes");
  }
  for (const gap& g : gaps) visit(g.after, bridge.log_ratio(d, g));
}

}  // namespace detail

/// Computes the log-likelihood of a series under a rule for gaps, in double.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return The log-likelihood. `gap_rule::exact` adds an error below 1e-8 for each gap.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series. With `exact`, it is also thrown for a chain of second order, and
///   if the dependence is too strong or a block too extreme for the integration.
template <detail::double_chain Chain, series_like S>
double log_likelihood(const Chain& chain, const S& values, gap_rule rule) {
  double total = log_likelihood(chain, values);
  if (rule == gap_rule::restart) return total;
  detail::for_each_bridge("log_likelihood", chain, detail::series_view<S>("log_likelihood", values),
                          [&](std::size_t /*t*/, double log_ratio) { total += log_ratio; });
  return total;
}

/// Computes each block's term of the log-likelihood under a rule for gaps, in double. With
/// `gap_rule::exact`, a block is conditioned on the last observed one.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return A term for each block, which is 0 for a missing one.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series. With `exact`, it is also thrown for a chain of second order, and
///   if the dependence is too strong or a block too extreme for the integration.
template <detail::double_chain Chain, series_like S>
std::vector<double> log_likelihood_terms(const Chain& chain, const S& values, gap_rule rule) {
  std::vector<double> terms = log_likelihood_terms(chain, values);
  if (rule == gap_rule::restart) return terms;
  detail::for_each_bridge("log_likelihood_terms", chain,
                          detail::series_view<S>("log_likelihood_terms", values),
                          [&](std::size_t t, double log_ratio) { terms[t] += log_ratio; });
  return terms;
}

}  // namespace gevchain
