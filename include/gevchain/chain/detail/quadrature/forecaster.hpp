// The law of one block after another, from the end of a series.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/detail/quadrature/propagator.hpp>
#include <gevchain/chain/detail/quadrature/run_filter.hpp>

#include <optional>

namespace gevchain::detail {

/// How many of the first `size` blocks a forecast starts after. Missing ones at the end that are
/// integrated out must be forecast too.
template <class View>
std::size_t known_blocks(const View& y, std::size_t size, gap_rule rule) {
  while (rule == gap_rule::exact && size > 0 && block_at(y, size - 1).is_missing()) --size;
  return size;
}

/// The law of the censored block `last`, given what is known of it and of those before. A series
/// with censored blocks is not a Markov chain, so that goes back to the last exact block.
template <class Chain, class View>
discrete_law filtered_law(const char* function, const Chain& chain, const View& y, std::size_t last,
                          gap_rule rule) {
  require_first_order(function, chain.dependence());
  const auto is_hidden = [&](const censored_block& block) {
    return block.is_censored() || (block.is_missing() && rule == gap_rule::exact);
  };
  std::size_t first = last;
  while (first > 0 && is_hidden(block_at(y, first))) --first;
  hidden_runs runs(y, rule, first, last + 1);
  runs.place(chain, y);
  if (const gumbel_block& end = runs.blocks.back(); !end.is_possible())
    return discrete_law::at(after(end.lower > 0 ? inf : -inf));
  runs.drop_impossible();
  if (runs.times.empty() || runs.times.back() != last) return {};  // its bounds say nothing
  run_filter filter;
  filter.prepare(chain.dependence(), runs);
  const double total = filter.pass(chain.dependence(), runs[runs.count() - 1]);
  check_pass(function, is_finite(total) ? total : not_a_number);
  return {filter.nodes(), filter.masses()};
}

/// The law of the blocks that block `next` depends on. It has no nodes if there are none.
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

template <class Dependence>
class forecaster {
 public:
  /// Starts at the last of the first `size` blocks.
  template <class Chain, class View>
  forecaster(const char* function, const Chain& chain, const View& y, std::size_t size,
             gap_rule rule)
      : function_(function), dependence_(chain.dependence()) {
    std::size_t known = known_blocks(y, size, rule);
    law_ = law_before(function, chain, y, known, rule);
    if (law_.nodes.empty()) return;
    if (known < size) require_first_order(function_, dependence_);
    // Nodes of next to no mass need not be reached by the grids that follow.
    const auto counts = [](double mass) { return mass > 1e-13; };
    const std::vector<double>& masses = law_.masses;
    start_ = law_.past_at(std::find_if(masses.begin(), masses.end(), counts) - masses.begin());
    highest_ = law_.nodes[masses.rend() - std::find_if(masses.rbegin(), masses.rend(), counts) - 1];
    for (; known < size; ++known) advance();
  }

  /// The current block's law; it has no nodes if nothing is known of it.
  const discrete_law& law() const { return law_; }

  /// Moves on a block. Returns false once another step would change nothing.
  bool advance() {
    if (law_.nodes.empty() || is_stuck()) return false;
    const std::vector<double> old = law_.masses;
    const double old_total = law_.total();
    propagator_.advance(dependence_, law_, grid_below(inf));
    if (old.size() != law_.masses.size()) return true;
    const double total = law_.total();
    double change = 0;
    for (std::size_t m = 0; m < old.size(); ++m)
      change += std::abs(old[m] / old_total - law_.masses[m] / total);
    return change > 1e-14;
  }

  /// The chance of the paths that are left and pass `top` at the next block.
  double passing(double top) {
    if (law_.nodes.empty()) return -std::exp(log_left_) * std::expm1(-std::exp(-top));
    if (top != tails_.top || law_.nodes != tails_.nodes || law_.before != tails_.before) {
      tails_ = {top, law_.nodes, law_.before, std::vector<double>(law_.masses.size())};
      for (std::size_t m = 0; m < law_.masses.size(); ++m) {
        const history<double> past = law_.past_at(m);
        tails_.chances[m] = -std::expm1(step_log_cdf(dependence_, past, top, past.last - top));
      }
    }
    return std::inner_product(law_.masses.begin(), law_.masses.end(), tails_.chances.begin(), 0.0);
  }

  /// Moves on a block with only the paths that stay below `top` there.
  void stay_below(double top) {
    if (law_.nodes.empty()) {
      log_left_ -= std::exp(-top);
      if (effective_order(dependence_) == 0 || !is_interior(top)) return;
      law_ = {grid_below(top).nodes, grid_below(top).weights};
    } else if (!is_stuck() && plan().place_of(top) > plan().lower) {
      propagator_.advance(dependence_, law_, grid_below(top));
    } else {
      law_.scale(1 - passing(top));
    }
  }

 private:
  /// At an end of the support the chain stays there.
  bool is_stuck() const {
    return !is_interior(start_.last) || (start_.known > 1 && !is_interior(start_.before));
  }

  const grid& grid_below(double top) {
    if (top != grid_top_) grid_.emplace(function_, plan(), grid_top_ = top);
    return *grid_;
  }

  const grid_plan& plan() {
    if constexpr (order_v<Dependence> == 2) {
      if (!plan_ && effective_order(dependence_) == 2)
        plan_ = second_order_plan(dependence_, start_);
    }
    if (!plan_)
      plan_.emplace(dependence_, start_.last, highest_, std::numeric_limits<std::size_t>::max());
    return *plan_;
  }

  const char* function_;
  Dependence dependence_;
  history<double> start_;  // after a censored block, the lowest value that it may have
  double highest_ = 0;
  double log_left_ = 0;  // of the paths not yet dropped, while nothing is known
  std::optional<grid_plan> plan_;
  discrete_law law_;
  propagator propagator_;

  // With a constant margin, the grid and these chances are the same at every step.
  std::optional<grid> grid_;
  double grid_top_ = not_a_number;
  struct {
    double top = not_a_number;
    std::vector<double> nodes;
    std::vector<double> before;
    std::vector<double> chances;  // of passing `top` from each state
  } tails_;
};

template <class Chain, class View>
auto make_forecaster(const char* function, const Chain& chain, const View& y, std::size_t size,
                     gap_rule rule) {
  return forecaster<std::remove_cvref_t<decltype(chain.dependence())>>(function, chain, y, size,
                                                                       rule);
}

}  // namespace gevchain::detail
