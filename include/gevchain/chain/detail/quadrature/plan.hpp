// How far a mesh must reach and how fine it must be, for a given dependence and tolerance. Whoever
// uses the forward filter makes a `mesh_plan`, and `mesh` lays its nodes by it.
//
// A hidden block is integrated out of f(z | the block before) f(the block after | z). Its position
// z is its value l on the Gumbel scale, or for a Gaussian chain its normal score. A path is one set
// of positions that the hidden blocks might have, and a step of the chain leads from one to the
// next.
//
// The spacing comes from the classical error bounds for a function that is analytic in the strip
// |Im z| < s (Trefethen, 2008; Trefethen and Weideman, 2014). Over a width b, a rule that is exact
// for polynomials of degree below m has the error exp(-m asinh(2 s / b)). The trapezoidal rule with
// the spacing h has the error exp(-2 pi s / h). The stronger the dependence, the shorter the
// chain's steps, and the narrower the strip.
//
// The strip of a step and the reach of a path are rules of thumb, not bounds. The tests hold their
// results to the accuracy of 1e-9 that docs/accuracy.md states.
#pragma once

#include <gevchain/chain/detail/quadrature/path_range.hpp>
#include <gevchain/chain/detail/vector/densities.hpp>

#include <numbers>

namespace gevchain::detail {

/// The error that each block's quadrature aims at. The stated accuracy of 1e-9 leaves room for the
/// factors that the bounds above leave out.
inline constexpr double full_tolerance = 1e-10;
/// The error that is enough for a sampler. A hundred such errors change a posterior density by
/// under 0.1%, which a million draws could not show.
inline constexpr double sampling_tolerance = 1e-5;

/// Whether the plan for a Gaussian copula may take normal scores as its positions.
enum class score_positions { allowed, forbidden };

/// The range of positions that a mesh covers, and the rules for the spacing of its nodes.
struct mesh_plan {
  /// The margin's density has the factor exp(-exp(-z)), which decays only while |Im z| < pi / 2. A
  /// tenth of that strip is kept in hand.
  static constexpr double margin_strip = 0.9 * std::numbers::pi / 2;

  double log_accuracy = 0;   // This is minus the log of the tolerance.
  bool on_scores = false;    // If this is set, the positions are normal scores.
  double lower = 0;          // This is the lowest position of the mesh.
  double upper = 0;          // This is the highest.
  double decay_start = inf;  // Above this, a path's chance falls as exp(-l).
  double low_strip = 0;      // This is the half-width s below the median.
  double high_strip = 0;     // This is the half-width s above the median.
  int max_nodes = 4000;      // With so many, a matrix of densities takes 128 MB.

  mesh_plan() = default;

  /// Plans a mesh for some paths of a chain whose copula is d.
  template <class D>
  mesh_plan(const D& d, const path_range& paths, double tolerance,
            score_positions scores = score_positions::allowed)
      : log_accuracy(-std::log(tolerance)) {
    if (is_gaussian(d) && scores == score_positions::allowed) {
      // Between two blocks with the score q, one lies within hypot(1.5 q, n), where n is normal.
      const double rho = d.value();
      const double furthest = std::max(-score_of(paths.least), score_of(paths.greatest));
      try_scores(1.5 * furthest, std::sqrt((1 - rho * rho) / (1 + rho * rho)));
      if (on_scores) return;
    }
    decay_start = paths.greatest;
    choose_strips(d, paths);
    choose_lower_end(d, paths);
    choose_upper_end(d, paths);
  }

  /// Plans on normal scores, where a Gaussian chain takes steps of one size everywhere. `deviation`
  /// is the standard deviation of a block given all others, and `furthest_mean` bounds the mean of
  /// any block. If the mesh would reach too far, `on_scores` is false and the plan is of no use.
  void try_scores(double furthest_mean, double deviation) {
    upper = std::hypot(furthest_mean, std::sqrt(2 * tail_exponent()));
    lower = -upper;
    // A normal density is analytic everywhere, but its errors are within those of this strip.
    low_strip = 2.4 * deviation;
    high_strip = low_strip;
    constexpr double greatest_score = 30;  // Further out, a product of densities would underflow.
    on_scores = upper < greatest_score;
  }

  /// Each end of the mesh leaves out the chance exp(-tail_exponent()). These chances add up over
  /// both ends of many blocks, so each is e^2 times smaller than the tolerance.
  double tail_exponent() const { return log_accuracy + 2; }

  /// How high the margin's own tail reaches above the paths. Between two high blocks, one may lie
  /// half as high again.
  double margin_reach() const { return 1.5 * decay_start + tail_exponent(); }

  double narrowest_strip() const { return std::min(low_strip, high_strip); }

  /// The widest panel from the position z in which a rule of this degree meets the tolerance. Above
  /// `decay_start` the integrand is small and needs fewer digits, though a third of them are kept
  /// for rare events.
  double widest_panel(int degree, double z) const {
    constexpr double about_the_median = 0.4;
    const double strip = z < about_the_median ? low_strip : high_strip;
    const double needed =
        std::clamp(log_accuracy - (z - decay_start), log_accuracy / 3, log_accuracy);
    return 2 * strip / std::sinh(needed / degree);
  }

  /// The number of equal steps with which the trapezoidal rule meets the tolerance over a width. It
  /// is a double because it may be infinite.
  double trapezoidal_steps(double width) const {
    return std::ceil(width * log_accuracy / (2 * std::numbers::pi * narrowest_strip()));
  }

  /// Whether a rule of this degree integrates the margin from a to b to the tolerance, relative to
  /// its size there. The error is (e k / (4 degree))^degree if the density falls by the factor e^k.
  bool resolves_margin(int degree, double a, double b) const {
    const double fall = std::abs(log_density(a) - log_density(b));
    return fall <= 4 * degree * std::exp(-1 - log_accuracy / degree);
  }

  double position_of(double l) const { return on_scores ? score_of(l) : l; }
  double gumbel_at(double z) const { return on_scores ? normal_to_gumbel(z) : z; }

  /// The margin's log density at the position z, up to a constant.
  double log_density(double z) const { return on_scores ? -0.5 * z * z : -z - std::exp(-z); }

 private:
  /// The normal score of l, which is infinite at an end of the support.
  static double score_of(double l) {
    if (is_interior(l)) return gumbel_to_normal(l, std::exp(-l));
    return is_nan(l) ? l : std::copysign(inf, l);
  }

  /// The quantile of the block that follows one at l.
  template <class D>
  static double quantile_after(const D& d, double l, double log_p) {
    return step_quantile(d, after(l), log_p);
  }

  /// The strip of a step from l. It is to the margin's strip as the span of the step's central 68%
  /// is to the margin's.
  template <class D>
  static double strip_after(const D& d, double l) {
    constexpr double margin_span = 2.35;
    const double span = quantile_after(d, l, std::log(0.84)) - quantile_after(d, l, std::log(0.16));
    return margin_strip * std::min(span / margin_span, 1.0);
  }

  /// Steps change size between the tails, so each half takes the narrower of the strips in the
  /// middle and in its own tail.
  template <class D>
  void choose_strips(const D& d, const path_range& paths) {
    // About 1% of the margin lies beyond each of these.
    constexpr double lower_tail = -1.5;
    constexpr double upper_tail = 5;
    const double middle = strip_after(d, 0);
    low_strip = std::min(middle, strip_after(d, std::min(paths.least, lower_tail)));
    high_strip = std::min(middle, strip_after(d, std::max(paths.greatest, upper_tail)));
  }

  /// The mesh starts in the margin's tail below the lowest block. Under negative dependence it is
  /// the highest block that leads lowest, so a step from there must fit too.
  template <class D>
  void choose_lower_end(const D& d, const path_range& paths) {
    const double below_lowest = -std::log(std::exp(-paths.least) + tail_exponent());
    lower = std::min(below_lowest, quantile_after(d, paths.greatest, -tail_exponent()));
  }

  /// The mesh ends where a path gets to by taking the longest likely step upwards, again and again.
  /// Under negative dependence it is the lowest block that leads highest.
  template <class D>
  void choose_upper_end(const D& d, const path_range& paths) {
    const double log_p = -std::exp(-tail_exponent());  // log(1 - p) is -p for so small a p
    const auto highest_after = [&](double l) { return quantile_after(d, l, log_p); };
    const double reach = std::max(margin_reach(), highest_after(paths.least));
    const double far_enough = std::min(reach, paths.highest_upper_bound);
    upper = std::max(highest_after(paths.greatest), highest_after(lower));
    for (int step = 1; step < paths.rising_steps && upper < far_enough; ++step) {
      const double higher = highest_after(upper);
      const bool still_rises = higher > upper + high_strip / 100;
      if (!still_rises) break;  // The pull towards the middle has won.
      upper = higher;
    }
    // A block that is known to be high needs room for a tail above its bound.
    const double tail_length = tail_exponent() * high_strip / margin_strip;
    upper = std::max(upper, paths.highest_lower_bound + tail_length);
    upper = std::min(upper, reach);  // Beyond this, the margin itself has too little probability.
  }
};

}  // namespace gevchain::detail
