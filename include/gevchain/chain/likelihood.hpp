// The log-likelihood of a series under the chain, in total and term by term.
#pragma once

#include <gevchain/chain/detail/likelihood_paths.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/dependence/logistic.hpp>

namespace gevchain {

/// The log-likelihood of a series. NaN is a missing block, after which the chain restarts. A block
/// outside the support gives minus infinity. In double it runs on vector registers.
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
  detail::for_each_term<T>("log_likelihood", chain, y, [&](const T& term) { total += term; });
  return static_cast<T>(total);
}

/// The log-likelihood of independent blocks that share one distribution.
template <real_scalar T, series_like S>
auto log_likelihood(const gev_distribution<T>& g, const S& values) {
  return log_likelihood(markov_gev{g, bivariate_logistic<detail::primal_t<T>>(1)}, values);
}

/// The log density of each block given those before it, and 0 for a missing block. The terms sum
/// to `log_likelihood`.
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

}  // namespace gevchain
