// A chain of order 2 on the filter's mesh. It has a mass for each pair of nodes and a density for
// each triple, so it settles for fewer digits.
#pragma once

#include <gevchain/chain/detail/quadrature/discrete_law.hpp>
#include <gevchain/chain/detail/quadrature/plan.hpp>
#include <gevchain/chain/detail/vector/density_matrix.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

template <class D>
mesh_plan second_order_plan(const D& d, const discrete_law& law, path_range paths) {
  const history<double> start = law.nodes.empty() ? history<double>() : law.past_at(0);
  constexpr double tolerance = 2e-6;  // a fifth of the stated accuracy
  // The last two blocks can carry the chain beyond both, so follow its median for a few steps.
  history<double> path = start;
  for (int k = 0; k < 5 && start.known > 0; ++k) {
    paths.include(path.known > 1 ? path.before : path.last);
    path.push(step_quantile(d, path, -std::numbers::ln2));
  }
  mesh_plan plan(first_copula(d), paths, tolerance, is_gaussian(second_copula(d)));
  if (plan.on_scores) {
    const double rho = first_copula(d).value();
    const double rho2 = second_copula(d).value();
    const double spread = std::sqrt(1 - rho * rho);
    const double last = start.known > 0 ? plan.place_of(start.last) : 0;
    const double surprise =
        start.known > 1 ? (plan.place_of(start.before) - rho * last) / spread : 0;
    // By the Cauchy-Schwarz inequality, this bounds the mean of every later block.
    plan.use_scores(std::hypot(last, surprise),
                    spread * std::sqrt(1 - rho2 * rho2) / std::hypot(1.0, rho * (1 - rho2), rho2));
    if (!plan.on_scores) plan.low_strip = plan.high_strip = 0;  // a refusal
  } else {
    // The second copula narrows each step again, by as much as it would narrow the margin.
    const mesh_plan second(second_copula(d), {.ceiling = 0}, tolerance, false);
    for (double* strip : {&plan.low_strip, &plan.high_strip})
      *strip *= std::min(second.low_strip, second.high_strip) / mesh_plan::margin_strip;
    plan.upper = std::max(plan.upper, 1.5 * plan.crest + plan.headroom());
  }
  plan.max_nodes = 600;  // a step then takes about half a second
  return plan;
}

/// Carries a law of two blocks one block on, and keeps its densities while the nodes stay the same.
class second_order_step {
 public:
  /// `margin` is the law that the next block would have alone.
  template <class D>
  void advance(const D& d, discrete_law& law, const discrete_law& margin) {
    if (!before_.holds(law.before) || !from_.holds(law.nodes) || !to_.holds(margin.nodes)) {
      before_.assign(law.before);
      from_.assign(law.nodes);
      to_.assign(margin.nodes);
      densities_.fill(first_copula(d), to_, from_);
      slabs_.assign(from_.size, {});
    }
    signed_vector<double> masses(law.nodes.size() * margin.nodes.size());
    const bool keeps =
        to_size(before_.size) * masses.size() <= 8'000'000;  // densities, which is 64 MB
    const bool is_square = law.before == margin.nodes;
    signed_vector<double> weights(padded(to_.size));
    for (int j = 0; j < from_.size; ++j) {
      const double known = law.before.empty() ? law.masses[to_size(j)] : 1;
      for (int k = 0; k < to_.size; ++k)
        weights[k] = known * margin.masses[to_size(k)] * densities_.column(j)[k];
      if (!law.before.empty()) {
        density_matrix& slab = slabs_[keeps ? j : 0];
        if (!keeps || slab.empty())
          slab.fill(second_copula(d), see(d, j, to_, seen_[0]),
                    is_square ? seen_[0] : see(d, j, before_, seen_[1]));
        slab.carry({&law.masses[to_size(j) * law.before.size()], law.before.size()}, 0, 0, to_.size,
                   weights.data());
      }
      for (int k = 0; k < to_.size; ++k) masses[k * from_.size + j] = weights[k];
    }
    law = {margin.nodes, std::move(masses), law.nodes};
    if (const double total = law.total(); total > 0) law.scale(1 / total);
  }

 private:
  /// What the second copula sees of some blocks, given their neighbour at node j. Chances of less
  /// than e^-300 in either tail, or a score of 24, are all alike to it, which keeps its density in
  /// range.
  template <class D>
  node_list& see(const D& d, int j, node_list& blocks, node_list& seen) {
    const auto& first = first_copula(d);
    seen.reserve(blocks.size);
    if (is_gaussian(first) && is_gaussian(second_copula(d))) {
      const double rho = first.value();
      const double precision = 1 / std::sqrt(1 - rho * rho);
      blocks.score();
      for (int i = 0; i < blocks.size; ++i)
        seen.scores[i] =
            std::clamp((blocks.scores[i] - rho * from_.scores[j]) * precision, -24.0, 24.0);
      seen.size = blocks.size;
      seen.has_scores = true;
      return seen;
    }
    for (int i = 0; i < blocks.size; ++i) {
      const double l = given_last(first, after(from_.l[j]), blocks.l[i], from_.l[j] - blocks.l[i]);
      seen.l[i] = std::clamp(l, -std::log(300.0), 300.0);
    }
    seen.complete(blocks.size);
    return seen;
  }

  node_list before_;
  node_list from_;
  node_list to_;
  std::array<node_list, 2> seen_;
  density_matrix densities_;             // of the first copula
  signed_vector<density_matrix> slabs_;  // of the second, for each node between
};

}  // namespace gevchain::detail
