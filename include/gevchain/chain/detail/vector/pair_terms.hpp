// A family's log copula density on vector registers, as `sum() + log(factor())`, with its
// `partials()` in l1, l2 and the parameter.
#pragma once

#include <gevchain/dependence/husler_reiss.hpp>
#include <gevchain/simd/pack_math.hpp>

namespace gevchain::detail {

template <class D, class pack>
struct pair_terms_of {};

/// A family may bring its own.
template <class D, class pack>
requires requires { typename D::template pair_terms<pack>; }
struct pair_terms_of<D, pack> {
  using type = typename D::template pair_terms<pack>;
};

/// P(Q > q) over the density at q, for a standard normal Q and q >= 0, by a Chebyshev fit.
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

/// The Husler-Reiss density, in terms of the lower block and the distance to the other. Of the two
/// arguments of Phi, only the lesser can be negative. Its density may then underflow, so that is
/// divided out of the factor, and its log goes into the sum.
template <any_pack pack>
class husler_reiss_terms {
 public:
  GEVCHAIN_INLINE husler_reiss_terms(const bivariate_husler_reiss<>& d,
                                     const block_pair<pack>& pair)
      : r_(d.value()), lambda_(1 / std::max(r_, 1e-9)), first_is_lower_(pair.difference() < 0.0) {
    distance_ = select(first_is_lower_, -pair.difference(), pair.difference());
    x_lower_ = select(first_is_lower_, pair.x1, pair.x2);
    const pack greater = multiply_add(distance_, r_ / 2, lambda_);
    lesser_ = multiply_add(distance_, -r_ / 2, lambda_);
    const pack is_negative = lesser_ < 0.0;
    const pack log_density = normal_log_pdf<pack, double>(lesser_);
    const pack density = exp_or_zero(log_density);
    const pack mills = fitted_mills_ratio(select(is_negative, -lesser_, lesser_));
    density_of_greater_ = exp_or_zero(normal_log_pdf<pack, double>(greater));
    const pack tail_of_greater = density_of_greater_ * fitted_mills_ratio(greater);
    const pack tail = density * mills;

    of_lower_ = x_lower_ * tail_of_greater;
    x_upper_ = select(first_is_lower_, pair.x2, pair.x1);
    of_upper_ = x_upper_ * select(is_negative, 1.0 - tail, tail);
    sum_ = of_lower_ + of_upper_ + (is_negative & log_density);
    cdf_of_greater_ = 1.0 - tail_of_greater;
    cdf_of_lesser_ = select(is_negative, mills, 1.0 - tail);
    density_of_lesser_ = select(is_negative, 1.0, density);
    together_ = 0.5 * density_of_lesser_ / x_lower_;
  }

  GEVCHAIN_INLINE pack exponent() const { return (x_lower_ - of_lower_) + (x_upper_ - of_upper_); }
  GEVCHAIN_INLINE pack sum() const { return sum_; }
  GEVCHAIN_INLINE pack factor() const { return cdf_of_greater_ * cdf_of_lesser_ + r_ * together_; }

  GEVCHAIN_INLINE std::array<pack, 3> partials() const {
    const pack inverse = 1.0 / factor();
    const pack by_greater = density_of_greater_ * cdf_of_lesser_ * inverse;
    const pack by_lesser =
        (cdf_of_greater_ * density_of_lesser_ - lesser_ * r_ * together_) * inverse;
    const pack by_distance = r_ / 2 * (by_greater - by_lesser);
    const pack by_lower = r_ * together_ * inverse - of_lower_ - by_distance;
    const pack by_upper = by_distance - of_upper_;
    return {select(first_is_lower_, by_lower, by_upper),
            select(first_is_lower_, by_upper, by_lower),
            (2.0 * x_lower_ * density_of_greater_ - by_greater - by_lesser) * (lambda_ * lambda_) +
                0.5 * distance_ * (by_greater - by_lesser) + together_ * inverse};
  }

 private:
  double r_;
  double lambda_;
  pack first_is_lower_;
  pack distance_;
  pack x_lower_;
  pack x_upper_;
  pack lesser_;
  pack of_lower_;  // the two blocks' shares of x1 + x2 - V
  pack of_upper_;
  pack sum_;
  pack density_of_greater_;
  pack cdf_of_greater_;
  // These three are divided by the density at the lesser argument, where that is negative.
  pack cdf_of_lesser_;
  pack density_of_lesser_;
  pack together_;  // the second term of the factor, over r
};

template <class pack>
struct pair_terms_of<bivariate_husler_reiss<>, pack> {
  using type = husler_reiss_terms<pack>;
};

template <class D, class pack>
using pair_terms_t = typename pair_terms_of<D, pack>::type;

template <class D>
concept vectorized_family = requires {
  typename pair_terms_t<D, instructions::pack_of<1, 4>>;
};

}  // namespace gevchain::detail
