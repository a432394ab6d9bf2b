// The standard normal law on the log scale, for every scalar type. Boost.Math's would underflow in
// the tails that extremes reach, does not take Eigen's autodiff type, and is slow to compile.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/math.hpp>

#include <array>
#include <utility>

namespace gevchain::detail {

template <class P>
GEVCHAIN_INLINE P log_root_two_pi() {
  if constexpr (std::floating_point<P>) {
    return static_cast<P>(0.918938533204672741780329736405617640L);
  } else {
    using std::acos;
    return math::log(P(2 * acos(P(-1)))) / 2;
  }
}

/// For a pack of vector registers, give `double` as P.
template <class T, class P = primal_t<T>>
GEVCHAIN_INLINE T normal_log_pdf(const T& q) {
  return q * q * P(-0.5) - log_root_two_pi<P>();
}

/// Beyond this, `mills_ratio` has converged.
template <real_scalar T>
constexpr int normal_tail = std::numeric_limits<primal_t<T>>::digits / 6;

/// P(Q > q) over the density at q, by Laplace's continued fraction, for q > normal_tail.
template <real_scalar T>
T mills_ratio(const T& q) {
  using P = primal_t<T>;
  T denominator = q;
  for (int k = 16 + normal_tail<T>; k > 0; --k) denominator = T(q + P(k) / denominator);
  return P(1) / denominator;
}

template <real_scalar T>
T normal_log_cdf(const T& q) {
  using P = primal_t<T>;
  if constexpr (autodiff<T>) {
    if (primal(q) < -normal_tail<T>) return normal_log_pdf(q) + math::log(mills_ratio(T(-q)));
    // Taylor's series about the value, whose coefficients are Hermite polynomials.
    const P at = primal(q);
    const P value = normal_log_cdf(at);
    const T delta = q - at;
    T power = delta;
    T sum = delta;
    std::array<P, 2> hermite{0, 1};
    for (int k = 1; k < derivative_order<T>(); ++k) {
      hermite = {hermite[1], at * hermite[1] - (k - 1) * hermite[0]};
      power = T(power * delta / P(-k - 1));
      sum = T(sum + power * hermite[1]);
    }
    return math::log(P(1) + sum * math::exp(P(normal_log_pdf(at) - value))) + value;
  } else {
    using std::erfc;
    if (q < -normal_tail<T>) return normal_log_pdf(q) + math::log(mills_ratio(T(-q)));
    const T tail = erfc(T(math::abs(q) / math::sqrt(T(2)))) / 2;
    return q < 0 ? math::log(tail) : math::log1p(T(-tail));
  }
}

/// The greatest t that `fitted_normal_quantile` serves, at which p is 1e-22.
inline constexpr double fitted_normal_reach = 10.2;

/// The q <= 0 with t = sqrt(-2 log p), exact in double, from t and 1 / sqrt(t). V is double or a
/// vector register.
template <class V>
GEVCHAIN_INLINE V fitted_normal_quantile(const V& t, const V& inverse_root) {
  // A Chebyshev fit to t + q, in 1 / sqrt(t) from 5/16 to 15/16.
  constexpr std::array c{-1.3286671155380965e-09, 2.6735220885525598e-09, 5.355359102289796e-09,
                         -1.8303237847834483e-08, 2.665826816213512e-09,  6.568079861698064e-08,
                         -1.5764170801988225e-07, 1.2670149563329288e-07, 3.184287290649731e-07,
                         -1.131336849380097e-06,  5.69630283146872e-07,   5.707979675605507e-06,
                         -2.0436572795741867e-05, 3.240175874520827e-05,  -2.4610068707008348e-05,
                         0.00013091366944513875,  -0.001160774471782213,  0.005044658333795345,
                         -0.00987702286066238,    -0.029568000555914246,  0.44951691388617343,
                         0.7825712267620121};
  const V w = 3.2 * inverse_root - 2.0;
  V odd = 0.0;
  V even = 0.0;
  for (std::size_t k = 0; k < c.size(); k += 2) {
    odd = odd * (w * w) + c[k];
    even = even * (w * w) + c[k + 1];
  }
  return odd * w + even - t;
}

/// The q <= 0 with this log cdf. Beyond the reach of the fit it is only a start for Newton's
/// method.
inline double rough_normal_quantile(double log_p) {
  const double t = std::sqrt(2.0) * std::sqrt(-log_p);
  if (t > fitted_normal_reach) return (std::log(t) + log_root_two_pi<double>()) / t - t;
  return fitted_normal_quantile(t, 1 / std::sqrt(t));
}

/// The q with this log cdf, for p <= 1/2.
template <real_scalar T>
T lower_normal_quantile(const T& log_p) {
  using P = primal_t<T>;
  const auto newton = [&](const T& q) -> T {
    const T value = normal_log_cdf(q);
    // Far out, the two logs are huge and their difference would be noise.
    const T slope_inverse =
        primal(q) < -normal_tail<T> ? mills_ratio(T(-q)) : math::exp(value - normal_log_pdf(q));
    return q - (value - log_p) * slope_inverse;
  };
  if constexpr (autodiff<T>) {
    T q = log_p * P(0) + lower_normal_quantile(primal(log_p));
    for (int i = 0; i < derivative_steps<T>; ++i) q = newton(q);
    return q;
  } else {
    T q = static_cast<T>(rough_normal_quantile(static_cast<double>(log_p)));
    if (std::numeric_limits<T>::digits <= 53 && q > -9.8) return q;
    for (int i = 0; i < 20; ++i) {
      const T before = std::exchange(q, newton(q));
      if ((q - before) * (q - before) <= epsilon<T>() * (1 + q * q)) break;
    }
    return q;
  }
}

/// The p quantile.
inline double normal_quantile(double p) {
  return p < 0.5 ? lower_normal_quantile(std::log(p)) : -lower_normal_quantile(std::log1p(-p));
}

/// The normal score of the Gumbel-scale value l, with x = exp(-l).
template <real_scalar T>
T gumbel_to_normal(const T& l, const T& x) {
  if (primal(x) > 0.6931471805599453) return lower_normal_quantile(T(-x));
  return -lower_normal_quantile(primal(x) < epsilon<T>() ? T(-l) : math::log(-math::expm1(-x)));
}

/// The inverse of `gumbel_to_normal`.
template <real_scalar T>
T normal_to_gumbel(const T& q) {
  if (primal(q) > normal_tail<T> + 3) return -normal_log_cdf(T(-q));
  return -math::log(-normal_log_cdf(q));
}

}  // namespace gevchain::detail
