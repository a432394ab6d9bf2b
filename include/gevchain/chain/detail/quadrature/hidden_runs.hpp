// Finds the blocks that a likelihood must integrate out: the censored ones, and the missing ones of
// exact gaps. An exact block cuts a Markov chain in two, so each run of hidden blocks between exact
// ones is an integral of its own. The likelihood, the residuals and the forecasts all start here.
#pragma once

#include <gevchain/chain/detail/quadrature/gumbel_block.hpp>
#include <gevchain/chain/gap_rule.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace gevchain::detail {

/// Refuses a chain of order 2. A block is integrated out with the law of one block, which is not
/// enough at that order.
template <class D>
void require_first_order(const char* function, const D& d) {
  if (effective_order(d) > 1)
    raise_invalid(function,
                  "exact gaps are not offered for a chain of order 2, nor are censored blocks");
}

/// Hidden blocks in a row, with any exact block that joins them at either end.
using hidden_run = std::span<const gumbel_block>;

/// All the runs of a series, one after another. An exact block between two runs stands in both.
struct hidden_runs {
  std::vector<gumbel_block> blocks;    // They all count as missing until their bounds are set.
  std::vector<std::size_t> times;      // Block k is at times[k] in the series.
  std::vector<std::size_t> starts{0};  // Run r has the blocks from starts[r] up to starts[r + 1].

  hidden_runs() = default;

  /// Finds the runs among the blocks from `first` up to `end`. No run starts or ends with a missing
  /// block, since that would integrate to 1.
  template <class View>
  hidden_runs(const View& y, gap_rule rule, std::size_t first, std::size_t end) {
    bool starts_afresh = true;
    std::size_t previous = first;  // This is the latest block that was not missing.
    for (std::size_t t = first; t < end; ++t) {
      const censored_block block = block_at(y, t);
      if (block.is_missing()) {
        if (rule == gap_rule::restart) starts_afresh = true;
        continue;
      }
      if (starts_afresh) {
        close_run();
        if (block.is_censored()) times.push_back(t);
      } else if (has_open_run()) {
        append_times(previous + 1, t);
      } else if (block.is_censored() || previous + 1 < t) {
        append_times(previous, t);  // The run opens with the exact block before it.
      }
      if (block.is_exact()) close_run();
      starts_afresh = false;
      previous = t;
    }
    close_run();
    blocks.resize(times.size());
  }

  std::size_t count() const { return starts.size() - 1; }
  hidden_run operator[](std::size_t r) const {
    return {blocks.data() + starts[r], starts[r + 1] - starts[r]};
  }

  /// The time of the first block of run r. The others follow it without a break.
  std::size_t first_time(std::size_t r) const { return times[starts[r]]; }

  /// Puts each block on the Gumbel scale of its own margin.
  template <class Chain, class View>
  void set_bounds(const Chain& chain, const View& y) {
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

  /// Breaks the runs at each block that is not possible, and leaves it out. Missing blocks that
  /// would then start a run are left out too.
  void drop_impossible() {
    if (are_possible()) return;
    hidden_runs kept;
    for (std::size_t r = 0; r < count(); ++r) {
      for (std::size_t k = starts[r]; k < starts[r + 1]; ++k) {
        if (!blocks[k].is_possible()) {
          kept.close_run();
        } else if (!blocks[k].is_missing() || kept.has_open_run()) {
          kept.times.push_back(times[k]);
          kept.blocks.push_back(blocks[k]);
        }
      }
      kept.close_run();
    }
    *this = std::move(kept);
  }

 private:
  /// Whether blocks have been added since the latest run was closed.
  bool has_open_run() const { return times.size() > starts.back(); }

  void close_run() {
    if (has_open_run()) starts.push_back(times.size());
  }

  void append_times(std::size_t first, std::size_t last) {
    for (std::size_t t = first; t <= last; ++t) times.push_back(t);
  }
};

}  // namespace gevchain::detail
