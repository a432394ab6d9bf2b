// The law of one block after another, from the end of a series.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/detail/quadrature/run_pass.hpp>
#include <gevchain/chain/detail/quadrature/second_order_step.hpp>

namespace gevchain::detail {

/// A chance keeps its digits where the mesh is fine up to its level. That holds between these,
/// which a block passes with chances within 1e-8 of 1 and 1e-13 of 0.
inline constexpr double lowest_level = -3;
inline constexpr double highest_level = 30;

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
  const auto& d = first_copula(chain.dependence());
  const hidden_run run = runs[runs.count() - 1];
  const auto ignore = [](std::size_t /*k*/, double /*total*/) {};
  chain_filter filter;
  filter.prepare(mesh_plan(d, path_range::of(runs), full_tolerance), runs.blocks);
  double total = pass_surely(function, filter, d, run, ignore);
  if (filter.is_cut)
    total = pass_surely(function, filter, d, run, ignore, true);  // for no negative mass
  checked_ratio(function, filter, 0 * total);
  return filter.law;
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

/// Carries a law through future blocks, each of which is either free or stays below a level.
template <class Dependence>
class forecaster {
 public:
  /// `coming` holds each kind of block that it will be asked to move on to.
  forecaster(const char* function, Dependence dependence, const discrete_law& start,
             std::vector<gumbel_block> coming)
      : function_(function), dependence_(std::move(dependence)), coming_(std::move(coming)) {
    filter_.start(start);
  }

  /// The current block's law; it has no nodes if nothing is known of it.
  const discrete_law& law() const { return filter_.law; }

  /// Moves on a free block. Returns false once another step would change nothing but rounding.
  bool advance() {
    const std::vector<double> old = law().masses;
    move_to({});
    const auto is_same = [](double a, double b) {
      return std::abs(a - b) <= 8 * epsilon<double>();
    };
    return !std::equal(old.begin(), old.end(), law().masses.begin(), law().masses.end(), is_same);
  }

  /// The chance that the next block passes `top`.
  double hazard(double top) {
    if (law().nodes.empty()) return -std::expm1(-std::exp(-top));
    if (top != tails_top_ || law().nodes != tails_.nodes || law().before != tails_.before) {
      tails_top_ = top;
      tails_ = law();
      for (std::size_t m = 0; m < tails_.masses.size(); ++m) {
        const history<double> past = tails_.past_at(m);
        tails_.masses[m] = -std::expm1(step_log_cdf(dependence_, past, top, past.last - top));
      }
    }
    return std::clamp(dot(law().masses.data(), tails_.masses.data(), std::ssize(tails_.masses)),
                      0.0, 1.0);
  }

  /// Moves on to a block that is known to lie in an interval. If next to no path stays there, it
  /// does not matter where they are, and the law stays as it is. So it does at an end of the
  /// support.
  void move_to(const gumbel_block& block) {
    if (effective_order(dependence_) == 0 || !block.is_possible()) return;
    if (law().nodes.empty() ? block.is_missing() : is_stuck(law().past_at(0))) return;
    if (!coming_.empty()) prepare();
    if (filter_.plan().place_of(block.upper) <= filter_.plan().lower) return;
    if constexpr (order_v<Dependence> == 2) {
      if (effective_order(dependence_) == 2 && !law().nodes.empty()) {
        discrete_law pairs = std::exchange(filter_.law, {});
        checked_ratio(function_, filter_, filter_.take(first_copula(dependence_), block));
        pair_step_.advance(dependence_, pairs, filter_.law);
        filter_.law = std::move(pairs);
        return;
      }
    }
    checked_ratio(function_, filter_, filter_.take(first_copula(dependence_), block));
  }

 private:
  static bool is_stuck(const history<double>& past) {
    return !is_interior(past.last) || !is_interior(past.before);
  }

  void prepare() {
    path_range paths{.ceiling = -inf};
    for (std::size_t j = 0; j < law().nodes.size(); ++j) {
      // The lighter nodes, of which there are not thousands, add up to less than the tolerance.
      if (law().masses[j] > full_tolerance / 1000) paths.include(law().nodes[j]);
    }
    for (const gumbel_block& block : coming_) {
      paths.ceiling = std::max(paths.ceiling, block.upper);
      if (!block.is_missing()) paths.include(std::clamp(block.upper, lowest_level, highest_level));
    }
    const std::vector<gumbel_block> blocks = std::exchange(coming_, {});
    if constexpr (order_v<Dependence> == 2) {
      if (effective_order(dependence_) == 2) {
        filter_.prepare(second_order_plan(dependence_, law(), paths), blocks);
        return;
      }
    }
    filter_.prepare(mesh_plan(first_copula(dependence_), paths, full_tolerance), blocks);
  }

  const char* function_;
  Dependence dependence_;
  std::vector<gumbel_block> coming_;  // empty once the mesh is laid
  chain_filter filter_;
  second_order_step pair_step_;
  // The chance of passing a level from each state, which a constant margin needs at every step.
  discrete_law tails_;
  double tails_top_ = not_a_number;
};

/// A forecaster at the last of the first `size` blocks of a series.
template <class Chain, class View>
auto forecaster_after(const char* function, const Chain& chain, const View& y, std::size_t size,
                      gap_rule rule, std::vector<gumbel_block> coming = {{}}) {
  std::size_t known = known_blocks(y, size, rule);
  if (known < size) coming.emplace_back();
  forecaster walker(function, chain.dependence(), law_before(function, chain, y, known, rule),
                    std::move(coming));
  if (known < size && !walker.law().nodes.empty())
    require_first_order(function, chain.dependence());
  for (; known < size; ++known) walker.move_to({});
  return walker;
}

}  // namespace gevchain::detail
