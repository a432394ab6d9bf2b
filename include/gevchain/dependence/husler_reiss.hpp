// The Husler-Reiss extreme value law: exp(-V), with V = x1 Phi(a) + x2 Phi(b) and
// a, b = 1 / r -+ r (l1 - l2) / 2.
#pragma once

#include <gevchain/dependence/inversion.hpp>
#include <gevchain/detail/normal.hpp>

namespace gevchain {

/// Husler-Reiss dependence is independence at r = 0, and tends to complete dependence as r grows. r
/// is `dep` in R's evd, and 1 / lambda in Husler and Reiss.
template <real_scalar T = double>
class bivariate_husler_reiss {
  using P = detail::primal_t<T>;

 public:
  /// The scalar type of the results.
  using value_type = T;
  /// The name of the family in print.
  static constexpr const char* label = "Husler-Reiss";
  /// r lies in [0, infinity).
  static constexpr parameter_range parameter{"r", 0, detail::inf, 0};

  /// Makes the family with the parameter `r`.
  /// @throws std::domain_error if `r` is negative or not finite.
  explicit bivariate_husler_reiss(const std::type_identity_t<T>& r)
      // Capping 1 / r is safe: the dependence and its derivatives vanish long before that.
      : r_(r), lambda_(detail::primal(r) > 1e-9 ? T(P(1) / r) : T(r * P(0) + P(1e9))) {
    parameter.check("bivariate_husler_reiss", r);
  }

  /// Returns r.
  const T& value() const { return r_; }
  /// Returns the tail dependence, 2 Phi(-1 / r).
  T chi() const { return P(2) * normal_cdf(T(-lambda_)); }

  /// Returns the log of the joint cdf.
  T joint_log_cdf(const block_pair<T>& pair) const {
    const auto [a, b] = arguments(pair);
    return -pair.x1 * normal_cdf(a) - pair.x2 * normal_cdf(b);
  }

  /// Returns the log copula density, which is the log of exp(x1 + x2 - V) (Phi(a) Phi(b) + r phi(a)
  /// / (2 x2)).
  T log_copula_density(const block_pair<T>& pair) const {
    const auto [a, b] = arguments(pair);
    const T log_a = detail::normal_log_cdf(a);
    const T log_b = detail::normal_log_cdf(b);
    const T together = detail::normal_log_pdf(a) + pair.l2 - math::log(P(2) * lambda_);
    return log_a + log_b + math::softplus(together - log_a - log_b) - pair.x1 * math::expm1(log_a) -
           pair.x2 * math::expm1(log_b);
  }

  /// Returns the log cdf of the later block given the earlier, log Phi(a) - (V - x1).
  T conditional_log_cdf(const block_pair<T>& pair) const {
    const auto [a, b] = arguments(pair);
    // x1 phi(a) = x2 phi(b), so in the upper tail the two parts of V - x1 share a factor, whose
    // rounding their difference would otherwise magnify.
    const T excess = detail::primal(b) < -detail::normal_tail<T>
                         ? T(math::exp(detail::normal_log_pdf(a) - pair.l1) *
                             (detail::mills_ratio(T(-b)) - detail::mills_ratio(a)))
                         : T(pair.x2 * normal_cdf(b) - pair.x1 * normal_cdf(T(-a)));
    return detail::normal_log_cdf(a) - excess;
  }

  /// Returns the l2 at which `conditional_log_cdf` is log_p.
  T conditional_quantile(const T& l1, const T& log_p) const {
    return invert_conditional(*this, l1, log_p);
  }

  /// Returns the log density at `r` of the prior under which chi is uniform, up to a constant.
  static double log_prior(double r) {
    return r > 0 ? -0.5 / (r * r) - 2 * std::log(r) : -detail::inf;
  }

 private:
  static T normal_cdf(const T& q) { return math::exp(detail::normal_log_cdf(q)); }

  std::pair<T, T> arguments(const block_pair<T>& pair) const {
    const T shift = pair.difference() * r_ * P(0.5);
    return {lambda_ - shift, lambda_ + shift};
  }

  T r_;
  T lambda_;
};

/// Deduces the template arguments of `bivariate_husler_reiss` from those of its constructor.
template <real_scalar T>
bivariate_husler_reiss(T) -> bivariate_husler_reiss<detail::plain_t<T>>;

}  // namespace gevchain
