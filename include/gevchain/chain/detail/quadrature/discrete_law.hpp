// The distribution of a chain's latest block, or of its latest two, as masses on quadrature nodes.
// It is the state of the forward filter, and a forecast mixes the one-step law over it.
#pragma once

#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/random.hpp>

#include <numeric>
#include <vector>

namespace gevchain::detail {

/// Probability masses on points of the Gumbel scale. A law without nodes says that the chain has no
/// past, so that the next block follows its margin.
struct discrete_law {
  std::vector<double> nodes;   // These are the values of the latest block.
  std::vector<double> masses;  // There is one for each node, or for each pair in a joint law.
  // In a joint law, these are the values of the block before. Node j together with before[i] then
  // has the mass at j * before.size() + i.
  std::vector<double> before{};

  /// The law of one or two blocks that were observed.
  static discrete_law at(const history<double>& past) {
    discrete_law law{.nodes = {past.last}, .masses = {1}};
    if (past.known > 1) law.before = {past.before};
    return law;
  }

  bool empty() const { return nodes.empty(); }
  bool is_joint() const { return !before.empty(); }
  double total() const { return std::reduce(masses.begin(), masses.end()); }

  /// Forgets the past, and keeps the storage.
  void clear() {
    nodes.clear();
    masses.clear();
    before.clear();
  }

  void scale(double factor) {
    for (double& mass : masses) mass *= factor;
  }

  /// The blocks that mass m stands for.
  history<double> past_at(std::size_t m) const {
    if (!is_joint()) return after(nodes[m]);
    return {.known = 2, .last = nodes[m / before.size()], .before = before[m % before.size()]};
  }

  /// Draws blocks from this law by inversion. An empty law gives an empty history.
  template <class Generator>
  history<double> draw(Generator& rng) const {
    if (masses.empty()) return {};
    double remaining = open_uniform(rng) * total();
    std::size_t m = 0;
    while (m + 1 < masses.size() && remaining > masses[m]) {
      remaining -= masses[m];
      ++m;
    }
    return past_at(m);
  }

  /// The expectation of `f(history)`.
  template <class F>
  double expect(F f) const {
    double sum = 0;
    for (std::size_t m = 0; m < masses.size(); ++m) {
      if (masses[m] != 0) sum += masses[m] * f(past_at(m));
    }
    return sum;
  }
};

}  // namespace gevchain::detail
