// The exact likelihood of a series with missing or censored blocks, which integrates them out.
#pragma once

#include <gevchain/chain/detail/quadrature/run_terms.hpp>
#include <gevchain/chain/gap_rule.hpp>
#include <gevchain/chain/likelihood.hpp>

namespace gevchain {

/// Computes the log-likelihood of a series under a rule for gaps, in double. A censored block is
/// integrated out over its interval.
/// @param chain The margins and the dependence.
/// @param values The series: numbers, in which NaN marks a missing block, or `censored_block`s.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return The log-likelihood. Each exact gap or censored block adds an error below 1e-8.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series. With `exact` or a censored block, it is also thrown for a chain of
///   second order, and if the dependence is too strong or a block too extreme for the integration.
template <detail::double_chain Chain, any_series S>
double log_likelihood(const Chain& chain, const S& values, gap_rule rule) {
  const char* const function = "log_likelihood";
  double total = log_likelihood(chain, detail::exact_part(function, values));
  if (series_like<S> && rule == gap_rule::restart) return total;
  detail::for_each_hidden_term(function, chain, detail::series_view<S>(function, values), rule,
                               detail::full_tolerance,
                               [&](std::size_t /*t*/, double term) { total += term; });
  return total;
}

/// Returns `log_likelihood` of censored blocks, with a chain that restarts after a missing one.
template <class Margins, class Dependence, censored_series_like S>
double log_likelihood(const markov_gev<Margins, Dependence>& chain, const S& blocks) {
  return log_likelihood(chain, blocks, gap_rule::restart);
}

/// Returns `log_likelihood` of independent blocks that share the distribution `g`. A censored one
/// adds the log of its interval's probability.
template <censored_series_like S, real_scalar T = double>
double log_likelihood(const gev_distribution<T>& g, const S& blocks) {
  return log_likelihood(detail::independent_chain(g), blocks);
}

/// Computes each block's term of the log-likelihood under a rule for gaps, in double. The term is
/// the log density of the block, or the log probability of its interval, given all that is known of
/// the blocks since the chain last started.
/// @param chain The margins and the dependence.
/// @param values The series: numbers, in which NaN marks a missing block, or `censored_block`s.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return A term for each block, which is 0 for a missing one.
/// @throws std::invalid_argument as `log_likelihood` does.
template <detail::double_chain Chain, any_series S>
std::vector<double> log_likelihood_terms(const Chain& chain, const S& values, gap_rule rule) {
  return detail::terms_within(chain, values, rule, detail::full_tolerance);
}

/// Returns `log_likelihood_terms` of censored blocks, with a chain that restarts after a missing
/// one.
template <class Margins, class Dependence, censored_series_like S>
std::vector<double> log_likelihood_terms(const markov_gev<Margins, Dependence>& chain,
                                         const S& blocks) {
  return log_likelihood_terms(chain, blocks, gap_rule::restart);
}

/// Returns `log_likelihood_terms` of independent blocks that share the distribution `g`, and may be
/// censored.
template <censored_series_like S, real_scalar T>
std::vector<double> log_likelihood_terms(const gev_distribution<T>& g, const S& blocks) {
  return log_likelihood_terms(detail::independent_chain(g), blocks);
}

}  // namespace gevchain
