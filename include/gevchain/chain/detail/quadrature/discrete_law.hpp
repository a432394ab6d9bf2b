// What is known of a chain's latest blocks, as a finite mixture.
#pragma once

#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/random.hpp>

#include <numeric>
#include <vector>

namespace gevchain::detail {

/// Probability masses on a few points of the Gumbel scale. At order 2 they are joint with the block
/// before, and node j with before[i] has the mass at j * before.size() + i.
struct discrete_law {
  std::vector<double> nodes;
  std::vector<double> masses;
  std::vector<double> before{};

  /// The law of blocks that were observed.
  static discrete_law at(const history<double>& past) {
    return {{past.last}, {1}, std::vector(to_size(past.known - 1), past.before)};
  }

  double total() const { return std::reduce(masses.begin(), masses.end()); }

  void scale(double factor) {
    for (double& mass : masses) mass *= factor;
  }

  /// The blocks that mass m stands for.
  history<double> past_at(std::size_t m) const {
    if (before.empty()) return after(nodes[m]);
    return {2, nodes[m / before.size()], before[m % before.size()]};
  }

  /// Random blocks from this law; none, if it has no nodes.
  template <class Generator>
  history<double> draw(Generator& rng) const {
    if (masses.empty()) return {};
    std::size_t m = 0;
    for (double left = open_uniform(rng) * total(); m + 1 < masses.size() && left > masses[m];)
      left -= masses[m++];
    return past_at(m);
  }

  /// The sum of f(history) times each mass.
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
