// The law of a chain's latest blocks on a grid, and the step that carries it one block on.
#pragma once

#include <gevchain/chain/detail/quadrature/grid.hpp>
#include <gevchain/chain/detail/vector/densities.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/simd/dot.hpp>

#include <numeric>
#include <span>

namespace gevchain::detail {

/// Probability masses on a few points of the Gumbel scale. At order 2 they are joint with the block
/// before, and node j with before[i] has the mass at j * before.size() + i.
struct discrete_law {
  std::vector<double> nodes;
  std::vector<double> masses;
  std::vector<double> before{};

  /// The law of blocks that were observed.
  static discrete_law at(const history<double>& past) {
    return {{past.last}, {1}, std::vector(past.known - 1, past.before)};
  }

  double total() const { return std::accumulate(masses.begin(), masses.end(), 0.0); }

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
      if (masses[m] > 0) sum += masses[m] * f(past_at(m));
    }
    return sum;
  }
};

/// On normal scores a Gaussian chain takes steps of one size everywhere, so there it needs far
/// fewer nodes. They lie 1.2 standard deviations of a block, given all others, apart, which leaves
/// an error of 2 exp(-2 pi^2 / 1.2^2) = 2e-6.
inline grid_plan gaussian_plan(double rho, double rho2, const history<double>& start) {
  grid_plan plan;
  plan.on_scores = true;
  const double spread = std::sqrt(1 - rho * rho);
  const double last = plan.place_of(start.last);
  const double surprise = start.known > 1 ? (plan.place_of(start.before) - rho * last) / spread : 0;
  // By the Cauchy-Schwarz inequality, this holds 5.7 standard deviations of every later block.
  plan.upper = std::hypot(last, surprise, 5.7);
  plan.lower = -plan.upper;
  const double deviation =
      spread * std::sqrt(1 - rho2 * rho2) / std::hypot(1.0, rho * (1 - rho2), rho2);
  plan.step = std::min(0.6, 1.2 * deviation);
  plan.coarseness = 1.6;
  plan.max_size = 400;
  if (plan.upper > 23) plan.step = 0;  // a refusal: the propagator tells no scores beyond 24 apart
  return plan;
}

/// A grid of order 2 has a mass for each pair of nodes and a density for each triple, so it is made
/// coarser and shorter than one of order 1.
template <class D>
grid_plan second_order_plan(const D& d, const history<double>& start) {
  if (is_gaussian(first_copula(d)) && is_gaussian(second_copula(d)))
    return gaussian_plan(first_copula(d).value(), second_copula(d).value(), start);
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

/// A copula's densities from one list of values to another.
class density_matrix {
 public:
  density_matrix() = default;

  template <class D>
  density_matrix(const D& d, const std::vector<double>& from, const std::vector<double>& to)
      : rows_(padded(static_cast<int>(from.size()))),
        columns_(std::ssize(to)),
        values_(rows_ * columns_) {
    node_list first(from);
    node_list second(to);
    copula_densities(d, density_request{first, second, values_.data()});
  }

  bool empty() const { return values_.empty(); }
  double operator()(std::size_t i, std::size_t j) const { return values_[j * rows_ + i]; }

  /// Writes the density that arrives at each value of `to`, from masses at those of `from`.
  void carry(std::span<const double> masses, std::vector<double>& room, double* arriving) const {
    room.assign(masses.begin(), masses.end());
    room.resize(rows_);
    dot_columns(values_.data(), room.data(), rows_, columns_, arriving);
  }

 private:
  std::ptrdiff_t rows_ = 0;
  std::ptrdiff_t columns_ = 0;
  std::vector<double> values_;
};

/// Carries a law one block on, and keeps its densities while the nodes stay the same.
class propagator {
 public:
  template <class D>
  void advance(const D& d, discrete_law& law, const grid& to) {
    if (before_ != law.before || from_ != law.nodes || to_ != to.nodes) {
      before_ = law.before;
      from_ = law.nodes;
      to_ = to.nodes;
      densities_ = density_matrix(first_copula(d), from_, to_);
      slabs_.clear();
    }
    arriving_.resize(to_.size());
    if constexpr (order_v<D> == 2) {
      if (effective_order(d) == 2) {
        law = {to_, advance_pairs(d, law, to.weights), from_};
        return;
      }
    }
    densities_.carry(law.masses, room_, arriving_.data());
    law.nodes = to_;
    law.masses.resize(to_.size());
    for (std::size_t k = 0; k < to_.size(); ++k) law.masses[k] = to.weights[k] * arriving_[k];
  }

 private:
  static constexpr std::size_t max_kept = 8'000'000;  // densities of order 2, which is 64 MB

  template <class D>
  std::vector<double> advance_pairs(const D& d, const discrete_law& law,
                                    const std::vector<double>& weights) {
    std::vector<double> masses(from_.size() * to_.size());
    const bool keep = before_.size() * masses.size() <= max_kept;
    slabs_.resize(from_.size());
    for (std::size_t j = 0; j < from_.size(); ++j) {
      if (before_.empty()) {
        std::fill(arriving_.begin(), arriving_.end(), law.masses[j]);
      } else {
        density_matrix& slab = slabs_[keep ? j : 0];
        if (!keep || slab.empty()) {
          slab = density_matrix(second_copula(d), seen_from(d, from_[j], before_),
                                seen_from(d, from_[j], to_));
        }
        slab.carry({&law.masses[j * before_.size()], before_.size()}, room_, arriving_.data());
      }
      for (std::size_t k = 0; k < to_.size(); ++k)
        masses[k * from_.size() + j] = weights[k] * densities_(j, k) * arriving_[k];
    }
    return masses;
  }

  /// What the second copula sees of some blocks, given their neighbour. Chances of less than e^-300
  /// are all alike to it.
  template <class D>
  static std::vector<double> seen_from(const D& d, double neighbour, std::vector<double> blocks) {
    const auto& first = first_copula(d);
    for (double& l : blocks)
      l = std::clamp(given_last(first, after(neighbour), l, neighbour - l), -5.7, 300.0);
    return blocks;
  }

  std::vector<double> before_;
  std::vector<double> from_;
  std::vector<double> to_;
  density_matrix densities_;           // of the first copula
  std::vector<density_matrix> slabs_;  // of the second, for each node between
  std::vector<double> room_;
  std::vector<double> arriving_;
};

}  // namespace gevchain::detail
