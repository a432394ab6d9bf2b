// The bivariate logistic extreme value law, exp(-V) with V = (x1^r + x2^r)^alpha and r = 1 / alpha.
#pragma once

#include <gevchain/dependence/family.hpp>

#include <algorithm>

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

  /// This holds the log copula density as `sum() + log(factor())`, so that a series can take one
  /// log of many factors. It also gives the partial derivatives.
  /// @tparam V The scalar type T, or a vector register.
  template <class V>
  class pair_terms {
   public:
    /// Evaluates the family `d` at `pair`, both of which must outlive this object. The terms use
    /// the lower block and its distance to the other, so that nothing cancels when r is large.
    GEVCHAIN_INLINE pair_terms(const bivariate_logistic& d, const block_pair<V>& pair)
        : pair_terms(d, pair, first_stage(d, pair)) {}

    /// @private For the library's own use: the first of the steps that each wait for the last. A
    /// long series takes it in a loop of its own, which keeps the processor busier.
    GEVCHAIN_INLINE static V first_stage(const bivariate_logistic& d, const block_pair<V>& pair) {
      using detail::select;
      const V& gap = pair.difference();
      return math::exp(d.r_ * select(detail::is_negative(gap), gap, V(-gap)));
    }

    /// @private For the library's own use: goes on from the result of `first_stage`.
    GEVCHAIN_INLINE pair_terms(const bivariate_logistic& d, const block_pair<V>& pair,
                               const V& ratio)  // NOLINT(modernize-pass-by-value): V may be a pack
        : d_(d),
          pair_(pair),
          first_is_lower_(detail::is_negative(pair.difference())),
          ratio_(ratio) {
      using detail::expm1_to_one;
      using detail::log1p_to_one;
      using detail::select;
      distance_ = select(first_is_lower_, V(-pair.difference()), pair.difference());
      x_of_lower_ = select(first_is_lower_, pair.x1, pair.x2);
      softplus_ = log1p_to_one(ratio_);
      excess_ = x_of_lower_ * expm1_to_one(V(d.alpha_ * softplus_));
    }

    /// Returns the exponent V, which is minus the log of the joint cdf.
    GEVCHAIN_INLINE V exponent() const { return x_of_lower_ + excess_; }

    /// Returns log(V / x1).
    GEVCHAIN_INLINE V log_exponent_ratio() const {
      using detail::select;
      return select(first_is_lower_, V(P(0)), distance_) + d_.alpha_ * softplus_;
    }

    /// Returns the log cdf of the later block given the earlier.
    GEVCHAIN_INLINE V conditional_log_cdf() const {
      const V d = log_exponent_ratio();
      return exponent() * math::expm1(V(-d)) - d_.r_less_1_ * d;
    }

    /// Returns the log copula density less `log(factor())`.
    GEVCHAIN_INLINE V sum() const {
      using detail::select;
      return select(first_is_lower_, pair_.x2, pair_.x1) - excess_ +
             select(first_is_lower_, pair_.l1, pair_.l2) - d_.r_less_1_ * distance_ +
             (d_.alpha_ - P(2)) * softplus_;
    }

    /// Returns V + r - 1.
    GEVCHAIN_INLINE V factor() const { return exponent() + d_.r_less_1_; }

    /// Returns the derivatives of the log copula density in l1, l2 and alpha.
    GEVCHAIN_INLINE std::array<V, 3> partials() const {
      using detail::select;
      const V v = exponent();
      const V both = P(1) / ((P(1) + ratio_) * factor());  // one division for two reciprocals
      const V inverse_factor = both * (P(1) + ratio_);
      const V lower_weight = both * factor();
      const V upper_weight = lower_weight * ratio_;
      const V pull = v - v * inverse_factor + (d_.r_ + d_.r_less_1_);
      const V tilt = upper_weight * distance_ * d_.r_;
      const T r_squared = d_.r_ * d_.r_;
      return {select(first_is_lower_, lower_weight, upper_weight) * pull - pair_.x1 - d_.r_less_1_,
              select(first_is_lower_, upper_weight, lower_weight) * pull - pair_.x2 - d_.r_less_1_,
              (softplus_ + tilt) * (v * inverse_factor - v) + softplus_ +
                  r_squared * (distance_ - inverse_factor) + (d_.alpha_ - P(2)) * d_.r_ * tilt};
    }

    /// @private For the library's own use: minus the log cdf of the earlier block given the later,
    /// and of the later given the earlier.
    GEVCHAIN_INLINE std::array<V, 2> conditional_exponents() const {
      using detail::select;
      const V of_upper = excess_ + (P(1) - d_.alpha_) * softplus_;
      const V apart = select(first_is_lower_, V(pair_.x1 - pair_.x2), V(pair_.x2 - pair_.x1));
      const V of_lower = of_upper + apart + d_.r_less_1_ * distance_;
      return {select(first_is_lower_, of_lower, of_upper),
              select(first_is_lower_, of_upper, of_lower)};
    }

    /// @private For the library's own use: the derivatives in l1, l2 and alpha of the sum of those
    /// two, each times its weight.
    GEVCHAIN_INLINE std::array<V, 3> conditional_partials(const V& earlier, const V& later) const {
      using detail::select;
      const V of_lower = select(first_is_lower_, earlier, later);
      const V of_upper = select(first_is_lower_, later, earlier);
      const V lower_pull = factor() / (P(1) + ratio_);
      const V upper_pull = lower_pull * ratio_;
      const V x_of_upper = select(first_is_lower_, pair_.x2, pair_.x1);
      const V by_lower = of_upper * (upper_pull - excess_) - of_lower * lower_pull;
      const V by_upper = of_lower * (lower_pull - exponent() + x_of_upper) - of_upper * upper_pull;
      const V shared = (factor() - d_.r_) * softplus_ + upper_pull * distance_ * d_.r_;
      return {select(first_is_lower_, by_lower, by_upper),
              select(first_is_lower_, by_upper, by_lower),
              (of_lower + of_upper) * shared - of_lower * distance_ * (d_.r_ * d_.r_)};
    }

   private:
    const bivariate_logistic& d_;
    const block_pair<V>& pair_;
    decltype(detail::is_negative(std::declval<V>())) first_is_lower_;
    V distance_{};    // |l1 - l2|
    V x_of_lower_{};  // max(x1, x2)
    V ratio_{};       // exp(-r distance)
    V softplus_{};    // log1p(ratio)
    V excess_{};      // V - max(x1, x2)
  };

  /// Returns the log of the joint cdf.
  T joint_log_cdf(const block_pair<T>& pair) const {
    return -pair_terms<T>(*this, pair).exponent();
  }

  /// Returns the log copula density.
  T log_copula_density(const block_pair<T>& pair) const {
    const pair_terms<T> terms(*this, pair);
    return terms.sum() + math::log(terms.factor());
  }

  /// Returns the log cdf of the later block given the earlier, which is -x1 expm1(d) - (r - 1) d
  /// with d = log(V / x1).
  T conditional_log_cdf(const block_pair<T>& pair) const {
    return pair_terms<T>(*this, pair).conditional_log_cdf();
  }

  /// Returns the l2 at which `conditional_log_cdf` is log_p, for finite l1 and log_p < 0.
  T conditional_quantile(const T& l1, const T& log_p) const {
    using detail::primal;
    const T x1 = math::exp(-l1);
    const P q = -primal(log_p);
    if (q < detail::epsilon<T>() * detail::epsilon<T>() * primal(x1 + r_less_1_)) {
      // d is so small that the equation is linear in it, and d itself may underflow.
      return l1 - alpha_ * (math::log(-r_ * log_p) - math::log(x1 + r_less_1_));
    }
    // The equation is convex in d, so Newton's method descends from this upper bound to the root.
    P root = math::softplus(P(math::log(q) + primal(l1)));
    if (primal(r_less_1_) * root > q) root = q / primal(r_less_1_);
    for (int iteration = 0; iteration < 100; ++iteration) {
      const P step = newton_step<P>(root, primal(l1), primal(x1), primal(r_less_1_), -q);
      root -= step;
      if (step * step <= detail::epsilon<T>() * std::min(root, P(1))) break;
    }
    T d(root);
    if constexpr (detail::autodiff<T>) {
      d = T(d + (l1 + log_p + alpha_) * P(0));
      for (int i = 0; i < detail::derivative_steps<T>; ++i) {
        d = T(d - newton_step<T>(d, l1, x1, r_less_1_, log_p));
      }
    }
    return l1 - d - alpha_ * math::log(-math::expm1(-r_ * d));
  }

  /// Draws a random l2 given `l1`, with no root to find. The conditional cdf is the product of two
  /// survival functions of d, so d is the lesser of two variates with closed-form inverses.
  template <std::uniform_random_bit_generator Generator>
  T conditional_draw(const T& l1, Generator& rng) const requires std::floating_point<T> {
    const T first = -detail::log_uniform<T>(rng);
    const T second = -detail::log_uniform<T>(rng);
    const T d = std::min(std::log1p(first * std::exp(l1)), second / r_less_1_);
    return l1 - d - alpha_ * std::log(-std::expm1(-r_ * d));
  }

  /// Returns the spread of a block given the last, relative to the margin's. It is 1 - tau^2, where
  /// tau is Kendall's tau.
  T step_scale() const { return alpha_ * (P(2) - alpha_); }

  /// Returns the log density of Russell and Huang's Beta(1.5, 1) prior, up to a constant.
  static double log_prior(double alpha) { return 0.5 * std::log(alpha); }

 private:
  template <real_scalar U>
  static U newton_step(const U& d, const U& l1, const U& x1, const U& r_less_1, const U& log_p) {
    // The second form cannot overflow where x1 underflows.
    const U excess = detail::primal(d) < 1 ? U(x1 * math::expm1(d)) : U(math::exp(d - l1) - x1);
    return (excess + r_less_1 * d + log_p) / (excess + x1 + r_less_1);
  }

  T alpha_;
  T r_;
  T r_less_1_;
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
