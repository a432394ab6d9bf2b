// The Gaussian copula, as in Zhu, Liu and Lund (2019).
#pragma once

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
    const T z = score(T(-math::log(-log_p)), T(-log_p));
    return detail::normal_to_gumbel(T(rho_ * score(l1, math::exp(-l1)) + spread_ * z));
  }

  /// Returns the log of the joint cdf, which has a small absolute error. It integrates the
  /// conditional cdf over the lower block's x, written as that block's own x plus exp(u), by the
  /// trapezoidal rule in u.
  T joint_log_cdf(const block_pair<T>& pair) const {
    const block_pair<T> p = detail::primal(pair.difference()) > 0 ? pair.reversed() : pair;
    const P log_precision = 4 - math::log(detail::epsilon<T>());
    const P step = 6 * std::max(detail::primal(spread_), P(1e-3)) / log_precision;
    const T q2 = score(p.l2, p.x2);
    T sum = rho_ * P(0);
    for (auto i = static_cast<int>(-log_precision / step); i * step < math::log(log_precision) + 1;
         ++i) {
      const P excess = math::exp(P(i * step));
      const T x = p.x1 + excess;
      const T log_cdf = detail::normal_log_cdf(innovation(score(T(-math::log(x)), x), q2));
      sum = T(sum + math::exp(log_cdf - excess) * P(excess * step));
    }
    return detail::primal(sum) < 1 ? T(math::log(sum) - p.x1) : T(-p.x1);
  }

 private:
  T innovation(const T& q1, const T& q2) const { return (q2 - rho_ * q1) / spread_; }

  T rho_;
  T spread_;
  T log_spread_;
};

/// Deduces the template arguments of `bivariate_gaussian` from those of its constructor.
template <real_scalar T>
bivariate_gaussian(T) -> bivariate_gaussian<detail::plain_t<T>>;

}  // namespace gevchain
