// The bivariate logistic extreme value law (Tawn, 1988), which joins consecutive blocks in Russell
// and Huang's chain. The equation numbers are those of their paper.
//
// On unit Frechet margins, the joint cdf and the joint density of two blocks are
//
//   F(z1, z2) = exp(-(z1^(-1/alpha) + z2^(-1/alpha))^alpha),                                (12)
//
//   f(z1, z2) = F(z1, z2) (z1 z2)^(-1/alpha - 1) (z1^(-1/alpha) + z2^(-1/alpha))^(alpha - 2)
//               * (1/alpha - 1 + (z1^(-1/alpha) + z2^(-1/alpha))^alpha).                    (13)
//
// The paper prints the exponent of z1 z2 as -1/alpha. That is an erratum: the mixed derivative of
// (12) has -1/alpha - 1.
//
// The library works with l = log z and x = 1 / z. Write r = 1 / alpha, and call
// V = (x1^r + x2^r)^alpha the exponent. Then F = exp(-V). The copula density c is (13) divided by
// the densities of the two margins, so
//
//   log c = x1 + x2 - V - (r - 1) (l1 + l2) + (1 - 2r) log V + log(V + r - 1).
//
// When alpha is small, x^r overflows and the terms in r cancel. So the code takes the lower block,
// which has the greater x, out of the power. That leaves a form in which nothing cancels:
//
//   distance = |l1 - l2|
//   softplus = log1p(exp(-r distance))
//   excess   = x_lower expm1(alpha softplus)
//   V        = x_lower + excess
//   log c    = x_upper - excess + l_lower - (r - 1) distance + (alpha - 2) softplus
//              + log(V + r - 1).
//
// The paper leaves the cdf of the later block given the earlier as an integral, (16). It has a
// closed form in d = log(V / x1), which is max(l1 - l2, 0) + alpha softplus:
//
//   log F(z2 | z1) = -x1 expm1(d) - (r - 1) d = V expm1(-d) - (r - 1) d.
//
// The conditional quantile (17) solves this for d, and then l2 = l1 - d - alpha log(-expm1(-r d)).
#pragma once

#include <gevchain/dependence/detail/logistic_terms.hpp>
#include <gevchain/dependence/detail/ordered_pair.hpp>
#include <gevchain/dependence/detail/zero_like.hpp>
#include <gevchain/dependence/family.hpp>

#include <algorithm>
#include <array>

namespace gevchain {

/// Logistic dependence: alpha = 1 is independence, and alpha near 0 is complete dependence.
template <real_scalar T = double>
class bivariate_logistic {
  using P = detail::primal_t<T>;

 public:
  /// The scalar type of the results.
  using value_type = T;
  /// The name of the family in print.
  static constexpr const char* label = "logistic";
  /// alpha lies in (0, 1].
  static constexpr parameter_range parameter{"alpha", 0, 1, 1};

  /// Makes the family with the parameter `alpha`.
  /// @throws std::domain_error if `alpha` is not in (0, 1].
  explicit bivariate_logistic(const std::type_identity_t<T>& alpha)
      : alpha_(alpha), r_(P(1) / alpha), r_less_1_((P(1) - alpha) / alpha) {
    parameter.check("bivariate_logistic", alpha);
  }

  /// Returns the dependence parameter.
  const T& alpha() const { return alpha_; }
  /// Returns alpha, under the name that every family shares.
  const T& value() const { return alpha_; }

  /// Returns the tail dependence, 2 - 2^alpha.
  T chi() const { return P(-2) * math::expm1((alpha_ - P(1)) * math::log(P(2))); }

  /// Returns the log of the joint cdf, which is -V.
  T joint_log_cdf(const block_pair<T>& pair) const {
    const detail::ordered_pair<T> blocks(pair);
    return -exponent_of(blocks).v;
  }

  /// Returns the log copula density.
  T log_copula_density(const block_pair<T>& pair) const {
    const detail::ordered_pair<T> blocks(pair);
    const auto [softplus, excess, v] = exponent_of(blocks);
    const T sum = blocks.x_upper - excess + blocks.l_lower - r_less_1_ * blocks.distance +
                  (alpha_ - P(2)) * softplus;
    return sum + math::log(T(v + r_less_1_));
  }

  /// Returns the log cdf of the later block given the earlier, which is V expm1(-d) - (r - 1) d
  /// with d = log(V / x1).
  T conditional_log_cdf(const block_pair<T>& pair) const {
    const detail::ordered_pair<T> blocks(pair);
    const auto [softplus, excess, v] = exponent_of(blocks);
    const T fall = blocks.earlier_is_lower ? T(P(0)) : blocks.distance;  // max(l1 - l2, 0)
    const T d = fall + alpha_ * softplus;
    return v * math::expm1(T(-d)) - r_less_1_ * d;
  }

  /// Returns the l2 at which `conditional_log_cdf` is log_p, for finite l1 and log_p < 0.
  T conditional_quantile(const T& l1, const T& log_p) const {
    using detail::primal;
    const T x1 = math::exp(-l1);
    const P epsilon = detail::epsilon<T>();
    if (-primal(log_p) < epsilon * epsilon * primal(x1 + r_less_1_)) {
      // d is so small that the equation is linear in it, and d itself may underflow.
      return l1 - alpha_ * (math::log(-r_ * log_p) - math::log(x1 + r_less_1_));
    }
    T d(solve_for_d(primal(l1), primal(x1), primal(r_less_1_), primal(log_p)));
    if constexpr (detail::autodiff<T>) {
      // Further steps in T leave the root where it is, and give it its derivatives.
      d = T(d + detail::zero_like(l1 + log_p + alpha_));
      for (int i = 0; i < detail::derivative_steps<T>; ++i) {
        d = T(d - newton_step<T>(d, l1, x1, r_less_1_, log_p));
      }
    }
    return later_block(l1, d);
  }

  /// Draws a random l2 given `l1`, with no root to find. The conditional cdf is the product of two
  /// survival functions of d, so d is the lesser of two variates with closed-form inverses.
  template <std::uniform_random_bit_generator Generator>
  T conditional_draw(const T& l1, Generator& rng) const requires std::floating_point<T> {
    const T first = -detail::log_uniform<T>(rng);
    const T second = -detail::log_uniform<T>(rng);
    const T d = std::min(std::log1p(first * std::exp(l1)), second / r_less_1_);
    return later_block(l1, d);
  }

  /// Returns the spread of a block given the last, relative to the margin's. It is 1 - tau^2, where
  /// tau is Kendall's tau.
  T step_scale() const { return alpha_ * (P(2) - alpha_); }

  /// Returns the log density of Russell and Huang's Beta(1.5, 1) prior, up to a constant.
  static double log_prior(double alpha) { return 0.5 * std::log(alpha); }

  /// This holds the log copula density as `sum() + log(factor())`, so that a series can take one
  /// log of many factors. It also gives the partial derivatives. A family that has such a class
  /// runs on vector registers, for which it needs the constructor, `sum`, `factor` and `partials`.
  /// @tparam V The scalar type T, or a vector register.
  template <class V>
  class pair_terms {
   public:
    /// Evaluates the family `d` at `pair`, both of which must outlive this object.
    GEVCHAIN_INLINE pair_terms(const bivariate_logistic& d, const block_pair<V>& pair)
        : terms_(d, pair) {}

    /// Returns the exponent V, which is minus the log of the joint cdf.
    GEVCHAIN_INLINE V exponent() const { return terms_.exponent(); }
    /// Returns log(V / x1).
    GEVCHAIN_INLINE V log_exponent_ratio() const { return terms_.log_exponent_ratio(); }
    /// Returns the log cdf of the later block given the earlier.
    GEVCHAIN_INLINE V conditional_log_cdf() const { return terms_.conditional_log_cdf(); }
    /// Returns the log copula density less `log(factor())`.
    GEVCHAIN_INLINE V sum() const { return terms_.sum(); }
    /// Returns V + r - 1.
    GEVCHAIN_INLINE V factor() const { return terms_.factor(); }
    /// Returns the derivatives of the log copula density in l1, l2 and alpha.
    GEVCHAIN_INLINE std::array<V, 3> partials() const { return terms_.partials(); }

   private:
    detail::logistic_terms<bivariate_logistic, V> terms_;
  };

 private:
  template <class Family, class V>
  friend class detail::logistic_terms;

  /// The exponent V, and the two steps that lead to it, as the top of this file defines them.
  struct exponent_steps {
    T softplus;
    T excess;
    T v;
  };

  /// Computes V = (x1^r + x2^r)^alpha without taking either power of r.
  exponent_steps exponent_of(const detail::ordered_pair<T>& blocks) const {
    const T softplus = math::log1p(math::exp(r_ * T(-blocks.distance)));
    const T excess = blocks.x_lower * math::expm1(T(alpha_ * softplus));
    return {softplus, excess, T(blocks.x_lower + excess)};
  }

  /// Returns the l2 at which log(V / x1) is d.
  T later_block(const T& l1, const T& d) const {
    return l1 - d - alpha_ * math::log(-math::expm1(-r_ * d));
  }

  /// Solves x1 expm1(d) + (r - 1) d = -log p for d, without derivatives. The left side is
  /// increasing and convex, so Newton's method descends to the root from any upper bound. Either
  /// term alone gives one, and the search starts from the lesser.
  static P solve_for_d(const P& l1, const P& x1, const P& r_less_1, const P& log_p) {
    constexpr int most_iterations = 100;
    const P target = -log_p;
    P d = math::softplus(P(math::log(target) + l1));
    if (r_less_1 * d > target) d = target / r_less_1;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      const P step = newton_step<P>(d, l1, x1, r_less_1, log_p);
      d -= step;
      if (step * step <= detail::epsilon<T>() * std::min(d, P(1))) break;
    }
    return d;
  }

  /// Returns what Newton's method subtracts from d, for the equation of `solve_for_d`.
  template <real_scalar U>
  static U newton_step(const U& d, const U& l1, const U& x1, const U& r_less_1, const U& log_p) {
    // Both forms are V - x1. The second cannot overflow where x1 underflows.
    const U v_less_x1 = detail::primal(d) < 1 ? U(x1 * math::expm1(d)) : U(math::exp(d - l1) - x1);
    return (v_less_x1 + r_less_1 * d + log_p) / (v_less_x1 + x1 + r_less_1);
  }

  T alpha_;
  T r_;         // 1 / alpha
  T r_less_1_;  // r - 1, computed as (1 - alpha) / alpha so that it keeps its digits near alpha = 1
};

/// Deduces the template arguments of `bivariate_logistic` from those of its constructor.
template <real_scalar T>
bivariate_logistic(T) -> bivariate_logistic<detail::plain_t<T>>;

/// Converts the logistic family's parameter to its tail dependence.
/// @param alpha The parameter.
/// @return chi, which is 2 - 2^alpha.
/// @throws std::domain_error if `alpha` is not in (0, 1].
template <real_scalar T>
detail::plain_t<T> chi_from_alpha(const T& alpha) {
  bivariate_logistic<>::parameter.check("chi_from_alpha", alpha);
  return bivariate_logistic<detail::plain_t<T>>(alpha).chi();
}

/// Converts a tail dependence to the logistic family's parameter.
/// @param chi The tail dependence.
/// @return alpha, which is log2(2 - chi).
/// @throws std::domain_error if `chi` is not in [0, 1).
template <real_scalar T>
detail::plain_t<T> alpha_from_chi(const T& chi) {
  using P = detail::primal_t<T>;
  detail::check(detail::primal(chi) >= 0 && detail::primal(chi) < 1, "alpha_from_chi", "chi", chi,
                "in [0, 1)");
  return math::log1p(P(1) - chi) / math::log1p(P(1));
}

}  // namespace gevchain
