// Moments of the GEV, accurate through shape 0.
#pragma once

#include <gevchain/detail/normal.hpp>
#include <gevchain/margins/gev.hpp>

#include <algorithm>

namespace gevchain {
namespace detail {

template <real_scalar T>
T gamma_function(const T& x) {
  if constexpr (autodiff<T>) {
    // Autodiff types may lack tgamma: shift the argument up, then use Stirling's series.
    using P = primal_t<T>;
    T z = x;
    T shift = x * P(0) + P(1);
    for (; primal(z) < 12; z = T(z + P(1))) shift = T(shift * z);
    const T w = P(1) / (z * z);
    T tail = w * P(0);
    for (const P c : {P(1) / 156, P(691) / 360360, P(1) / 1188, P(1) / 1680, P(1) / 1260,
                      P(1) / 360, P(1) / 12}) {
      tail = T(c - w * tail);
    }
    return math::exp((z - P(0.5)) * math::log(z) - z + tail / z + log_root_two_pi<P>()) / shift;
  } else {
    using std::tgamma;
    return tgamma(x);
  }
}

/// E (S - centre)^order for S ~ GEV(0, 1, xi), with order xi < 1.
template <real_scalar T>
T standard_moment(const T& xi, int order, const T& centre) {
  using P = primal_t<T>;
  T sum = xi * P(0);
  if (P(order) * math::abs(primal(xi)) > 0.75) {
    // S = (Z^xi - 1) / xi, and E Z^a = Gamma(1 - a): expand by the binomial theorem.
    const T shift = P(1) + xi * centre;
    int binomial = 1;
    for (int j = 0; j <= order; ++j) {
      sum = T(P(binomial) * gamma_function(T(P(1) - P(j) * xi)) - sum * shift);
      binomial = binomial * (order - j) / (j + 1);
    }
    for (int j = 0; j < order; ++j) sum = T(sum / xi);
    return sum;
  }
  // Near xi = 0 that sum cancels. The defining integral does not, and on the Gumbel scale the
  // trapezoidal rule converges to it geometrically.
  const P log_precision = -math::log(epsilon<T>()) + 12;
  const P step = 8 / log_precision;
  const auto first = static_cast<int>(-(math::log(log_precision) + 1) / step);
  const auto last =
      static_cast<int>(1.25 * log_precision / (1 - P(order) * std::max(P(0), primal(xi))) / step);
  for (int i = first; i <= last; ++i) {
    const P l = P(i) * step;
    const P weight = step * math::exp(P(-l - math::exp(P(-l))));
    if (weight == 0) continue;
    const T deviation = l * expm1_ratio(T(xi * l)) - centre;
    T term = deviation * weight;
    for (int j = 1; j < order; ++j) term = T(term * deviation);
    sum = T(sum + term);
  }
  return sum;
}

template <real_scalar T>
T standard_mean(const T& xi) {
  return standard_moment(xi, 1, T(xi * primal_t<T>(0)));
}

template <real_scalar T>
T standard_central_moment(const T& xi, int order) {
  if (primal_t<T>(order) * primal(xi) >= 1) return infinity<T>();
  return standard_moment(xi, order, standard_mean(xi));
}

template <real_scalar T>
T variance_to_divide_by(const char* function, const T& xi) {
  check(primal(xi) < 0.5, function, "shape", xi, "below 0.5, where the variance is finite");
  return standard_central_moment(xi, 2);
}

}  // namespace detail

/// Returns the mean of `g`, which is infinite for a shape of 1 or more.
template <real_scalar T>
T mean(const gev_distribution<T>& g) {
  if (detail::primal(g.shape()) >= 1) return detail::infinity<T>();
  return g.location() + g.scale() * detail::standard_mean(g.shape());
}

/// Returns the variance of `g`, which is infinite for a shape of 1/2 or more.
template <real_scalar T>
T variance(const gev_distribution<T>& g) {
  return g.scale() * g.scale() * detail::standard_central_moment(g.shape(), 2);
}

/// Returns the standard deviation of `g`, which is infinite for a shape of 1/2 or more.
template <real_scalar T>
T standard_deviation(const gev_distribution<T>& g) {
  return g.scale() * math::sqrt(detail::standard_central_moment(g.shape(), 2));
}

/// Returns the skewness of `g`, which is infinite for a shape of 1/3 or more.
/// @throws std::domain_error if the shape is 1/2 or more.
template <real_scalar T>
T skewness(const gev_distribution<T>& g) {
  const T second = detail::variance_to_divide_by("skewness", g.shape());
  return detail::standard_central_moment(g.shape(), 3) / (second * math::sqrt(second));
}

/// Returns the kurtosis of `g`, which is infinite for a shape of 1/4 or more.
/// @throws std::domain_error if the shape is 1/2 or more.
template <real_scalar T>
T kurtosis(const gev_distribution<T>& g) {
  const T second = detail::variance_to_divide_by("kurtosis", g.shape());
  return detail::standard_central_moment(g.shape(), 4) / (second * second);
}

/// Returns the kurtosis of `g` less 3.
/// @throws std::domain_error if the shape is 1/2 or more.
template <real_scalar T>
T kurtosis_excess(const gev_distribution<T>& g) {
  return kurtosis(g) - detail::primal_t<T>(3);
}

/// Returns the point where the density of `g` is highest. For a shape of -1 or less, that is the
/// upper endpoint.
template <real_scalar T>
T mode(const gev_distribution<T>& g) {
  if (detail::primal(g.shape()) <= -1) return g.endpoint();
  return g.value_of(T(-math::log1p(g.shape())));
}

}  // namespace gevchain
