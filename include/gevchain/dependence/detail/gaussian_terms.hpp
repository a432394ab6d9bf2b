// The Gaussian family's formulas arranged for vector registers, with their derivatives. The kernels
// in chain/detail/ call this. Read dependence/gaussian.hpp first: it defines the symbols, and has
// the plain formulas against which these are tested.
#pragma once

#include <gevchain/dependence/gaussian.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <numbers>

namespace gevchain::detail {

/// Returns whether the family is the Gaussian, for which a caller can work on normal scores.
template <dependence_family D>
constexpr bool is_gaussian(const D& /*d*/) {
  return std::same_as<D, bivariate_gaussian<>>;
}

/// Returns -log(1 - exp(-x)), minus the log of the upper tail, for a block above its median. That
/// is l - log((1 - exp(-x)) / x), and the last term has a short Taylor series in x.
template <any_pack pack>
GEVCHAIN_INLINE pack minus_log_upper_tail(const pack& l, const pack& x) {
  const pack x_squared = x * x;
  const pack series =
      polynomial(x_squared, x_squared * x_squared, 1. / 24, -1. / 2880, 1. / 181440, -1. / 9676800,
                 1. / 479001600, -691. / 15692092416000, 1. / 1046139494400);
  return l + 0.5 * x - x_squared * series;
}

/// Writes `gumbel_to_normal` of each of n blocks, and of the padding after them. If any block lies
/// beyond the reach of the fitted quantile, the n scores are computed again with scalars.
inline void normal_scores(const double* l, const double* x, int n, double* scores) {
  const double least_slack = on_vectors([=]<class pack>() GEVCHAIN_INLINED {
    pack slack = 0.0;
    for (int i = 0; i < padded(n); i += pack::size) {
      const pack block_x = pack::load(x + i);
      const pack is_below_median = std::numbers::ln2 < block_x;
      // The fit takes t = sqrt(-2 log p), where p is the lesser tail.
      const pack minus_log_p =
          select(is_below_median, block_x, minus_log_upper_tail(pack::load(l + i), block_x));
      const pack t_squared = 2.0 * minus_log_p;
      const pack t = t_squared * inverse_sqrt(t_squared);
      const pack q = fitted_normal_quantile(t, inverse_sqrt(t));
      select(is_below_median, q, -q).store(scores + i);
      slack = min(slack, fitted_normal_reach - t);
    }
    return slack.least();
  });
  if (least_slack < 0) {
    for (int i = 0; i < n; ++i) scores[i] = gumbel_to_normal(l[i], x[i]);
  }
}

/// This is one Gaussian copula, as an autoregression of order 1 on normal scores. It keeps the
/// reciprocal of the spread, so that a kernel need not divide.
struct gaussian_terms {
  double rho;
  double inverse_spread;  // 1 / sqrt(1 - rho^2)
  double log_inverse_spread = std::log(inverse_spread);

  template <class T>
  explicit gaussian_terms(const bivariate_gaussian<T>& d)
      : rho(d.value()), inverse_spread(1 / d.step_scale()) {}

  /// Returns z, the standardised part of the score q2 that q1 does not explain.
  template <any_pack pack>
  GEVCHAIN_INLINE pack innovation(const pack& q1, const pack& q2) const {
    return (q2 - rho * q1) * inverse_spread;
  }

  /// Returns the derivative in rho of the innovation z.
  template <any_pack pack>
  GEVCHAIN_INLINE pack innovation_slope(const pack& q1, const pack& z) const {
    return (z * (rho * inverse_spread) - q1) * inverse_spread;
  }

  /// Returns the log copula density, from the score q2 and its innovation z.
  template <any_pack pack>
  GEVCHAIN_INLINE pack log_density(const pack& q2, const pack& z) const {
    return (q2 - z) * (q2 + z) * 0.5 + log_inverse_spread;
  }

  /// Returns the derivative in rho of `log_inverse_spread`.
  double log_inverse_spread_slope() const { return rho * inverse_spread * inverse_spread; }
};

}  // namespace gevchain::detail
