// The log-likelihood of a series under the chain, in total and term by term. For blocks z_1 to z_n
// on unit Frechet margins, Russell and Huang's paper has the likelihood
//
//   L = f(z_1) prod_(t = 1..n-1) f(z_t, z_(t+1)) / f(z_t),                                  (14)
//
// with the marginal density (11) and the joint density (13), which dependence/logistic.hpp sets
// out. Its (15) then gives the blocks any GEV margin, by y = mu + sigma (z^xi - 1) / xi.
//
// A joint density is the product of the two marginal densities and the copula density c. So the
// denominators of (14) divide out, which leaves a form in which nothing cancels:
//
//   log L = sum_(t = 1..n) log f(y_t) + sum_(t = 2..n) log c(l_(t-1), l_t)
//   log f(y) = -log sigma - (1 + xi) l - exp(-l)
//   l = log z = log1p(xi (y - mu) / sigma) / xi.
//
// Each block may have its own margin, and c may be that of any family. At order 2 a second copula
// adds a term, which dependence/second_order.hpp gives. A missing block takes with it every term
// that it belongs to, so the chain starts again after it.
//
// `for_each_term` below is this formula. detail/vector/ has a faster way to the same sum in double.
#pragma once

#include <gevchain/chain/detail/vector/vector_likelihood.hpp>
#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/dependence/transition.hpp>

namespace gevchain {
namespace detail {

/// Calls `visit` with each block's term log f + log c, which is the log of its density given the
/// blocks before it. The term is 0 for a missing block, and minus infinity outside the support.
template <real_scalar T, class Margins, class Dependence, class View, class Visit>
void for_each_term(const char* function, const markov_gev<Margins, Dependence>& chain,
                   const View& y, Visit visit) {
  const auto& dependence = rebind<T>(chain.dependence());
  history<T> past;
  for (std::size_t t = 0; t < y.size(); ++t) {
    const auto value = static_cast<T>(observation(function, y, t));
    if (is_nan(value)) {
      past = {};
      visit(T(0));
      continue;
    }
    const auto& margin = chain.margin(t);
    const T l = margin.gumbel_of(value);
    if (!is_interior(l)) {
      past = {};
      visit(T(-infinity<T>()));
      continue;
    }
    // Two values of one margin give the difference of their l more exactly than a subtraction does.
    const bool shares_margin = gev<Margins> && past.known > 0;
    const T difference =
        shares_margin ? gumbel_difference(margin, static_cast<T>(y[t - 1]), value, past.last, l)
                      : T(past.last - l);
    const T log_f =
        standard_log_density(l, math::exp(-l), T(margin.shape())) - T(math::log(margin.scale()));
    const T log_c = step_log_ratio(dependence, past, l, difference);
    visit(T(log_f + log_c));
    past.push(l);
  }
}

/// Refuses a series that is empty, or is longer than the chain's range of margins.
template <class Margins, class Dependence, series_like S>
void check_sizes(const char* function, const markov_gev<Margins, Dependence>& chain,
                 const series_view<S>& y) {
  check_at_least(function, "the length of the series", y.size(), 1);
  if constexpr (margin_range<Margins>) {
    const std::size_t margins = std::ranges::size(chain.margins());
    if (margins < y.size()) {
      raise_invalid(function, "the series has " + std::to_string(y.size()) +
                                  " blocks, but there are " + std::to_string(margins) + " margins");
    }
  }
}

/// Returns independent blocks as a chain, whose scalar type is that of its margin. The logistic
/// family is independence at alpha = 1.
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
    // The vector kernels return NaN for a series that they leave to the plain loop.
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
