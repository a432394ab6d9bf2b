// The blocks that a likelihood integrates out, on the Gumbel scale: censored ones, and the missing
// ones of exact gaps.
#pragma once

#include <gevchain/chain/censored_block.hpp>
#include <gevchain/chain/gap_rule.hpp>
#include <gevchain/dependence/transition.hpp>

#include <algorithm>
#include <span>

namespace gevchain::detail {

/// A block is integrated out with the law of one block, which is not enough at second order.
template <class D>
void require_first_order(const char* function, const D& d) {
  if (effective_order(d) > 1)
    raise_invalid(function,
                  "exact gaps are not offered for a chain of order 2, nor are censored blocks");
}

/// What is known of a block, on the Gumbel scale. A bound beyond the support is infinite.
struct gumbel_block {
  double lower = -inf;
  double upper = inf;
  double width = inf;  // upper - lower, without the cancellation
  bool exact = false;

  static gumbel_block of(const gev_distribution<>& margin, const censored_block& block) {
    const double lower = margin.gumbel_of(block.lower());
    if (block.is_exact()) return {lower, lower, 0, true};
    const double upper = margin.gumbel_of(block.upper());
    if (!(upper - lower < 1e-3)) return {lower, upper, upper - lower};
    const double local_scale = margin.scale() * std::exp(margin.shape() * lower);
    return {lower, upper,
            standard_to_gumbel((block.upper() - block.lower()) / local_scale, margin.shape())};
  }

  bool operator==(const gumbel_block&) const = default;
  bool is_missing() const { return lower == -inf && upper == inf; }

  /// Whether the margin leaves the block any chance in this arithmetic.
  bool is_possible() const {
    return exact ? is_interior(lower) : width > 0 && lower < 700 && upper > -700;
  }

  /// The log of the margin's probability of the interval; 0 for an exact block.
  double log_chance() const {
    if (exact || is_missing()) return 0;
    if (!is_possible()) return -inf;
    const double x = std::exp(-upper);
    if (lower == -inf) return -x;
    return -x + math::log1m_exp(width < 1 ? -x * std::expm1(width) : x - std::exp(-lower));
  }

  /// The log of the margin's density at each bound, given the interval, whose `log_chance` is
  /// `chance`. It is minus infinity where it is too small to matter.
  std::array<double, 2> log_edge_densities(double chance) const {
    const auto at = [chance](double l) {
      if (!is_finite(l)) return -inf;
      const double log_density = -l - std::exp(-l) - chance;
      return log_density > -100 ? log_density : -inf;
    };
    return {at(lower), at(upper)};
  }
};

/// Hidden blocks in a row, with any exact block that joins them at either end.
using hidden_run = std::span<const gumbel_block>;

/// All the runs of a series, one after another. An exact block between two runs stands in both.
struct hidden_runs {
  std::vector<std::size_t> times;
  std::vector<gumbel_block> blocks;
  std::vector<std::size_t> starts{0};  // of each run, and the end of the last

  hidden_runs() = default;

  /// Finds the runs among the blocks from `first` up to `end`.
  template <class View>
  hidden_runs(const View& y, gap_rule rule, std::size_t first, std::size_t end) {
    std::size_t last = end;  // the latest block that the chain remembers
    for (std::size_t t = first; t < end; ++t) {
      const censored_block block = block_at(y, t);
      if (block.is_missing()) {
        if (rule == gap_rule::restart) last = end;
        continue;
      }
      if (last == end) close();
      const bool is_open = times.size() > starts.back();
      if (block.is_censored() || is_open || last + 1 < t) {
        for (std::size_t k = last == end ? t : last + (is_open ? 1 : 0); k <= t; ++k)
          times.push_back(k);
      }
      if (block.is_exact()) close();
      last = t;
    }
    close();
    blocks.resize(times.size());
  }

  std::size_t count() const { return starts.size() - 1; }
  hidden_run operator[](std::size_t r) const {
    return {blocks.data() + starts[r], starts[r + 1] - starts[r]};
  }

  /// Puts each block on the Gumbel scale of its own margin.
  template <class Chain, class View>
  void place(const Chain& chain, const View& y) {
    for (std::size_t k = 0; k < times.size(); ++k) {
      const censored_block block = block_at(y, times[k]);
      if (!block.is_missing())
        blocks[k] = gumbel_block::of(gev_distribution<>(chain.margin(times[k])), block);
    }
  }

  bool are_possible() const {
    return std::all_of(blocks.begin(), blocks.end(),
                       [](const gumbel_block& block) { return block.is_possible(); });
  }

  /// Breaks the runs at each block that is not possible, and leaves it out.
  void drop_impossible() {
    if (are_possible()) return;
    hidden_runs kept;
    for (std::size_t r = 0; r < count(); ++r) {
      for (std::size_t k = starts[r]; k < starts[r + 1]; ++k) {
        if (!blocks[k].is_possible()) {
          kept.close();
        } else if (!blocks[k].is_missing() || kept.times.size() > kept.starts.back()) {
          kept.times.push_back(times[k]);
          kept.blocks.push_back(blocks[k]);
        }
      }
      kept.close();
    }
    *this = std::move(kept);
  }

 private:
  void close() {
    if (times.size() > starts.back()) starts.push_back(times.size());
  }
};

}  // namespace gevchain::detail
