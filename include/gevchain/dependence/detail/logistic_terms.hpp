// The logistic family's formulas arranged for vector registers, with their derivatives. The kernels
// in chain/detail/vector/ call this, and `bivariate_logistic::pair_terms` shows users a part of it.
// Read dependence/logistic.hpp first: it defines the symbols, and has the plain formulas against
// which these are tested.
#pragma once

#include <gevchain/dependence/detail/ordered_pair.hpp>

#include <array>

namespace gevchain::detail {

/// This holds what the formulas of one pair share. Family is a `bivariate_logistic`, and V is its
/// scalar type or a pack. A name such as `d_alpha` means a derivative in alpha.
template <class Family, class V>
class logistic_terms {
  using T = typename Family::value_type;
  using P = primal_t<T>;

 public:
  /// Evaluates the family `d` at `pair`, both of which must outlive this object.
  GEVCHAIN_INLINE logistic_terms(const Family& d, const block_pair<V>& pair)
      : logistic_terms(d, pair, power_ratio(d, pair)) {}

  /// Does the same, from a `power_ratio` that the caller has computed already.
  GEVCHAIN_INLINE logistic_terms(
      const Family& d, const block_pair<V>& pair,
      const V& ratio)  // NOLINT(modernize-pass-by-value): V may be a pack
      : family_(d),
        pair_(pair),
        blocks_(pair),
        ratio_(ratio),
        softplus_(log1p_to_one(ratio_)),
        excess_(blocks_.x_lower * expm1_to_one(V(d.alpha_ * softplus_))) {}

  /// Returns (x_upper / x_lower)^r, which is exp(-r distance). It is the first of three elementary
  /// functions that each wait for the one before. A long series computes it in a loop of its own,
  /// which keeps the processor busier.
  GEVCHAIN_INLINE static V power_ratio(const Family& d, const block_pair<V>& pair) {
    const V& difference = pair.difference();
    const V minus_distance = select(detail::is_negative(difference), difference, V(-difference));
    return math::exp(d.r_ * minus_distance);
  }

  /// Returns the exponent V, which is minus the log of the joint cdf.
  GEVCHAIN_INLINE V exponent() const { return blocks_.x_lower + excess_; }

  /// Returns d = log(V / x1).
  GEVCHAIN_INLINE V log_exponent_ratio() const {
    return blocks_.of_earlier(V(P(0)), blocks_.distance) + family_.alpha_ * softplus_;
  }

  /// Returns the log cdf of the later block given the earlier.
  GEVCHAIN_INLINE V conditional_log_cdf() const {
    const V d = log_exponent_ratio();
    return exponent() * math::expm1(V(-d)) - family_.r_less_1_ * d;
  }

  /// Returns the log copula density less `log(factor())`.
  GEVCHAIN_INLINE V sum() const {
    return blocks_.x_upper - excess_ + blocks_.l_lower - family_.r_less_1_ * blocks_.distance +
           (family_.alpha_ - P(2)) * softplus_;
  }

  /// Returns V + r - 1.
  GEVCHAIN_INLINE V factor() const { return exponent() + family_.r_less_1_; }

  /// Returns the derivatives of the log copula density in l1, l2 and alpha.
  GEVCHAIN_INLINE std::array<V, 3> partials() const {
    const T& alpha = family_.alpha_;
    const T& r = family_.r_;
    const T& r_less_1 = family_.r_less_1_;
    const V v = exponent();
    // One division gives the reciprocals of both 1 + ratio and the factor.
    const V inverse_product = P(1) / ((P(1) + ratio_) * factor());
    const V inverse_factor = inverse_product * (P(1) + ratio_);
    // A block's weight is its share of x1^r + x2^r, and also minus the derivative of log V in its
    // l.
    const V lower_weight = inverse_product * factor();
    const V upper_weight = lower_weight * ratio_;
    const V minus_d_log_v = v - v * inverse_factor + (r + r_less_1);
    // The results are not const, because GCC would then copy them into the array through memory.
    V d_l1 = blocks_.of_earlier(lower_weight, upper_weight) * minus_d_log_v - pair_.x1 - r_less_1;
    V d_l2 = blocks_.of_later(lower_weight, upper_weight) * minus_d_log_v - pair_.x2 - r_less_1;
    // This is alpha times the derivative of the softplus in alpha.
    const V softplus_slope = upper_weight * blocks_.distance * r;
    const T r_squared = r * r;
    V d_alpha = (softplus_ + softplus_slope) * (v * inverse_factor - v) + softplus_ +
                r_squared * (blocks_.distance - inverse_factor) +
                (alpha - P(2)) * r * softplus_slope;
    return {d_l1, d_l2, d_alpha};
  }

  /// Returns minus the log cdf of the earlier block given the later, and of the later given the
  /// earlier. These are the x of the blocks that the second copula joins at order 2.
  GEVCHAIN_INLINE std::array<V, 2> conditional_exponents() const {
    const V upper_given_lower = excess_ + (P(1) - family_.alpha_) * softplus_;
    const V x_difference = blocks_.of_lower(V(pair_.x1 - pair_.x2), V(pair_.x2 - pair_.x1));
    const V lower_given_upper =
        upper_given_lower + x_difference + family_.r_less_1_ * blocks_.distance;
    return {blocks_.of_earlier(lower_given_upper, upper_given_lower),
            blocks_.of_later(lower_given_upper, upper_given_lower)};
  }

  /// Returns the derivatives in l1, l2 and alpha of a weighted sum of the two
  /// `conditional_exponents`. The chain rule needs just that sum.
  GEVCHAIN_INLINE std::array<V, 3> conditional_partials(const V& earlier_weight,
                                                        const V& later_weight) const {
    const T& r = family_.r_;
    const V lower_weight = blocks_.of_lower(earlier_weight, later_weight);
    const V upper_weight = blocks_.of_upper(earlier_weight, later_weight);
    // These divide the factor between the blocks, in proportion to their x^r.
    const V lower_share = factor() / (P(1) + ratio_);
    const V upper_share = lower_share * ratio_;
    const V d_l_lower = upper_weight * (upper_share - excess_) - lower_weight * lower_share;
    const V d_l_upper =
        lower_weight * (lower_share - exponent() + blocks_.x_upper) - upper_weight * upper_share;
    // Both exponents have this derivative in alpha, and the lower block's has one more term.
    const V common = (factor() - r) * softplus_ + upper_share * blocks_.distance * r;
    V d_alpha = (lower_weight + upper_weight) * common - lower_weight * blocks_.distance * (r * r);
    return {blocks_.of_earlier(d_l_lower, d_l_upper), blocks_.of_later(d_l_lower, d_l_upper),
            d_alpha};
  }

 private:
  const Family& family_;
  const block_pair<V>& pair_;  // the blocks in order of time
  ordered_pair<V> blocks_;     // the blocks in order of size
  V ratio_;                    // exp(-r distance)
  V softplus_;                 // log1p(ratio)
  V excess_;                   // V - x_lower
};

}  // namespace gevchain::detail
