// The terms of the threshold likelihood of Smith, Tawn and Coles (1997), for the functions of
// threshold.hpp. `threshold_terms` has the same terms in a model's working coordinates.
//
// With lu the threshold on the Gumbel scale, a day above it adds its log density, and a day at or
// below it adds -exp(-lu). Each pair of consecutive days then adds a term for the dependence. That
// is the log of the copula's density if both are above, and otherwise it is one of pairs.hpp.
#pragma once

#include <gevchain/chain/detail/threshold/pair_sum.hpp>
#include <gevchain/chain/likelihood.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// Calls `add(t, term)` for one kind of pair, under the later of the times of its two points. The
/// layout's points are at l on the Gumbel scale.
template <class D, class Add>
void for_each_day_pair_term(const D& d, const threshold_layout& layout, const day_pairs& pairs,
                            const signed_vector<double>& l, Add& add) {
  // A day that cannot lie where it does has made the likelihood 0 already. Only the lower end of
  // the support counts here, since a threshold may lie beyond the upper one.
  const auto is_possible = [&](int point) { return is_interior(std::min(l[point], 0.0)); };
  pair_sum sum(pairs);
  sum.set_points(l);
  sum.compute_terms(d);
  for (int i = 0; i < pairs.size(); ++i) {
    const int a = pairs.first[i];
    const int b = pairs.second[i];
    if (is_possible(a) && is_possible(b))
      add(std::max(layout.times[a], layout.times[b]), pairs.counts[i] * sum.term(i));
  }
}

/// Calls `add(t, term)` for all the terms. Days for which `same_margin(s, t)` holds share their
/// terms, which then come under the first of them.
template <class Chain, class SameMargin, class Add>
void for_each_threshold_term(const char* function, const Chain& chain, const std::vector<double>& y,
                             double threshold, SameMargin same_margin, Add add) {
  const auto& d = rebind<double>(chain.dependence());
  check_finite(function, "threshold", threshold);
  check_sizes(function, chain, series_view<std::vector<double>>(function, y));
  require_threshold_family(function, d);
  const threshold_layout layout(y, threshold, same_margin);

  // The ordinary likelihood of the clusters has every term in which no day is below.
  const markov_gev clusters{[&](std::size_t row) { return chain.margin(layout.days[row]); }, d};
  std::size_t next_row = 0;
  for_each_term<double>(function, clusters, layout.values, [&](double term) {
    add(layout.days[next_row], term);
    ++next_row;
  });

  signed_vector<double> l(layout.times.size());
  for (std::size_t k = 0; k < l.size(); ++k) {
    l[k] = chain.margin(layout.times[k]).gumbel_of(layout.levels[k]);
    if (layout.days_below[k] > 0) add(layout.times[k], -layout.days_below[k] * std::exp(-l[k]));
  }
  if (effective_order(d) == 0) return;
  for_each_day_pair_term(d, layout, layout.one_above, l, add);
  for_each_day_pair_term(d, layout, layout.neither_above, l, add);
}

}  // namespace gevchain::detail
