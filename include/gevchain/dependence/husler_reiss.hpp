// The bivariate extreme value law of Husler and Reiss (1989). It is not in Russell and Huang's
// paper, where it would take the place of the logistic law (12).
//
// On unit Frechet margins, write l = log z and x = 1 / z. With Phi and phi for the standard normal
// cdf and density, the joint cdf is exp(-V), and the copula density is c, where
//
//   a = 1 / r - r (l1 - l2) / 2
//   b = 1 / r + r (l1 - l2) / 2
//   V = x1 Phi(a) + x2 Phi(b)
//   c = exp(x1 + x2 - V) (Phi(a) Phi(b) + r phi(a) / (2 x2))
//   F(z2 | z1) = Phi(a) exp(x1 - V).
//
// Near independence V cancels against x1 + x2, and far from the diagonal one of the Phi underflows.
// So the code works from A = log Phi(a) and B = log Phi(b), in a form in which nothing cancels:
//
//   log c = A + B + softplus(log(r phi(a) / (2 x2)) - A - B) - x1 expm1(A) - x2 expm1(B),
//
// where softplus(u) = log(1 + exp(u)). detail/husler_reiss_terms.hpp has the form for vector
// registers.
#pragma once

#include <gevchain/dependence/detail/zero_like.hpp>
#include <gevchain/dependence/inversion.hpp>
#include <gevchain/detail/normal.hpp>

namespace gevchain {
namespace detail {

/// Below this r, the Husler-Reiss formulas stop 1 / r from growing, so that it is finite at
/// independence. That is safe: the dependence and its derivatives vanish long before.
inline constexpr double husler_reiss_least_r = 1e-9;

}  // namespace detail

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
      : r_(r), lambda_(capped_reciprocal(r)) {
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
    const T log_cdf_a = detail::normal_log_cdf(a);
    const T log_cdf_b = detail::normal_log_cdf(b);
    // This is the log of r phi(a) / (2 x2).
    const T log_second_term = detail::normal_log_pdf(a) + pair.l2 - math::log(P(2) * lambda_);
    return log_cdf_a + log_cdf_b + math::softplus(log_second_term - log_cdf_a - log_cdf_b) -
           pair.x1 * math::expm1(log_cdf_a) - pair.x2 * math::expm1(log_cdf_b);
  }

  /// Returns the log cdf of the later block given the earlier, log Phi(a) - (V - x1).
  T conditional_log_cdf(const block_pair<T>& pair) const {
    const auto [a, b] = arguments(pair);
    return detail::normal_log_cdf(a) - v_less_x1(pair, a, b);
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
  /// Returns 1 / r, but no more than it is at `husler_reiss_least_r`.
  static T capped_reciprocal(const T& r) {
    constexpr double cap = 1e9;
    if (detail::primal(r) > detail::husler_reiss_least_r) return P(1) / r;
    return detail::zero_like(r) + P(cap);
  }

  /// Returns Phi(q).
  static T normal_cdf(const T& q) { return math::exp(detail::normal_log_cdf(q)); }

  /// Returns a and b, the arguments of Phi.
  std::pair<T, T> arguments(const block_pair<T>& pair) const {
    const T shift = pair.difference() * r_ * P(0.5);
    return {lambda_ - shift, lambda_ + shift};
  }

  /// Returns V - x1, which is x2 Phi(b) - x1 Phi(-a).
  static T v_less_x1(const block_pair<T>& pair, const T& a, const T& b) {
    if (detail::primal(b) < -detail::normal_tail<T>) {
      // x1 phi(a) = x2 phi(b), so in the upper tail the two terms share that factor. It is taken
      // out, because their difference would magnify its rounding.
      const T shared_factor = math::exp(detail::normal_log_pdf(a) - pair.l1);
      return shared_factor * (detail::mills_ratio(T(-b)) - detail::mills_ratio(a));
    }
    return pair.x2 * normal_cdf(b) - pair.x1 * normal_cdf(T(-a));
  }

  T r_;
  T lambda_;  // 1 / r, capped
};

/// Deduces the template arguments of `bivariate_husler_reiss` from those of its constructor.
template <real_scalar T>
bivariate_husler_reiss(T) -> bivariate_husler_reiss<detail::plain_t<T>>;

}  // namespace gevchain
