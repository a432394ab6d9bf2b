// The Gaussian copula, as in Zhu, Liu and Lund (2019). It is not in Russell and Huang's paper,
// where it would take the place of the logistic law (12).
//
// With Phi for the standard normal cdf, a block's normal score is q = Phi^-1(F(y)). The scores of
// two blocks are bivariate normal with correlation rho, so the copula density is
//
//   c = exp(-(rho^2 (q1^2 + q2^2) - 2 rho q1 q2) / (2 (1 - rho^2))) / sqrt(1 - rho^2).
//
// That numerator cancels as |rho| nears 1. So the code treats the scores as an autoregression,
// whose standardised innovation z gives a form in which nothing cancels:
//
//   spread     = sqrt((1 - rho) (1 + rho))
//   z          = (q2 - rho q1) / spread
//   log c      = (q2 - z) (q2 + z) / 2 - log(spread)
//   F(y2 | y1) = Phi(z).
//
// detail/gaussian_terms.hpp has the form for vector registers.
#pragma once

#include <gevchain/dependence/detail/zero_like.hpp>
#include <gevchain/dependence/family.hpp>
#include <gevchain/detail/normal.hpp>

#include <algorithm>

namespace gevchain {

/// Gaussian dependence with correlation rho. It may be negative, and it fades in the far tail.
template <real_scalar T = double>
class bivariate_gaussian {
  using P = detail::primal_t<T>;

 public:
  /// The scalar type of the results.
  using value_type = T;
  /// The name of the family in print.
  static constexpr const char* label = "Gaussian";
  /// rho lies in (-1, 1).
  static constexpr parameter_range parameter{"rho", -1, 1, 0};

  /// Makes the family with the correlation `rho`.
  /// @throws std::domain_error if `rho` is not in (-1, 1).
  explicit bivariate_gaussian(const std::type_identity_t<T>& rho)
      : rho_(rho),
        spread_(math::sqrt((P(1) - rho) * (P(1) + rho))),
        log_spread_(math::log(spread_)) {
    parameter.check("bivariate_gaussian", rho);
  }

  /// Returns rho.
  const T& value() const { return rho_; }
  /// Returns 0, because extremes are asymptotically independent.
  T chi() const { return T(P(0)); }
  /// Returns the spread of a block given the last, relative to the margin's: sqrt(1 - rho^2).
  T step_scale() const { return spread_; }

  /// Returns a block's normal score, from l and x = exp(-l). The likelihood takes it once for each
  /// block.
  static T score(const T& l, const T& x) { return detail::gumbel_to_normal(l, x); }

  /// Returns the log copula density at two scores.
  T log_density_of_scores(const T& q1, const T& q2) const {
    const T z = innovation(q1, q2);
    return (q2 - z) * (q2 + z) * P(0.5) - log_spread_;
  }

  /// Returns the log copula density.
  T log_copula_density(const block_pair<T>& pair) const {
    return log_density_of_scores(score(pair.l1, pair.x1), score(pair.l2, pair.x2));
  }

  /// Returns the log cdf of the later block given the earlier.
  T conditional_log_cdf(const block_pair<T>& pair) const {
    return detail::normal_log_cdf(innovation(score(pair.l1, pair.x1), score(pair.l2, pair.x2)));
  }

  /// Returns the l2 at which `conditional_log_cdf` is log_p.
  T conditional_quantile(const T& l1, const T& log_p) const {
    const T z = score(T(-math::log(-log_p)), T(-log_p));  // Phi^-1(p)
    const T q1 = score(l1, math::exp(-l1));
    const T q2 = rho_ * q1 + spread_ * z;
    return detail::normal_to_gumbel(q2);
  }

  /// Returns the log of the joint cdf, which has a small absolute error. It integrates the
  /// conditional cdf over the lower block's x, written as that block's own x plus exp(u), by the
  /// trapezoidal rule in u.
  T joint_log_cdf(const block_pair<T>& pair) const {
    const block_pair<T> rising = detail::primal(pair.difference()) > 0 ? pair.reversed() : pair;
    const T q_upper = score(rising.l2, rising.x2);
    // The nodes reach as far as the weight exp(u - exp(u)) exceeds exp(-log_precision). The
    // conditional cdf is steeper when the spread is small, so the step shrinks with the spread,
    // down to a floor that bounds the number of nodes.
    const P log_precision = 4 - math::log(detail::epsilon<T>());
    const P least_spread(1e-3);
    const P step = 6 * std::max(detail::primal(spread_), least_spread) / log_precision;
    const P highest_u = math::log(log_precision) + 1;
    T integral = detail::zero_like(rho_);
    for (auto i = static_cast<int>(-log_precision / step); i * step < highest_u; ++i) {
      const P excess = math::exp(P(i * step));
      const T x = rising.x1 + excess;
      const T q = score(T(-math::log(x)), x);
      const T log_cdf = detail::normal_log_cdf(innovation(q, q_upper));
      integral = T(integral + math::exp(log_cdf - excess) * P(excess * step));
    }
    // The integral is the joint cdf over the lower block's own cdf, so it cannot truly exceed 1.
    if (detail::primal(integral) < 1) return math::log(integral) - rising.x1;
    return -rising.x1;
  }

 private:
  /// Returns z, the standardised part of the score q2 that q1 does not explain.
  T innovation(const T& q1, const T& q2) const { return (q2 - rho_ * q1) / spread_; }

  T rho_;
  T spread_;      // sqrt(1 - rho^2)
  T log_spread_;  // its log, which every density needs
};

/// Deduces the template arguments of `bivariate_gaussian` from those of its constructor.
template <real_scalar T>
bivariate_gaussian(T) -> bivariate_gaussian<detail::plain_t<T>>;

}  // namespace gevchain
