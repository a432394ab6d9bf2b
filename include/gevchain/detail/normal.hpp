// The standard normal law on the log scale, for every scalar type. The Gaussian and Husler-Reiss
// families call it, as does whatever else needs a normal quantile. Boost.Math's would underflow in
// the tails that extremes reach, does not take Eigen's autodiff type, and is slow to compile.
//
// Q is a standard normal variable, with the cdf Phi and the density phi, and q is a value of it.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/math.hpp>

#include <array>
#include <numbers>

namespace gevchain::detail {

/// Returns log(sqrt(2 pi)), to all the digits of P.
template <class P>
GEVCHAIN_INLINE P log_root_two_pi() {
  if constexpr (std::floating_point<P>) {
    return static_cast<P>(0.918938533204672741780329736405617640L);
  } else {
    using std::acos;
    return math::log(P(2 * acos(P(-1)))) / 2;
  }
}

/// Returns log phi(q). For a pack of vector registers, give `double` as P.
template <class T, class P = primal_t<T>>
GEVCHAIN_INLINE T normal_log_pdf(const T& q) {
  return q * q * P(-0.5) - log_root_two_pi<P>();
}

/// The tail starts at this q, beyond which `mills_ratio` has converged to the digits of T.
template <real_scalar T>
constexpr int normal_tail = std::numeric_limits<primal_t<T>>::digits / 6;

/// Returns the Mills ratio P(Q > q) / phi(q) for q > normal_tail, by Laplace's continued fraction
/// 1 / (q + 1 / (q + 2 / (q + ...))), which is summed from its innermost term.
template <real_scalar T>
T mills_ratio(const T& q) {
  using P = primal_t<T>;
  constexpr int depth = 16 + normal_tail<T>;
  T denominator = q;
  for (int k = depth; k > 0; --k) denominator = T(q + P(k) / denominator);
  return P(1) / denominator;
}

/// Returns (Phi(q) - Phi(at)) / phi(at), where `at` is q without its derivatives. Its value is 0,
/// and it serves to carry the derivatives of Phi, since an autodiff type need not have erfc. It is
/// Taylor's series about `at`, whose coefficients are the Hermite polynomials He_k(at).
template <autodiff T>
T normal_cdf_increment(const T& q) {
  using P = primal_t<T>;
  const P at = primal(q);
  const T delta = q - at;
  T power = delta;  // (-1)^k delta^(k + 1) / (k + 1)!
  T sum = delta;
  P previous_hermite = 0;
  P hermite = 1;
  for (int k = 1; k < derivative_order<T>(); ++k) {
    const P next_hermite = at * hermite - (k - 1) * previous_hermite;
    previous_hermite = hermite;
    hermite = next_hermite;
    power = T(power * delta / P(-k - 1));
    sum = T(sum + power * hermite);
  }
  return sum;
}

/// Returns log Phi(q), which keeps its relative precision in both tails.
template <real_scalar T>
T normal_log_cdf(const T& q) {
  using P = primal_t<T>;
  if (primal(q) < -normal_tail<T>) return normal_log_pdf(q) + math::log(mills_ratio(T(-q)));
  if constexpr (autodiff<T>) {
    const P at = primal(q);
    const P log_cdf = normal_log_cdf(at);
    const P density_over_cdf = math::exp(P(normal_log_pdf(at) - log_cdf));
    return math::log(P(1) + normal_cdf_increment(q) * density_over_cdf) + log_cdf;
  } else {
    using std::erfc;
    const T lesser_tail = erfc(T(math::abs(q) / math::sqrt(T(2)))) / 2;
    return q < 0 ? math::log(lesser_tail) : math::log1p(T(-lesser_tail));
  }
}

/// The greatest t that `fitted_normal_quantile` serves, at which p is 1e-22.
inline constexpr double fitted_normal_reach = 10.2;

/// Returns the p quantile for p <= 1/2, from t = sqrt(-2 log p) and `inverse_root` = 1 / sqrt(t).
/// It has all the digits of a double. V is double or a pack.
template <class V>
GEVCHAIN_INLINE V fitted_normal_quantile(const V& t, const V& inverse_root) {
  // This is a Chebyshev fit to t + q, with the highest power first. Its variable w runs from -1 to
  // 1 as 1 / sqrt(t) runs from 5/16 to 15/16.
  constexpr std::array c{-1.3286671155380965e-09, 2.6735220885525598e-09, 5.355359102289796e-09,
                         -1.8303237847834483e-08, 2.665826816213512e-09,  6.568079861698064e-08,
                         -1.5764170801988225e-07, 1.2670149563329288e-07, 3.184287290649731e-07,
                         -1.131336849380097e-06,  5.69630283146872e-07,   5.707979675605507e-06,
                         -2.0436572795741867e-05, 3.240175874520827e-05,  -2.4610068707008348e-05,
                         0.00013091366944513875,  -0.001160774471782213,  0.005044658333795345,
                         -0.00987702286066238,    -0.029568000555914246,  0.44951691388617343,
                         0.7825712267620121};
  const V w = 3.2 * inverse_root - 2.0;
  // Horner's rule takes the odd and the even powers apart, so that neither waits for the other.
  V odd = 0.0;
  V even = 0.0;
  for (std::size_t k = 0; k < c.size(); k += 2) {
    odd = odd * (w * w) + c[k];
    even = even * (w * w) + c[k + 1];
  }
  return odd * w + even - t;
}

/// Returns the q <= 0 with this log cdf. Beyond the reach of the fit it takes the tail's asymptotic
/// form, which is only a start for Newton's method.
inline double rough_normal_quantile(double log_p) {
  const double t = std::sqrt(2.0) * std::sqrt(-log_p);
  if (t > fitted_normal_reach) return (std::log(t) + log_root_two_pi<double>()) / t - t;
  return fitted_normal_quantile(t, 1 / std::sqrt(t));
}

/// Returns q after one step of Newton's method on log Phi(q) = log_p.
template <real_scalar T>
T refined_normal_quantile(const T& q, const T& log_p) {
  const T log_cdf = normal_log_cdf(q);
  // The inverse slope is Phi / phi. Far out, their logs are huge and the difference would be noise.
  const T inverse_slope =
      primal(q) < -normal_tail<T> ? mills_ratio(T(-q)) : math::exp(log_cdf - normal_log_pdf(q));
  return q - (log_cdf - log_p) * inverse_slope;
}

/// Returns the q with this log cdf, for p <= 1/2.
template <real_scalar T>
T lower_normal_quantile(const T& log_p) {
  using P = primal_t<T>;
  if constexpr (autodiff<T>) {
    // The product with 0 gives q as many derivatives as log_p has, and the steps give them values.
    T q = log_p * P(0) + lower_normal_quantile(primal(log_p));
    for (int i = 0; i < derivative_steps<T>; ++i) q = refined_normal_quantile(q, log_p);
    return q;
  } else {
    constexpr bool fit_has_enough_digits =
        std::numeric_limits<T>::digits <= std::numeric_limits<double>::digits;
    constexpr double lowest_fitted_quantile = -9.8;  // just within `fitted_normal_reach`
    constexpr int most_iterations = 20;
    T q = static_cast<T>(rough_normal_quantile(static_cast<double>(log_p)));
    if (fit_has_enough_digits && q > lowest_fitted_quantile) return q;
    for (int i = 0; i < most_iterations; ++i) {
      const T before = q;
      q = refined_normal_quantile(before, log_p);
      if ((q - before) * (q - before) <= epsilon<T>() * (1 + q * q)) break;
    }
    return q;
  }
}

/// Returns the p quantile.
inline double normal_quantile(double p) {
  return p < 0.5 ? lower_normal_quantile(std::log(p)) : -lower_normal_quantile(std::log1p(-p));
}

/// Returns the normal score Phi^-1(exp(-x)) of the Gumbel-scale value l, with x = exp(-l). It works
/// from the lesser tail, because the greater rounds to 1.
template <real_scalar T>
T gumbel_to_normal(const T& l, const T& x) {
  const bool is_below_median = primal(x) > std::numbers::ln2;
  if (is_below_median) return lower_normal_quantile(T(-x));
  // For tiny x the upper tail 1 - exp(-x) is x itself, whose log is -l even if x has underflowed.
  const T log_upper_tail = primal(x) < epsilon<T>() ? T(-l) : math::log(-math::expm1(-x));
  return -lower_normal_quantile(log_upper_tail);
}

/// Returns the Gumbel-scale value -log(-log Phi(q)), which inverts `gumbel_to_normal`.
template <real_scalar T>
T normal_to_gumbel(const T& q) {
  // Far up, -log Phi(q) equals Phi(-q), which may underflow where its log does not.
  if (primal(q) > normal_tail<T> + 3) return -normal_log_cdf(T(-q));
  return -math::log(-normal_log_cdf(q));
}

}  // namespace gevchain::detail
