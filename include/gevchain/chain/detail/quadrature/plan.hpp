// How far a mesh must reach and how fine it must be, for a given tolerance.
//
// A rule's error follows from the strip |Im z| < d in which the integrand is analytic. Over a width
// w, a rule that is exact for polynomials of degree below m has the error exp(-m asinh(2 d / w)).
// The trapezoidal rule with the step h has the error exp(-2 pi d / h).
#pragma once

#include <gevchain/chain/detail/quadrature/hidden_runs.hpp>
#include <gevchain/chain/detail/vector/densities.hpp>

#include <numbers>

namespace gevchain::detail {

/// What each block's quadrature aims at. The stated accuracy of 1e-9 leaves room for the factors
/// that the estimates above leave out.
inline constexpr double full_tolerance = 1e-10;
/// The same for a sampler. A hundred such errors change a posterior density by under 0.1%, which a
/// million draws could not show.
inline constexpr double sampling_tolerance = 1e-5;

/// What a mesh must hold: paths that start or end between two values of the Gumbel scale.
struct path_range {
  double least = 0;
  double greatest = 0;
  double floor = -inf;   // the highest lower bound of a hidden block
  double ceiling = inf;  // no hidden block lies above this
  int climbs = 1000;     // the steps for which a path may rise; more would change nothing

  void include(double l) {
    least = std::min(least, l);
    greatest = std::max(greatest, l);
  }

  static path_range of(const hidden_runs& runs) {
    path_range range{.ceiling = -inf, .climbs = 0};
    for (std::size_t r = 0; r < runs.count(); ++r) {
      int open = 0;
      for (const gumbel_block& block : runs[r]) {
        // A bound that one such block in twenty passes says little of where the block lies.
        const bool is_open = block.upper > std::max(block.lower, 0.0) + 3;
        range.include(is_open ? std::max(block.lower, 0.0) : block.upper);
        if (block.exact) continue;
        range.floor = std::max(range.floor, block.lower);
        range.ceiling = std::max(range.ceiling, block.upper);
        open += is_open ? 1 : 0;
      }
      // A random walk's reach grows as the root of its steps. From the margin it may start
      // anywhere.
      const bool is_tied = open == 0 || runs[r].front().exact;
      const auto root = static_cast<int>(std::ceil(std::sqrt(open + 1)));
      range.climbs = std::max(range.climbs, is_tied ? root : path_range().climbs);
    }
    return range;
  }
};

/// Its *places* are values of the Gumbel scale, or normal scores.
struct mesh_plan {
  static constexpr double margin_strip = 0.9 * std::numbers::pi / 2;  // with a tenth kept in hand

  double digits = 0;  // minus the log of the tolerance
  bool on_scores = false;
  double lower = 0;
  double upper = 0;
  double crest = inf;     // above this, a path's chance falls as exp(-l)
  double low_strip = 0;   // d below the median
  double high_strip = 0;  // and above it
  int max_nodes = 4000;   // a matrix then takes 128 MB

  mesh_plan() = default;

  template <class D>
  mesh_plan(const D& d, const path_range& paths, double tolerance, bool may_use_scores = true)
      : digits(-std::log(tolerance)) {
    if (is_gaussian(d) && may_use_scores) {
      // Between two blocks with the score q, one lies within hypot(1.5 q, z), where z is normal.
      const double rho = d.value();
      const double furthest = std::max(-score_of(paths.least), score_of(paths.greatest));
      use_scores(1.5 * furthest, std::sqrt((1 - rho * rho) / (1 + rho * rho)));
      if (on_scores) return;
    }
    const auto from = [&](double l, double log_p) { return step_quantile(d, after(l), log_p); };
    const auto strip_at = [&](double l) {
      // The central 68% of the margin spans 2.35, and a step's strip is in proportion to its span.
      return margin_strip *
             std::min((from(l, std::log(0.84)) - from(l, std::log(0.16))) / 2.35, 1.0);
    };
    // Steps change size between the tails, which -1.5 and 5 stand for: 1% lies beyond each.
    const double middle = strip_at(0);
    low_strip = std::min(middle, strip_at(std::min(paths.least, -1.5)));
    high_strip = std::min(middle, strip_at(std::max(paths.greatest, 5.0)));
    crest = paths.greatest;

    // Each end leaves out the chance exp(-headroom). Under negative dependence, it is the highest
    // block that leads lowest, and the reverse.
    lower = std::min(-std::log(std::exp(-paths.least) + headroom()), from(crest, -headroom()));
    const double tail = -std::exp(-headroom());
    // Between two high blocks, one may lie half as high again.
    const double reach = std::max(1.5 * crest + headroom(), from(paths.least, tail));
    upper = std::max(from(crest, tail), from(lower, tail));
    for (int k = 1; k < paths.climbs && upper < std::min(reach, paths.ceiling); ++k) {
      const double higher = from(upper, tail);
      if (!(higher > upper + high_strip / 100)) break;  // the pull towards the middle has won
      upper = higher;
    }
    upper = std::min(std::max(upper, paths.floor + headroom() * high_strip / margin_strip), reach);
  }

  /// On normal scores a Gaussian chain takes steps of one size everywhere. `deviation` is that of a
  /// block given all others, and `furthest` bounds the mean of any block.
  void use_scores(double furthest, double deviation) {
    upper = std::hypot(furthest, std::sqrt(2 * headroom()));
    lower = -upper;
    // A normal density has no strip, but its errors are within those of this one.
    low_strip = high_strip = 2.4 * deviation;
    on_scores = upper < 30;  // the density of further scores would underflow in a product
  }

  /// The tails that are left out add up over both ends of many blocks, so each is e^2 times rarer.
  double headroom() const { return digits + 2; }

  /// The widest stretch from a place that a rule of this degree serves. Above the crest the
  /// integrand is small and needs fewer digits, though a third of them are kept for rare events.
  double width(int degree, double place) const {
    const double needed = std::clamp(digits - (place - crest), digits / 3, digits);
    return 2 * (place < 0.4 ? low_strip : high_strip) / std::sinh(needed / degree);
  }

  /// Whether such a rule serves the margin from a to b, relative to its size there. It has the
  /// error (e k / 4 degree)^degree for a density that falls by the factor e^k.
  bool is_gentle(int degree, double a, double b) const {
    const double fall = std::abs(log_density(a) - log_density(b));
    return fall <= 4 * degree * std::exp(-1 - digits / degree);
  }

  double place_of(double l) const { return on_scores ? score_of(l) : l; }
  double gumbel_at(double place) const { return on_scores ? normal_to_gumbel(place) : place; }
  /// The margin's log density, up to a constant.
  double log_density(double place) const {
    return on_scores ? -0.5 * place * place : -place - std::exp(-place);
  }

 private:
  static double score_of(double l) {
    return is_interior(l) ? gumbel_to_normal(l, std::exp(-l)) : l * inf;
  }
};

}  // namespace gevchain::detail
