// Takes the forward filter into the future, one block at a time. A block of which nothing is known
// gives the Chapman-Kolmogorov step of a forecast. A block that is taken to stay below a level
// gives a step of the first-passage chances in first_passage.hpp.
#pragma once

#include <gevchain/chain/detail/quadrature/second_order_plan.hpp>
#include <gevchain/chain/detail/quadrature/second_order_step.hpp>
#include <gevchain/chain/detail/quadrature/starting_law.hpp>

namespace gevchain::detail {

/// A chance keeps its digits where the mesh is fine up to its level. That holds between these two
/// levels of the Gumbel scale, which a block passes with chances within 1e-8 of 1 and 1e-13 of 0.
inline constexpr double lowest_level = -3;
inline constexpr double highest_level = 30;

/// The chance that the next block passes a level, from each state of a law. Under a constant margin
/// the level and the nodes are the same at every step, so the latest chances are kept.
class passing_chance_cache {
 public:
  /// Provides a chance for each of the law's masses. The dependence must always be the same.
  template <class Dependence>
  const std::vector<double>& fill(const Dependence& d, const discrete_law& law, double level) {
    if (level == level_ && law.nodes == nodes_ && law.before == before_) return chances_;
    level_ = level;
    nodes_ = law.nodes;
    before_ = law.before;
    chances_.resize(law.masses.size());
    for (std::size_t m = 0; m < chances_.size(); ++m) {
      const history<double> past = law.past_at(m);
      chances_[m] = -std::expm1(step_log_cdf(d, past, level, past.last - level));
    }
    return chances_;
  }

 private:
  // The chances belong to this level and these states.
  double level_ = not_a_number;
  std::vector<double> nodes_;
  std::vector<double> before_;

  std::vector<double> chances_;
};

/// Carries a law through future blocks, each of which is either missing or stays below a level.
template <class Dependence>
class forecaster {
 public:
  /// `coming` must hold each kind of block that it will be asked to move on to. `function` is the
  /// name under which it reports errors.
  forecaster(const char* function, Dependence dependence, discrete_law start,
             std::vector<gumbel_block> coming)
      : function_(function), dependence_(std::move(dependence)), coming_(std::move(coming)) {
    filter_.start_from(std::move(start));
  }

  /// The current block's law, which is empty if nothing is known of it.
  const discrete_law& law() const { return filter_.law(); }

  /// Computes the chance that the next block passes a level of the Gumbel scale.
  double hazard(double level) {
    if (law().empty()) return -std::expm1(-std::exp(-level));
    const std::vector<double>& chances = passing_chances_.fill(dependence_, law(), level);
    return std::clamp(dot(law().masses.data(), chances.data(), std::ssize(chances)), 0.0, 1.0);
  }

  /// Moves on to a block that is known to lie in an interval. If next to no path stays in the
  /// interval, it does not matter where those paths are, and the law is left as it is.
  void move_to(const gumbel_block& block) {
    if (!block.is_possible() || is_unmoved_by(block)) return;
    if (!is_prepared_) prepare();
    const bool is_below_mesh = filter_.plan().position_of(block.upper) <= filter_.plan().lower;
    if (is_below_mesh) return;
    if constexpr (order_v<Dependence> == 2) {
      if (effective_order(dependence_) == 2 && !law().empty()) {
        step_at_second_order(block);
        return;
      }
    }
    step_or_throw(function_, filter_, first_copula(dependence_), block);
  }

  /// Moves past so many missing blocks. It stops early once the law has become stationary, so that
  /// another step would change nothing but rounding.
  void skip(std::ptrdiff_t blocks) {
    const auto is_same = [](double a, double b) {
      return std::abs(a - b) <= 8 * epsilon<double>();
    };
    std::vector<double> old;
    for (std::ptrdiff_t k = 0; k < blocks; ++k) {
      old = law().masses;
      move_to(gumbel_block::missing());
      const std::vector<double>& masses = law().masses;
      if (std::equal(old.begin(), old.end(), masses.begin(), masses.end(), is_same)) return;
    }
  }

 private:
  /// Whether no step is needed: the blocks are independent, nothing is known either before or after
  /// the step, or the chain is at an end of its support, where the law stays as it is.
  bool is_unmoved_by(const gumbel_block& block) const {
    if (effective_order(dependence_) == 0) return true;
    if (law().empty()) return block.is_missing();
    const history<double> past = law().past_at(0);
    return !is_interior(past.last) || !is_interior(past.before);
  }

  /// The range of the paths from the current law through the coming blocks.
  path_range coming_paths() const {
    // Lighter nodes, of which there are not thousands, add up to less than the tolerance.
    constexpr double negligible_mass = full_tolerance / 1000;
    path_range paths{.highest_upper_bound = -inf};
    for (std::size_t j = 0; j < law().nodes.size(); ++j) {
      if (law().masses[j] > negligible_mass) paths.include(law().nodes[j]);
    }
    for (const gumbel_block& block : coming_) {
      paths.highest_upper_bound = std::max(paths.highest_upper_bound, block.upper);
      if (!block.is_missing()) paths.include(std::clamp(block.upper, lowest_level, highest_level));
    }
    return paths;
  }

  mesh_plan coming_plan() const {
    if constexpr (order_v<Dependence> == 2) {
      if (effective_order(dependence_) == 2)
        return second_order_plan(dependence_, law(), coming_paths());
    }
    return mesh_plan(first_copula(dependence_), coming_paths(), full_tolerance);
  }

  /// Lays the shared mesh. That waits for the first step, since the next block's law needs none.
  void prepare() {
    filter_.prepare(coming_plan(), coming_);
    is_prepared_ = true;
  }

  /// At order 2 the filter only supplies the block's nodes and weights, by a step without a past.
  /// Between steps it keeps the joint law.
  void step_at_second_order(const gumbel_block& block) {
    discrete_law joint = filter_.release_law();
    step_or_throw(function_, filter_, first_copula(dependence_), block);
    joint_step_.advance(dependence_, joint, filter_.law());
    filter_.start_from(std::move(joint));
  }

  const char* function_;
  Dependence dependence_;
  std::vector<gumbel_block> coming_;  // The shared mesh is laid for these blocks.
  bool is_prepared_ = false;          // This is set once it has been.
  forward_filter filter_;             // It holds the current law, at either order.
  second_order_step joint_step_;      // It is used only at order 2.
  passing_chance_cache passing_chances_;
};

/// Makes a forecaster that stands at the last of the first `size` blocks of a series.
template <class Chain, class View>
auto forecaster_after(const char* function, const Chain& chain, const View& y, std::size_t size,
                      gap_rule rule, std::vector<gumbel_block> coming = {gumbel_block::missing()}) {
  const std::size_t known = known_blocks(y, size, rule);
  const bool ends_in_gap = known < size;
  if (ends_in_gap) coming.push_back(gumbel_block::missing());
  forecaster future(function, chain.dependence(), law_before(function, chain, y, known, rule),
                    std::move(coming));
  if (ends_in_gap && !future.law().empty()) require_first_order(function, chain.dependence());
  for (std::size_t t = known; t < size; ++t) future.move_to(gumbel_block::missing());
  return future;
}

}  // namespace gevchain::detail
