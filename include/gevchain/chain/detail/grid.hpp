// A first-order chain's law over several steps, by quadrature on the Gumbel scale. The integrands
// are analytic and vanish at both ends, so the trapezoidal rule converges geometrically: a step
// of a third of the conditional spread leaves an error near 1e-10.
#pragma once

#include <gevchain/dependence/transition.hpp>

#include <Eigen/Core>
#include <algorithm>
#include <optional>
#include <vector>

namespace gevchain::detail {

inline history<double> after(double l) { return {1, l, l}; }

/// A grid carries the law of one block, which is not enough for a chain of second order.
template <class D>
void require_first_order(const char* function, const D& d) {
  if (effective_order(d) > 1) raise_invalid(function, "this is not offered for a chain of order 2");
}

/// Where a grid must reach, and how fine it must be.
struct grid_plan {
  double lower = -3.6;  // the margin has 1e-16 below this
  double upper = 0;
  double step = inf;

  /// For paths that start, or end, between `least` and `greatest`, and climb for `climbs` steps.
  template <class D>
  grid_plan(const D& d, double least, double greatest, std::size_t climbs, double headroom = 30) {
    const auto from = [&](double l, double log_p) { return step_quantile(d, after(l), log_p); };
    for (const double l : {std::min(least, -1.5), 0.0, std::max(greatest, 5.0)}) {
      step = std::min(step, (from(l, std::log(0.84)) - from(l, std::log(0.16))) / 6);
    }
    lower = std::min({lower, least - 0.5, from(greatest, -36)});
    const double tail = -std::exp(-headroom);
    double ceiling = 1.5 * std::max(greatest, 0.0) + headroom;
    // Under negative dependence it is the lowest block that leads highest.
    if (from(0, -1) > from(1, -1)) ceiling = std::max(ceiling, from(least, -tail * tail));
    upper = std::max(from(greatest, tail), from(least, tail));
    for (std::size_t k = 1; k < climbs && upper < ceiling; ++k) {
      const double higher = std::max(from(upper, tail), from(lower, tail));
      if (!(higher > upper + step / 100)) break;  // the pull towards the middle has won
      upper = higher;
    }
    upper = std::min(upper, ceiling);
  }

  double size() const { return std::ceil((upper - lower) / step) + 1; }
  double node(Eigen::Index i) const { return lower + static_cast<double>(i) * step; }
  /// The margin's probability that a node stands for.
  double weight(double l) const { return step * std::exp(-l - std::exp(-l)); }
};

/// The copula density between two Gumbel-scale values.
template <class D>
double copula_density(const D& d, double l1, double l2) {
  return std::exp(step_log_ratio(d, after(l1), l2, l1 - l2));
}

/// Quadrature nodes, with the margin's probability at each.
struct grid {
  static constexpr double max_size = 4000;

  Eigen::VectorXd nodes;
  Eigen::VectorXd weights;

  /// The plan's range, up to `top` if that is lower. There the nodes crowd together, as
  /// l = top - softplus(u), which keeps the integrand vanishing at the cut.
  grid(const char* function, const grid_plan& plan, double top = inf) {
    constexpr double du = 0.4;
    constexpr int crowded = 75;
    const bool cut = top < plan.upper;
    const double count =
        cut ? std::max(0.0, std::ceil((top - plan.lower) / plan.step)) + crowded : plan.size();
    if (!(count <= max_size)) {
      raise_invalid(function,
                    "the dependence is too strong, or the last block too extreme, for a grid of " +
                        to_text(max_size) + " nodes");
    }
    nodes.resize(static_cast<Eigen::Index>(count));
    weights.resize(nodes.size());
    for (Eigen::Index i = 0; i < nodes.size(); ++i) {
      const double u = du * static_cast<double>(i - crowded);
      nodes[i] = cut ? top - plan.step / du * math::softplus(u) : plan.node(i);
      weights[i] = plan.weight(nodes[i]) / (cut ? 1 + std::exp(-u) : 1);
    }
  }
};

/// Probability masses on a few points of the Gumbel scale.
struct discrete_law {
  Eigen::VectorXd nodes;
  Eigen::VectorXd masses;
  std::optional<double> before{};  // the block before a single node, where that is known

  /// The law of a block that was observed.
  static discrete_law at(const history<double>& past) {
    return {Eigen::VectorXd::Constant(1, past.last), Eigen::VectorXd::Ones(1),
            past.known > 1 ? std::optional(past.before) : std::nullopt};
  }

  history<double> past_at(Eigen::Index i) const {
    return before ? history<double>{2, nodes[i], *before} : after(nodes[i]);
  }

  /// The mean over the nodes of f(history).
  template <class F>
  double expect(F f) const {
    double sum = 0;
    for (Eigen::Index i = 0; i < nodes.size(); ++i) {
      if (masses[i] > 0) sum += masses[i] * f(past_at(i));
    }
    return sum;
  }
};

/// Carries a law one block on, and keeps its matrix while the nodes stay the same.
class propagator {
 public:
  template <class D>
  void advance(const D& d, discrete_law& law, const grid& to) {
    const auto same = [](const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
      return a.size() == b.size() && a == b;
    };
    if (!same(from_, law.nodes) || !same(to_, to.nodes)) {
      from_ = law.nodes;
      to_ = to.nodes;
      const bool symmetric = same(from_, to_);
      densities_.resize(from_.size(), to_.size());
      for (Eigen::Index j = 0; j < to_.size(); ++j) {
        for (Eigen::Index i = 0; i < from_.size(); ++i) {
          densities_(i, j) =
              symmetric && i < j ? densities_(j, i) : copula_density(d, from_[i], to_[j]);
        }
      }
    }
    Eigen::VectorXd masses(to_.size());
    for (Eigen::Index j = 0; j < to_.size(); ++j)
      masses[j] = to.weights[j] * densities_.col(j).dot(law.masses);
    law = {to_, std::move(masses)};
  }

 private:
  Eigen::VectorXd from_;
  Eigen::VectorXd to_;
  Eigen::MatrixXd densities_;
};

}  // namespace gevchain::detail
