// Smith, Tawn and Coles's likelihood for daily values, whose GEV need hold only above a threshold.
#pragma once

#include <gevchain/chain/detail/threshold/pair_sum.hpp>
#include <gevchain/chain/likelihood.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain {

namespace detail {

/// Calls `add(t, term)` for the terms of a threshold likelihood. Days that `same` finds alike share
/// their terms, which then come under the first of them.
template <class Chain, class Same, class Add>
void for_each_threshold_term(const char* function, const Chain& chain, const std::vector<double>& y,
                             double threshold, Same same, Add add) {
  const auto& d = rebind<double>(chain.dependence());
  check_finite(function, "threshold", threshold);
  check_sizes(function, chain, series_view<std::vector<double>>(function, y));
  require_threshold_family(function, d);
  const threshold_layout layout(y, threshold, same);

  const markov_gev clusters{[&](std::size_t row) { return chain.margin(layout.days[row]); }, d};
  std::size_t row = 0;
  for_each_term<double>(function, clusters, layout.values,
                        [&](double term) { add(layout.days[row++], term); });

  signed_vector<double> l(layout.times.size());
  for (std::size_t k = 0; k < l.size(); ++k) {
    l[k] = chain.margin(layout.times[k]).gumbel_of(layout.levels[k]);
    if (layout.days_below[k] > 0) add(layout.times[k], -layout.days_below[k] * std::exp(-l[k]));
  }
  if (effective_order(d) == 0) return;
  for (const day_pairs* pairs : {&layout.one_above, &layout.neither}) {
    pair_sum sum(*pairs, pairs == &layout.one_above);
    sum.place(l);
    sum.total(d);
    for (int i = 0; i < pairs->size(); ++i) {
      const int a = pairs->first[i];
      const int b = pairs->second[i];
      // A day that cannot lie where it does has made the likelihood 0 already.
      if (is_interior(std::min(l[a], 0.0)) && is_interior(std::min(l[b], 0.0)))
        add(std::max(layout.times[a], layout.times[b]), pairs->counts[i] * sum.term(i));
    }
  }
}

}  // namespace detail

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
  const auto same = [](std::size_t /*s*/, std::size_t /*t*/) {
    return detail::gev<decltype(chain.margins())>;
  };
  double total = 0;
  detail::for_each_threshold_term(function, chain, detail::to_vector(function, values), threshold,
                                  same, [&](std::size_t /*t*/, double term) { total += term; });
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
  detail::for_each_threshold_term(
      function, chain, y, threshold, [](std::size_t /*s*/, std::size_t /*t*/) { return false; },
      [&](std::size_t t, double term) { terms[t] += term; });
  return terms;
}

}  // namespace gevchain
