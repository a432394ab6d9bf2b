// The Husler-Reiss density arranged for vector registers, with its derivatives. The kernels in
// chain/detail/vector/ call this. Read dependence/husler_reiss.hpp first: it defines the symbols,
// and has the plain formulas against which these are tested.
#pragma once

#include <gevchain/dependence/detail/ordered_pair.hpp>
#include <gevchain/dependence/husler_reiss.hpp>
#include <gevchain/simd/pack_math.hpp>

#include <algorithm>
#include <array>

namespace gevchain::detail {

/// Returns the Mills ratio P(Q > q) / phi(q), for a standard normal Q and q >= 0. It is a Chebyshev
/// fit in (q - 5) / (q + 5), which maps that half line to [-1, 1).
template <any_pack pack>
GEVCHAIN_INLINE pack fitted_mills_ratio(const pack& q) {
  const pack inverse = 1.0 / (q + 5.0);
  const pack t = (q - 5.0) * inverse;
  return inverse *
         polynomial(t, t * t, 1.9280810471531575, -1.66786659518896, 1.2415470615738775,
                    -0.7859110755465564, 0.4136447157321585, -0.17325473408686237,
                    0.05212550242204108, -0.007503282824110726, -0.001999962068763271,
                    0.0013658591836822514, -0.00014883252059344195, -0.00012473575030704642,
                    4.1812674011026156e-05, 9.975019887056722e-06, -6.940506858753588e-06,
                    -8.364769829555506e-07, 1.0865133209531299e-06, 9.714014063729512e-08,
                    -1.6895078588786814e-07, -1.7716963082651302e-08, 2.3233082810126316e-08,
                    3.314020668482012e-09, -1.9658975117262993e-09, -3.5573872689803867e-10);
}

/// This holds the log copula density as `sum() + log(factor())`. With the blocks in order of size,
/// the arguments of Phi are a, b = 1 / r +- r distance / 2, and
///
///   V = x_lower Phi(a) + x_upper Phi(b)
///   c = exp(x1 + x2 - V) (Phi(a) Phi(b) + r phi(b) / (2 x_lower)).
///
/// The sum is x1 + x2 - V, and the factor is the last bracket. Only b can be negative. Then phi(b)
/// may underflow, so it is divided out of the factor, and its log goes into the sum.
template <any_pack pack>
class husler_reiss_terms {
 public:
  GEVCHAIN_INLINE husler_reiss_terms(const bivariate_husler_reiss<>& d,
                                     const block_pair<pack>& pair)
      : r_(d.value()), lambda_(1 / std::max(r_, husler_reiss_least_r)), blocks_(pair) {
    const pack a = multiply_add(blocks_.distance, r_ / 2, lambda_);
    b_ = multiply_add(blocks_.distance, -r_ / 2, lambda_);
    const pack b_is_negative = b_ < 0.0;
    const pack log_density_b = normal_log_pdf<pack, double>(b_);
    const pack density_b = exp_or_zero(log_density_b);
    const pack mills_b = fitted_mills_ratio(select(b_is_negative, -b_, b_));
    density_a_ = exp_or_zero(normal_log_pdf<pack, double>(a));
    const pack tail_a = density_a_ * fitted_mills_ratio(a);  // Phi(-a)
    const pack tail_b = density_b * mills_b;                 // Phi(-|b|)

    lower_share_ = blocks_.x_lower * tail_a;
    upper_share_ = blocks_.x_upper * select(b_is_negative, 1.0 - tail_b, tail_b);
    sum_ = lower_share_ + upper_share_ + (b_is_negative & log_density_b);
    cdf_a_ = 1.0 - tail_a;
    scaled_cdf_b_ = select(b_is_negative, mills_b, 1.0 - tail_b);
    scaled_density_b_ = select(b_is_negative, 1.0, density_b);
    second_term_ = 0.5 * scaled_density_b_ / blocks_.x_lower;
  }

  /// Returns the exponent V, which is minus the log of the joint cdf.
  GEVCHAIN_INLINE pack exponent() const {
    return (blocks_.x_lower - lower_share_) + (blocks_.x_upper - upper_share_);
  }

  /// Returns the log copula density less `log(factor())`.
  GEVCHAIN_INLINE pack sum() const { return sum_; }

  /// Returns the bracket of the density, divided by phi(b) where b is negative.
  GEVCHAIN_INLINE pack factor() const { return cdf_a_ * scaled_cdf_b_ + r_ * second_term_; }

  /// Returns the derivatives of the log copula density in l1, l2 and r.
  GEVCHAIN_INLINE std::array<pack, 3> partials() const {
    const pack inverse_factor = 1.0 / factor();
    // These are the derivatives of the bracket's log in a, in b, and through both in the distance.
    const pack d_a = density_a_ * scaled_cdf_b_ * inverse_factor;
    const pack d_b = (cdf_a_ * scaled_density_b_ - b_ * r_ * second_term_) * inverse_factor;
    const pack d_distance = r_ / 2 * (d_a - d_b);

    const pack d_l_lower = r_ * second_term_ * inverse_factor - lower_share_ - d_distance;
    const pack d_l_upper = d_distance - upper_share_;
    pack d_r = (2.0 * blocks_.x_lower * density_a_ - d_a - d_b) * (lambda_ * lambda_) +
               0.5 * blocks_.distance * (d_a - d_b) + second_term_ * inverse_factor;
    return {blocks_.of_earlier(d_l_lower, d_l_upper), blocks_.of_later(d_l_lower, d_l_upper), d_r};
  }

 private:
  double r_;
  double lambda_;  // 1 / r, capped
  ordered_pair<pack> blocks_;
  pack b_;
  pack lower_share_;  // x_lower Phi(-a), the lower block's share of x1 + x2 - V
  pack upper_share_;  // x_upper Phi(-b), the upper block's
  pack sum_;
  pack density_a_;  // phi(a)
  pack cdf_a_;      // Phi(a)
  // These three are divided by phi(b) where b is negative.
  pack scaled_cdf_b_;      // Phi(b)
  pack scaled_density_b_;  // phi(b)
  pack second_term_;       // phi(b) / (2 x_lower), which the bracket has r times
};

}  // namespace gevchain::detail
