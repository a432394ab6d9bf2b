// Smith, Tawn and Coles's likelihood for daily values, whose GEV need hold only above a threshold.
#pragma once

#include <gevchain/chain/detail/threshold/daily_terms.hpp>
#include <gevchain/chain/likelihood.hpp>

namespace gevchain {

/// Computes the log-likelihood of the exceedances of a threshold, in double. A day at or below the
/// threshold says only that it is so, and each day is conditioned on what is known of the one
/// before it alone. With a constant margin, the cost beyond one look at each day follows the number
/// of exceedances.
/// @param chain The margins of single days, and a dependence of first order.
/// @param values The daily series, in which NaN marks a missing day. The chain restarts after it.
/// @param threshold The threshold.
/// @return The log-likelihood, which is minus infinity if a day is outside the support.
/// @throws std::domain_error if `threshold` is not finite.
/// @throws std::invalid_argument if the series is empty or holds an infinity, a range of margins is
///   too short, the chain is of second order, or its family has no `joint_log_cdf`.
template <detail::double_chain Chain, series_like S>
double threshold_log_likelihood(const Chain& chain, const S& values, double threshold) {
  const char* const function = "threshold_log_likelihood";
  const auto same_margin = [](std::size_t /*s*/, std::size_t /*t*/) {
    return detail::gev<decltype(chain.margins())>;
  };
  double total = 0;
  detail::for_each_threshold_term(function, chain, detail::to_vector(function, values), threshold,
                                  same_margin,
                                  [&](std::size_t /*t*/, double term) { total += term; });
  return total;
}

/// Returns each day's term of `threshold_log_likelihood`, which is 0 for a missing day. It has the
/// same arguments and errors.
template <detail::double_chain Chain, series_like S>
std::vector<double> threshold_log_likelihood_terms(const Chain& chain, const S& values,
                                                   double threshold) {
  const char* const function = "threshold_log_likelihood_terms";
  const std::vector<double> y = detail::to_vector(function, values);
  std::vector<double> terms(y.size());
  // No two days count as having the same margin, so that each keeps its own term.
  const auto same_margin = [](std::size_t /*s*/, std::size_t /*t*/) { return false; };
  detail::for_each_threshold_term(function, chain, y, threshold, same_margin,
                                  [&](std::size_t t, double term) { terms[t] += term; });
  return terms;
}

}  // namespace gevchain
