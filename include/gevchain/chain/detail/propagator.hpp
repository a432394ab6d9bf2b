// The law of a chain's latest blocks on a grid, and the step that carries it one block on.
#pragma once

#include <gevchain/chain/detail/densities.hpp>
#include <gevchain/dependence/second_order.hpp>

namespace gevchain::detail {

/// Probability masses on a few points of the Gumbel scale. At order 2 they are joint with the block
/// before, and node j with before[i] has the mass at j * before.size() + i.
struct discrete_law {
  Eigen::VectorXd nodes;
  Eigen::VectorXd masses;
  Eigen::VectorXd before{};

  /// The law of blocks that were observed.
  static discrete_law at(const history<double>& past) {
    return {Eigen::VectorXd::Constant(1, past.last), Eigen::VectorXd::Constant(1, 1),
            Eigen::VectorXd::Constant(past.known - 1, past.before)};
  }

  /// The blocks that mass m stands for.
  history<double> past_at(Eigen::Index m) const {
    if (before.size() == 0) return after(nodes[m]);
    return {2, nodes[m / before.size()], before[m % before.size()]};
  }

  /// The sum of f(history) times each mass.
  template <class F>
  double expect(F f) const {
    double sum = 0;
    for (Eigen::Index m = 0; m < masses.size(); ++m) {
      if (masses[m] > 0) sum += masses[m] * f(past_at(m));
    }
    return sum;
  }
};

/// The copulas that a dependence applies at lags 1 and 2.
template <dependence_family D>
const D& first_copula(const D& d) {
  return d;
}
template <class First, class Second>
const First& first_copula(const second_order<First, Second>& d) {
  return d.first;
}
template <class First, class Second>
const Second& second_copula(const second_order<First, Second>& d) {
  return d.second;
}

/// A grid of order 2 has a mass for each pair of nodes and a density for each triple, so it is made
/// coarser and shorter than one of order 1.
template <class D>
grid_plan second_order_plan(const D& d, const history<double>& start) {
  constexpr std::size_t any_climbs = std::numeric_limits<std::size_t>::max();
  constexpr double headroom = 18;
  // The last two blocks can carry the chain beyond both, so follow its median for a few steps.
  double least = std::min(start.last, start.known > 1 ? start.before : start.last);
  double greatest = std::max(start.last, start.known > 1 ? start.before : start.last);
  history<double> path = start;
  for (int k = 0; k < 4; ++k) {
    path.push(step_quantile(d, path, -std::numbers::ln2));
    least = std::min(least, path.last);
    greatest = std::max(greatest, path.last);
  }
  grid_plan plan(first_copula(d), least, greatest, any_climbs, headroom);
  plan.upper = std::max(plan.upper, 1.5 * std::max(greatest, 0.0) + headroom);
  // The second copula narrows each step again, by as much as it would narrow the margin.
  const auto& second = second_copula(d);
  const double narrowing = std::min(1.0, grid_plan(second, 0, 0, 1).step / grid_plan::margin_step);
  plan.coarseness = 1.6;
  plan.step *= plan.coarseness * narrowing;
  plan.max_size = 400;
  return plan;
}

/// Carries a law one block on, and keeps its densities while the nodes stay the same.
class propagator {
 public:
  template <class D>
  void advance(const D& d, discrete_law& law, const grid& to) {
    if (!same(before_, law.before) || !same(from_, law.nodes) || !same(to_, to.nodes)) {
      before_ = law.before;
      from_ = law.nodes;
      to_ = to.nodes;
      densities_ = copula_densities(first_copula(d), from_, to_);
      slabs_.clear();
    }
    if constexpr (order_v<D> == 2) {
      if (effective_order(d) == 2) {
        law = {to_, advance_pairs(d, law, to.weights), from_};
        return;
      }
    }
    Eigen::VectorXd masses(to_.size());
    for (Eigen::Index k = 0; k < to_.size(); ++k)
      masses[k] = to.weights[k] * column_sum(densities_, k, law.masses.data());
    law = {to_, std::move(masses)};
  }

 private:
  static constexpr Eigen::Index max_kept = 8'000'000;  // densities of order 2, which is 64 MB

  static bool same(const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
    return std::equal(a.data(), a.data() + a.size(), b.data(), b.data() + b.size());
  }

  static double column_sum(const Eigen::MatrixXd& densities, Eigen::Index k, const double* masses) {
    return dot(densities.data() + k * densities.rows(), masses, densities.rows());
  }

  template <class D>
  Eigen::VectorXd advance_pairs(const D& d, const discrete_law& law,
                                const Eigen::VectorXd& weights) {
    Eigen::VectorXd masses(from_.size() * to_.size());
    const bool keep = before_.size() * masses.size() <= max_kept;
    slabs_.resize(from_.size());
    for (Eigen::Index j = 0; j < from_.size(); ++j) {
      Eigen::MatrixXd& slab = slabs_[keep ? j : 0];
      if (before_.size() > 0 && (!keep || slab.size() == 0)) {
        slab = copula_densities(second_copula(d), seen_from(d, from_[j], before_),
                                seen_from(d, from_[j], to_));
      }
      for (Eigen::Index k = 0; k < to_.size(); ++k) {
        const double mass = before_.size() == 0
                                ? law.masses[j]
                                : column_sum(slab, k, law.masses.data() + j * before_.size());
        masses[k * from_.size() + j] = weights[k] * densities_(j, k) * mass;
      }
    }
    return masses;
  }

  /// What the second copula sees of some blocks, given their neighbour. Chances of less than e^-300
  /// are all alike to it.
  template <class D>
  static Eigen::VectorXd seen_from(const D& d, double neighbour, Eigen::VectorXd l) {
    const auto& first = first_copula(d);
    for (Eigen::Index i = 0; i < l.size(); ++i)
      l[i] = std::clamp(given_last(first, after(neighbour), l[i], neighbour - l[i]), -5.7, 300.0);
    return l;
  }

  Eigen::VectorXd before_;
  Eigen::VectorXd from_;
  Eigen::VectorXd to_;
  Eigen::MatrixXd densities_;           // of the first copula
  std::vector<Eigen::MatrixXd> slabs_;  // of the second, for each node between
};

}  // namespace gevchain::detail
