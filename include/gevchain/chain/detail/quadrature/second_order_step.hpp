// The forward filter's step for a chain of order 2, which is a stationary D-vine (Aas, Czado,
// Frigessi and Bakken, 2009). `forecaster` calls it.
//
// Take three blocks in a row: the one before, the latest and the next, with the nodes i, j and k.
// The law has a mass m_ij for each pair of the first two. With w_k the margin's weights, and c1 and
// c2 the densities of the two copulas, one step is
//   m'_jk = w_k c1(l_j, l_k) * (the sum over i of c2(F(l_i | l_j), F(l_k | l_j)) m_ij),
// where F is the first copula's conditional cdf.
#pragma once

#include <gevchain/chain/detail/quadrature/discrete_law.hpp>
#include <gevchain/chain/detail/vector/density_matrix.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain::detail {

/// Carries a joint law one block on, and keeps the densities while the nodes stay the same.
class second_order_step {
 public:
  /// Replaces a law of the latest one or two blocks by the joint law of the latest and the next.
  /// `margin` is the law that the next block would have alone.
  template <class D>
  void advance(const D& d, discrete_law& law, const discrete_law& margin) {
    use_nodes(d, law, margin);
    signed_vector<double> masses(law.nodes.size() * margin.nodes.size());
    signed_vector<double> weights(padded(next_.size));
    for (int j = 0; j < latest_.size; ++j) {
      // The masses of a joint law come in with the sum over i. Any other law has no such sum.
      const double mass = law.is_joint() ? 1 : law.masses[to_size(j)];
      for (int k = 0; k < next_.size; ++k)
        weights[k] = mass * margin.masses[to_size(k)] * first_densities_.column(j)[k];
      if (law.is_joint()) {
        const std::span masses_before(&law.masses[to_size(j * before_.size)], law.before.size());
        fill_second_densities(d, j).carry(masses_before, 0, 0, next_.size, weights.data());
      }
      for (int k = 0; k < next_.size; ++k) masses[k * latest_.size + j] = weights[k];
    }
    law = {.nodes = margin.nodes, .masses = std::move(masses), .before = law.nodes};
    const double total = law.total();
    if (total > 0) law.scale(1 / total);
  }

 private:
  /// The second copula's densities are kept only up to this number, which takes 64 MB.
  static constexpr std::size_t max_kept_densities = 8'000'000;

  // Chances of less than e^-300 in either tail, or scores beyond 24, all count as the same to the
  // second copula. That keeps its density in range.
  static constexpr double greatest_exponent = 300;
  static constexpr double greatest_score = 24;

  /// Takes the three blocks' nodes. If they have changed, so have all the densities.
  template <class D>
  void use_nodes(const D& d, const discrete_law& law, const discrete_law& margin) {
    if (before_.holds(law.before) && latest_.holds(law.nodes) && next_.holds(margin.nodes)) return;
    before_.assign(law.before);
    latest_.assign(law.nodes);
    next_.assign(margin.nodes);
    is_symmetric_ = law.before == margin.nodes;
    keeps_densities_ =
        law.before.size() * law.nodes.size() * margin.nodes.size() <= max_kept_densities;
    first_densities_.fill(first_copula(d), next_, latest_);
    second_densities_.assign(latest_.size, {});
  }

  /// Provides c2 between the next block and the one before, given that the latest is at node j.
  template <class D>
  const density_matrix& fill_second_densities(const D& d, int j) {
    density_matrix& densities = second_densities_[keeps_densities_ ? j : 0];
    if (keeps_densities_ && !densities.empty()) return densities;
    condition_on_latest(d, j, next_, next_given_latest_);
    if (!is_symmetric_) condition_on_latest(d, j, before_, before_given_latest_);
    node_list& columns = is_symmetric_ ? next_given_latest_ : before_given_latest_;
    densities.fill(second_copula(d), next_given_latest_, columns);
    return densities;
  }

  /// Sets `conditioned` to F(l | l_j) for each node l of a neighbour of the latest block.
  template <class D>
  void condition_on_latest(const D& d, int j, node_list& neighbour, node_list& conditioned) {
    const auto& first = first_copula(d);
    conditioned.reserve(neighbour.size);
    if (is_gaussian(first) && is_gaussian(second_copula(d))) {
      condition_scores(first.value(), latest_.scores[j], neighbour, conditioned);
      return;
    }
    const double latest = latest_.l[j];
    for (int i = 0; i < neighbour.size; ++i) {
      const double l = given_last(first, after(latest), neighbour.l[i], latest - neighbour.l[i]);
      conditioned.l[i] = std::clamp(l, -std::log(greatest_exponent), greatest_exponent);
    }
    conditioned.complete(neighbour.size);
  }

  /// Does the same for two Gaussian copulas, which need only normal scores. The conditional score
  /// is the standardised residual of the regression on the latest block.
  static void condition_scores(double rho, double latest_score, node_list& neighbour,
                               node_list& conditioned) {
    const double inverse_deviation = 1 / std::sqrt(1 - rho * rho);
    neighbour.score();
    for (int i = 0; i < neighbour.size; ++i) {
      const double residual = (neighbour.scores[i] - rho * latest_score) * inverse_deviation;
      conditioned.scores[i] = std::clamp(residual, -greatest_score, greatest_score);
    }
    conditioned.size = neighbour.size;
    conditioned.has_scores = true;
  }

  // These are the nodes of the three blocks.
  node_list before_;
  node_list latest_;
  node_list next_;
  bool is_symmetric_ = false;  // The outer two have the same nodes, which halves the work.

  // These are the second copula's arguments at one node of the latest block.
  node_list before_given_latest_;
  node_list next_given_latest_;

  density_matrix first_densities_;  // Column j holds c1 from node j to each of the next nodes.
  // Matrix j holds c2 given node j. If they are too large to keep, the first serves each j in turn.
  signed_vector<density_matrix> second_densities_;
  bool keeps_densities_ = true;
};

}  // namespace gevchain::detail
