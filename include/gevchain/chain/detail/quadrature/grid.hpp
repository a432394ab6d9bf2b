// The nodes for a chain's law over several steps, by quadrature on the Gumbel scale. The integrands
// are analytic and vanish at both ends, so the trapezoidal rule converges geometrically: a step
// of a third of the conditional spread leaves an error near 1e-10.
#pragma once

#include <gevchain/dependence/transition.hpp>
#include <gevchain/detail/normal.hpp>

#include <algorithm>
#include <vector>

namespace gevchain::detail {

inline history<double> after(double l) { return {1, l, l}; }

/// A block is integrated out with the law of one block, which is not enough at second order.
template <class D>
void require_first_order(const char* function, const D& d) {
  if (effective_order(d) > 1)
    raise_invalid(function,
                  "exact gaps are not offered for a chain of order 2, nor are censored blocks");
}

/// Where a grid must reach, and how fine it must be.
struct grid_plan {
  static constexpr double margin_step = 0.392;  // the step under independence

  double lower = -3.6;  // the margin has 1e-16 below this
  double upper = 0;
  double step = inf;
  double high_step = 0;   // a step that serves above 0, if that is longer
  double crest = 0;       // above this, a path is ever less likely to be
  double coarseness = 1;  // how much further apart than usual the nodes lie
  double max_size = 4000;
  bool on_scores = false;  // whether the range and the step are in normal scores, and not in l

  grid_plan() = default;

  /// For paths that start, or end, between `least` and `greatest`, and climb for `climbs` steps.
  template <class D>
  grid_plan(const D& d, double least, double greatest, std::size_t climbs, double headroom = 30)
      : crest(greatest) {
    const auto from = [&](double l, double log_p) { return step_quantile(d, after(l), log_p); };
    const auto step_at = [&](double l) {
      return (from(l, std::log(0.84)) - from(l, std::log(0.16))) / 6;
    };
    high_step = std::min({margin_step, step_at(0.5), step_at(std::max(greatest, 5.0))});
    step = std::min({high_step, step_at(std::min(least, -1.5)), step_at(0)});
    lower = std::min({lower, least - std::max(0.5, std::log1p(30 * std::exp(std::min(least, 0.0)))),
                      from(greatest, -36)});
    const double tail = -std::exp(-headroom);
    double ceiling = 1.5 * std::max(greatest, 0.0) + headroom;
    // Under negative dependence it is the lowest block that leads highest.
    if (from(0, -1) > from(1, -1)) ceiling = std::max(ceiling, from(least, -tail * tail));
    upper = std::max(from(greatest, tail), from(least, tail));
    // A grid that has grown past its limit will be refused, however far it would reach.
    for (std::size_t k = 1; k < climbs && upper < ceiling && upper - greatest < max_size * step;
         ++k) {
      const double higher = std::max(from(upper, tail), from(lower, tail));
      if (!(higher > upper + step / 100)) break;  // the pull towards the middle has won
      upper = higher;
    }
    upper = std::min(upper, ceiling);
  }

  double size() const { return std::ceil((upper - lower) / step) + 1; }
  double node(int i) const { return lower + static_cast<double>(i) * step; }

  /// A value of the Gumbel scale in the units of the range.
  double place_of(double l) const {
    return on_scores && is_finite(l) && l > -700 ? gumbel_to_normal(l, std::exp(-l)) : l;
  }
  double gumbel_at(double place) const { return on_scores ? normal_to_gumbel(place) : place; }
  /// The margin's log density in those units.
  double log_density(double place) const {
    return on_scores ? normal_log_pdf(place) : -place - std::exp(-place);
  }
};

/// Quadrature nodes, with the margin's probability at each.
struct grid {
  std::vector<double> nodes;
  std::vector<double> weights;

  /// The plan's range, up to `top` if that is lower. There the nodes crowd together, as
  /// l = top - softplus(u), which keeps the integrand vanishing at the cut.
  grid(const char* function, const grid_plan& plan, double top = inf) {
    const double du = 0.4 * plan.coarseness;
    const auto crowded = static_cast<int>(75 / (plan.coarseness * plan.coarseness));
    top = plan.place_of(top);
    const bool cut = top < plan.upper;
    const double count =
        cut ? std::max(0.0, std::ceil((top - plan.lower) / plan.step)) + crowded : plan.size();
    if (!(count <= plan.max_size)) {
      raise_invalid(function,
                    "the dependence is too strong, or the last block too extreme, for a grid of " +
                        to_text(plan.max_size) + " nodes");
    }
    nodes.resize(static_cast<std::size_t>(count));
    weights.resize(nodes.size());
    for (int i = 0; i < std::ssize(nodes); ++i) {
      const double u = du * static_cast<double>(i - crowded);
      const double place = cut ? top - plan.step / du * math::softplus(u) : plan.node(i);
      nodes[i] = plan.gumbel_at(place);
      weights[i] = plan.step * std::exp(plan.log_density(place)) / (cut ? 1 + std::exp(-u) : 1);
    }
  }
};

}  // namespace gevchain::detail
