// The log-likelihood of a series under the chain, in total and term by term.
#pragma once

#include <gevchain/chain/detail/vector/likelihood_paths.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/dependence/logistic.hpp>

namespace gevchain {
namespace detail {

/// Independent blocks, as a chain whose scalar type is that of its margin.
template <real_scalar T>
auto independent_chain(const gev_distribution<T>& g) {
  return markov_gev{g, bivariate_logistic<primal_t<T>>(1)};
}

}  // namespace detail

/// Computes the log-likelihood of a series under a chain, which restarts after a missing block. In
/// double it runs on vector registers.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @return The log-likelihood, which is minus infinity if a block is outside the support.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series.
template <class Margins, class Dependence, series_like S>
auto log_likelihood(const markov_gev<Margins, Dependence>& chain, const S& values) {
  using T = detail::chain_result_t<markov_gev<Margins, Dependence>, S>;
  const detail::series_view<S> y("log_likelihood", values);
  detail::check_sizes("log_likelihood", chain, y);
  if constexpr (std::same_as<T, double>) {
    const double total = detail::vector_log_likelihood(chain, y);
    if (!detail::is_nan(total)) return total;
  }
  using sum_type = detail::promote_t<T, double>;  // a long sum in float would stall
  sum_type total(0);
  detail::for_each_term<T>("log_likelihood", chain, y,
                           [&](const T& term) { total = sum_type(total + term); });
  return static_cast<T>(total);
}

/// Computes the log-likelihood of independent blocks that share one distribution.
/// @param g The distribution.
/// @param values The series, in which NaN marks a missing block.
/// @return The log-likelihood, which is minus infinity if a block is outside the support.
/// @throws std::invalid_argument if the series is empty or holds an infinity.
template <real_scalar T, series_like S>
auto log_likelihood(const gev_distribution<T>& g, const S& values) {
  return log_likelihood(detail::independent_chain(g), values);
}

/// Computes the log density of each block given those before it.
/// @param chain The margins and the dependence.
/// @param values The series, in which NaN marks a missing block.
/// @return A std::vector of terms that sum to `log_likelihood`, with 0 for a missing block.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is shorter than the series.
template <class Margins, class Dependence, series_like S>
auto log_likelihood_terms(const markov_gev<Margins, Dependence>& chain, const S& values) {
  using T = detail::chain_result_t<markov_gev<Margins, Dependence>, S>;
  const detail::series_view<S> y("log_likelihood_terms", values);
  detail::check_sizes("log_likelihood_terms", chain, y);
  std::vector<T> terms;
  terms.reserve(y.size());
  detail::for_each_term<T>("log_likelihood_terms", chain, y,
                           [&](const T& term) { terms.push_back(term); });
  return terms;
}

/// Returns `log_likelihood_terms` of independent blocks that share the distribution `g`.
template <real_scalar T, series_like S>
auto log_likelihood_terms(const gev_distribution<T>& g, const S& values) {
  return log_likelihood_terms(detail::independent_chain(g), values);
}

}  // namespace gevchain
