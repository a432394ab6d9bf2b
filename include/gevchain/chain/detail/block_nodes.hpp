// Quadrature nodes for the blocks of hidden runs. A missing block takes the trapezoidal rule. The
// integrand of a censored one is cut off at its bounds, so that takes Gauss-Legendre panels.
#pragma once

#include <gevchain/chain/detail/densities.hpp>
#include <gevchain/chain/detail/grid.hpp>
#include <gevchain/chain/detail/hidden_runs.hpp>
#include <gevchain/detail/gauss_legendre.hpp>

#include <numeric>

namespace gevchain::detail {

inline constexpr double run_headroom = 25;  // minus the log of the chance that a grid leaves out

/// How many steps a path may climb within a run.
inline std::size_t climbs_within(hidden_run run) {
  std::size_t open = 0;
  bool is_gap = true;
  for (const gumbel_block& block : run) {
    if (block.upper > std::max(block.lower, 0.0) + 3) ++open;
    is_gap = is_gap && (block.exact || block.is_missing());
  }
  // Within a gap a path must come down again. It is allowed one more step, because a path between
  // unlikely ends goes where it would not from either end alone.
  if (is_gap) return (open + 3) / 2;
  return run.front().exact || open == 0 ? open + 1 : std::numeric_limits<std::size_t>::max();
}

/// One plan for all the runs, so that equal blocks have equal nodes.
template <class D>
grid_plan plan_for(const D& d, const hidden_runs& runs) {
  double least = inf;
  double greatest = -inf;
  for (const gumbel_block& block : runs.blocks) {
    if (block.is_missing()) continue;
    const double top = std::min(block.upper, std::max(block.lower, 0.0) + 3);
    least = std::min(least, top);
    greatest = std::max(greatest, top);
  }
  if (is_gaussian(d)) {
    // On normal scores the chain takes steps of one size everywhere, and needs far fewer nodes.
    grid_plan plan;
    plan.on_scores = true;
    const double furthest = std::max(-plan.place_of(least), plan.place_of(greatest));
    const double rho = d.value();
    plan.upper = std::min(furthest + 6.7, std::hypot(1.5 * furthest, 6.7));
    plan.lower = -plan.upper;
    plan.step = 0.7 * std::sqrt((1 - rho * rho) / (1 + rho * rho));
    if (plan.upper < 30) return plan;
  }
  std::size_t climbs = 0;
  for (std::size_t r = 0; r < runs.count(); ++r) climbs = std::max(climbs, climbs_within(runs[r]));
  return {d, least, greatest, climbs, run_headroom};
}

/// The nodes of one block, with weights that share out the margin's probability of its interval.
/// Two probes of no weight may follow them, at which derivatives are read: the bounds of a censored
/// block, or points on either side of an exact one.
struct block_nodes {
  static constexpr int max_size = 2000;
  static constexpr double probe_step = 1e-5;

  gumbel_block block{not_a_number};
  node_list nodes;
  std::vector<double> weights;
  int count = 0;  // without the probes

  void reserve(int size) {
    if (padded(size) <= std::ssize(weights)) return;
    nodes = node_list(size);
    weights.resize(padded(size));
  }

  /// Returns false if the block would need too many nodes.
  bool lay(const gumbel_block& wanted, const grid_plan& plan, bool with_probes) {
    block = {not_a_number};
    double width = 0;  // of the range, if that leaves out part of the interval
    if (wanted.exact) {
      reserve(3);
      count = 1;
      nodes.l[0] = wanted.lower;
    } else if (!place(wanted, plan, width)) {
      return false;
    }
    const double side = wanted.exact ? probe_step : 0;
    for (const int k : {0, 1}) {
      const double probe = k == 0 ? wanted.lower - side : wanted.upper + side;
      nodes.l[count + k] = std::abs(probe) < 700 || wanted.exact ? probe : 0;
    }
    nodes.complete(count + (with_probes ? 2 : 0));
    std::fill(weights.begin() + count, weights.begin() + padded(nodes.size), 0.0);
    block = wanted;
    if (wanted.exact) {
      weights[0] = 1;
    } else {
      weigh(plan, width);
    }
    return true;
  }

 private:
  /// Sets the nodes and the rule's own weights, which sum to 1. The places go to `nodes.scores`.
  bool place(const gumbel_block& wanted, const grid_plan& plan, double& cut_width) {
    const double from = plan.place_of(wanted.lower);
    const double to = plan.place_of(wanted.upper);
    const double tail = run_headroom * std::min(1.0, plan.step / grid_plan::margin_step);
    const double low = std::max(from, plan.lower);
    const double high =
        std::min(to, plan.on_scores ? plan.upper : std::max(plan.upper, from + tail));
    double width = high - low;
    const auto add = [&](double u, double weight) {
      nodes.l[count] = plan.gumbel_at(nodes.scores[count] = low + u * width);
      weights[count++] = weight;
    };
    count = 0;
    if (wanted.is_missing()) {
      if (!(plan.size() <= max_size)) return false;
      const auto size = static_cast<int>(plan.size());
      reserve(size + 2);
      width = size * plan.step;
      while (count < size) add(1.0 * count / size, 1.0 / size);
    } else {
      // Fifteen nodes serve nine steps of the trapezoidal rule, or a fall of 27 in the log density.
      const double fall = std::abs(plan.log_density(low) - plan.log_density(high));
      const double steps = std::max(width / plan.step, fall / 3);
      const double panels = std::ceil(steps / 9);
      if (!(15 * panels <= max_size)) return false;
      reserve(15 * static_cast<int>(panels) + 9);
      if (steps > 2) {
        for_each_gauss_node<15>(static_cast<int>(panels), add);
      } else {
        for_each_gauss_node<7>(1, add);
      }
    }
    if (low > from || high < to) cut_width = width;
    return true;
  }

  void weigh(const grid_plan& plan, double cut_width) {
    const double offset = cut_width > 0 ? block.log_chance() - std::log(cut_width)
                                        : plan.log_density(nodes.scores[count / 2]);
    on_vectors([&, offset, end = padded(count)]<class pack>() GEVCHAIN_INLINED {
      for (int i = 0; i < end; i += pack::size) {
        const pack place = pack::load(&nodes.scores[i]);
        const pack log_density = plan.on_scores
                                     ? -0.5 * place * place + plan.log_density(0)
                                     : -pack::load(&nodes.l[i]) - pack::load(&nodes.x[i]);
        const pack weight = pack::load(&weights[i]);
        ((0.0 < weight) & (weight * exp(log_density - offset))).store(&weights[i]);
      }
    });
    if (cut_width > 0) return;
    // The sum stands in for the width, which a narrow interval knows to few digits.
    const double total = std::accumulate(weights.begin(), weights.begin() + count, 0.0);
    for (int i = 0; i < count; ++i) weights[i] /= total;
  }
};

}  // namespace gevchain::detail
