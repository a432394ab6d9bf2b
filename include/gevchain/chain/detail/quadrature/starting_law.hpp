// What the end of a series says of the blocks that the next one depends on. Forecasts and simulated
// futures start from this law. After an exact block it is a single point. After a censored one it
// is the filtered law, because a series with censored blocks is not itself a Markov chain.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/detail/quadrature/run_pass.hpp>

namespace gevchain::detail {

/// How many of the first `size` blocks a forecast starts after. Missing ones at the end that are
/// integrated out must be forecast too.
template <class View>
std::size_t known_blocks(const View& y, std::size_t size, gap_rule rule) {
  if (rule != gap_rule::exact) return size;
  while (size > 0 && block_at(y, size - 1).is_missing()) --size;
  return size;
}

/// The latest block up to `last` that is not hidden, or else the first of the series. Nothing
/// before it bears on `last`.
template <class View>
std::size_t latest_unhidden_block(const View& y, std::size_t last, gap_rule rule) {
  const auto is_hidden = [rule](const censored_block& block) {
    return block.is_censored() || (block.is_missing() && rule == gap_rule::exact);
  };
  std::size_t t = last;
  while (t > 0 && is_hidden(block_at(y, t))) --t;
  return t;
}

/// The law of the last block of the last run under the copula d. It has no negative mass.
template <class D>
discrete_law law_after_runs(const char* function, const D& d, const hidden_runs& runs) {
  const hidden_run run = runs[runs.count() - 1];
  forward_filter filter;
  filter.prepare(mesh_plan(d, path_range::of(runs), full_tolerance), runs.blocks);
  // A cut panel leaves negative masses, so the last block gets a mesh of its own.
  const bool nears_end =
      is_finite(filter_run(filter, d, run.first(run.size() - 1), run_direction::forwards));
  if (nears_end) {
    const double least = filter.is_cut() ? least_cut_ratio(filter.plan()) : least_step_ratio;
    if (filter.step(d, run.back(), mesh_sharing::forbidden) > least) {
      discrete_law law = filter.release_law();
      for (double& mass : law.masses) mass = std::max(mass, 0.0);
      return law;
    }
  }
  const double log_ratio =
      filter_run_with_fallback(function, filter, d, run, no_run_visitor(), mesh_sharing::forbidden);
  if (!is_finite(log_ratio)) raise_too_many_nodes(function, filter.plan());
  return filter.release_law();
}

/// The law of the censored block `last`, given what is known of it and of those before.
template <class Chain, class View>
discrete_law filtered_law(const char* function, const Chain& chain, const View& y, std::size_t last,
                          gap_rule rule) {
  require_first_order(function, chain.dependence());
  hidden_runs runs(y, rule, latest_unhidden_block(y, last, rule), last + 1);
  runs.set_bounds(chain, y);
  const gumbel_block last_block = runs.blocks.back();
  if (!last_block.is_possible()) {
    const double end_of_support = last_block.lower > 0 ? inf : -inf;
    return discrete_law::at(after(end_of_support));
  }
  runs.drop_impossible();
  // The block has been dropped if it starts a run and its bounds take in the whole support.
  const bool says_nothing = runs.times.empty() || runs.times.back() != last;
  if (says_nothing) return {};
  return law_after_runs(function, first_copula(chain.dependence()), runs);
}

/// The law of the blocks that block `next` depends on. It is empty if there are none.
template <class Chain, class View>
discrete_law law_before(const char* function, const Chain& chain, const View& y, std::size_t next,
                        gap_rule rule) {
  const int order = effective_order(chain.dependence());
  if (order == 0 || next == 0 || block_at(y, next - 1).is_missing()) return {};
  if (block_at(y, next - 1).is_censored()) return filtered_law(function, chain, y, next - 1, rule);
  if (next > 1 && block_at(y, next - 2).is_censored())
    require_first_order(function, chain.dependence());
  history<double> past = history_before<double>(chain, exact_view<View>{y}, next);
  past.known = std::min(past.known, order);
  return discrete_law::at(past);
}

}  // namespace gevchain::detail
