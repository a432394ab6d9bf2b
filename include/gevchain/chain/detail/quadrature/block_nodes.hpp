// Quadrature nodes for the blocks of hidden runs. A missing block takes the trapezoidal rule. The
// integrand of a censored one is cut off at its bounds, so that takes Gauss-Legendre panels.
#pragma once

#include <gevchain/chain/detail/quadrature/grid.hpp>
#include <gevchain/chain/detail/quadrature/hidden_runs.hpp>
#include <gevchain/chain/detail/vector/densities.hpp>
#include <gevchain/detail/gauss_legendre.hpp>

#include <numeric>

namespace gevchain::detail {

inline constexpr double run_headroom = 25;  // minus the log of the chance that a grid leaves out

/// Whether a block's upper bound, if it has one, is too far out to say where the block lies.
inline bool is_open(const gumbel_block& block) {
  return block.upper > std::max(block.lower, 0.0) + 3;
}

/// How many steps a path may climb within a run.
inline std::size_t climbs_within(hidden_run run) {
  std::size_t open = 0;
  bool is_gap = run.front().exact && run.back().exact;
  for (const gumbel_block& block : run) {
    if (is_open(block)) ++open;
    is_gap = is_gap && (block.exact || block.is_missing());
  }
  // Within a gap a path must come down again. It is allowed one more step, because a path between
  // unlikely ends goes where it would not from either end alone.
  if (is_gap) return (open + 3) / 2;
  if (open > 0 && !run.front().exact) return std::numeric_limits<std::size_t>::max();
  // Steps that are each as rare as the whole path would overstate its reach, which grows as a root.
  return static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(open) + 1)));
}

/// One plan for all the runs, so that equal blocks have equal nodes.
template <class D>
grid_plan plan_for(const D& d, const hidden_runs& runs) {
  double least = 0;
  double greatest = 0;
  for (const gumbel_block& block : runs.blocks) {
    if (block.is_missing()) continue;
    const double top = is_open(block) ? std::max(block.lower, 0.0) : block.upper;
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
    double length = 0;
    if (wanted.exact) {
      reserve(3);
      count = 1;
      nodes.l[0] = wanted.lower;
    } else if (!(wanted.is_missing() ? place_gap(plan, length)
                                     : place_interval(wanted, plan, length))) {
      return false;
    }
    if (with_probes) place_probes(wanted);
    nodes.complete(count + (with_probes ? 2 : 0));
    std::fill(weights.begin() + count, weights.begin() + padded(nodes.size), 0.0);
    block = wanted;
    if (wanted.exact) {
      weights[0] = 1;
    } else {
      weigh(plan, length);
    }
    return true;
  }

 private:
  void place_probes(const gumbel_block& wanted) {
    if (wanted.exact) {
      nodes.l[1] = wanted.lower - probe_step;
      nodes.l[2] = wanted.lower + probe_step;
      return;
    }
    const std::array<double, 2> edges = wanted.log_edge_densities();
    nodes.l[count] = edges[0] > -inf ? wanted.lower : nodes.l[0];
    nodes.l[count + 1] = edges[1] > -inf ? wanted.upper : nodes.l[0];
  }

  // These set the nodes, with their places in `nodes.scores`, and the rule's weights over a range
  // of length 1. If the range leaves out part of the interval, they set its true length.

  bool place_gap(const grid_plan& plan, double& length) {
    if (!(plan.size() <= max_size)) return false;
    count = static_cast<int>(plan.size());
    reserve(count + 2);
    for (int j = 0; j < count; ++j) {
      nodes.l[j] = plan.gumbel_at(nodes.scores[j] = plan.node(j));
      weights[j] = 1.0 / count;
    }
    length = count * plan.step;
    return true;
  }

  bool place_interval(const gumbel_block& wanted, const grid_plan& plan, double& length) {
    const double from = plan.place_of(wanted.lower);
    const double to = plan.place_of(wanted.upper);
    const double tail = run_headroom * std::min(1.0, plan.high_step / grid_plan::margin_step);
    const double low = std::max(from, plan.lower);
    const double width = std::min(to, std::max(plan.upper, from + tail)) - low;
    if (low > from || low + width < to - 1e-9) length = width;

    // Far above the crest there is little to get wrong, so the nodes spread out as a sinh does.
    const bool spreads = !plan.on_scores && is_open(wanted) && width > 1;
    const double reach = spreads ? 7 + 2 * std::max(0.0, plan.crest - low) : 0;
    const double span = spreads ? reach * std::asinh(width / reach) : width;
    // Fifteen nodes serve nine steps of the trapezoidal rule, or a fall of 27 in the log density.
    const double fall = std::abs(plan.log_density(low) - plan.log_density(low + width));
    const double steps =
        std::max(span / (low > 0 ? std::max(plan.step, plan.high_step) : plan.step), fall / 3);
    if (!(15 * std::ceil(steps / 9) <= max_size)) return false;
    const auto panels = static_cast<int>(std::ceil(steps / 9));
    reserve(15 * panels + 9);

    count = 0;
    const auto add = [&](double u, double weight) {
      double offset = u * span;
      if (spreads) {
        const double growth = std::exp(offset / reach);
        offset = reach * (growth - 1 / growth) / 2;
        weight *= span / width * (growth + 1 / growth) / 2;
      }
      nodes.l[count] = plan.gumbel_at(nodes.scores[count] = low + offset);
      weights[count++] = weight;
    };
    if (steps > 2) {
      for_each_gauss_node<15>(panels, add);
    } else {
      for_each_gauss_node<7>(1, add);
    }
    return true;
  }

  void weigh(const grid_plan& plan, double length) {
    const double offset = length > 0 ? block.log_chance() - std::log(length)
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
    if (length > 0) return;
    // The sum stands in for the width, which a narrow interval knows to few digits.
    const double total = std::accumulate(weights.begin(), weights.begin() + count, 0.0);
    for (int i = 0; i < count; ++i) weights[i] /= total;
  }
};

}  // namespace gevchain::detail
