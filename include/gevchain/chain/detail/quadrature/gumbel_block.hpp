// What is known of one block, as an interval of the Gumbel scale. This is the forward filter's
// input. An exact block is a point, a missing or future one is the whole line, and a day short of a
// level is a half line. On this scale all blocks have the same margin, so a trend moves only the
// intervals.
#pragma once

#include <gevchain/chain/censored_block.hpp>
#include <gevchain/dependence/transition.hpp>

namespace gevchain::detail {

/// A number for each end of an interval.
struct lower_and_upper {
  double lower = 0;
  double upper = 0;
};

/// A block's bounds on the Gumbel scale. A bound beyond the support is infinite.
struct gumbel_block {
  double lower = -inf;
  double upper = inf;
  double width = inf;  // This is upper - lower, without the cancellation.
  bool exact = false;

  /// A block of which nothing is known.
  static gumbel_block missing() { return {}; }

  /// A block that is known only not to exceed l.
  static gumbel_block below(double l) { return {.upper = l}; }

  /// Puts a block on the Gumbel scale of its margin.
  static gumbel_block of(const gev_distribution<>& margin, const censored_block& block) {
    const double lower = margin.gumbel_of(block.lower());
    if (block.is_exact()) return {.lower = lower, .upper = lower, .width = 0, .exact = true};
    const double upper = margin.gumbel_of(block.upper());
    const bool bounds_cancel = upper - lower < 1e-3;
    if (!bounds_cancel) return {lower, upper, upper - lower};
    // Measuring the interval from its lower bound keeps the digits of its width.
    const double local_scale = margin.scale() * std::exp(margin.shape() * lower);
    const double standard_width = (block.upper() - block.lower()) / local_scale;
    return {lower, upper, standard_to_gumbel(standard_width, margin.shape())};
  }

  bool operator==(const gumbel_block&) const = default;
  bool is_missing() const { return lower == -inf && upper == inf; }

  /// Whether the margin leaves the block any chance in double precision.
  bool is_possible() const {
    if (exact) return is_interior(lower);
    constexpr double greatest_exponent = 700;  // Soon after this, exp leaves the range of a double.
    return width > 0 && lower < greatest_exponent && upper > -greatest_exponent;
  }

  /// The log of the margin's probability of the interval. It is 0 for an exact block.
  double log_probability() const {
    if (exact || is_missing()) return 0;
    if (!is_possible()) return -inf;
    const double x = std::exp(-upper);
    if (lower == -inf) return -x;
    // This is log(F(lower) / F(upper)), in the form that does not cancel.
    const double log_cdf_ratio = width < 1 ? -x * std::expm1(width) : x - std::exp(-lower);
    return -x + math::log1m_exp(log_cdf_ratio);
  }

  /// The log of the margin's density at each bound, given that the block lies in the interval. It
  /// is minus infinity where it is too small to matter. `log_p` must be `log_probability()`.
  lower_and_upper log_densities_at_bounds(double log_p) const {
    const auto at = [log_p](double l) {
      if (!is_finite(l)) return -inf;
      constexpr double negligible = -100;
      const double log_density = -l - std::exp(-l) - log_p;
      return log_density > negligible ? log_density : -inf;
    };
    return {at(lower), at(upper)};
  }
};

}  // namespace gevchain::detail
