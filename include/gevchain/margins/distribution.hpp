// The Boost.Math-style free functions, written once for every univariate distribution here.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/detail/math.hpp>
#include <gevchain/detail/random.hpp>

#include <boost/math/distributions/complement.hpp>

namespace gevchain {

/// `cdf(complement(d, y))` and `quantile(complement(d, q))` give upper tails at full precision.
using boost::math::complement;

/// A univariate distribution has the members `log_density`, `log_probability` and `inverse`, which
/// inverts `log_probability`. Working on the log scale keeps both tails accurate.
template <class D>
concept univariate_distribution = requires(const D& d, const typename D::value_type& x) {
  d.log_density(x);
  d.log_probability(x);
  d.inverse(x);  // of log_probability
};

namespace detail {

/// x as the scalar that D computes in.
template <class D, class X>
result_t<typename D::value_type, X> argument_of(const X& x) {
  return static_cast<result_t<typename D::value_type, X>>(x);
}

/// log P(Y > y). Once that chance underflows the log cdf is 0, and a distribution may then give the
/// result itself, as `far_log_survival`.
template <class D, real_scalar T>
T log_survival(const D& d, const T& y) {
  const T log_p = d.log_probability(y);
  if constexpr (requires { far_log_survival(d, y); }) {
    const primal_t<T> least = std::numeric_limits<primal_t<T>>::min() / epsilon<T>();
    if (-primal(log_p) < least) return far_log_survival(d, y);
  }
  return math::log1m_exp(log_p);
}

}  // namespace detail

/// Returns the log of a distribution's density.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return The log density, which is minus infinity outside the support.
/// @throws std::domain_error if `y` is NaN.
template <univariate_distribution D, real_scalar Y>
auto logpdf(const D& d, const Y& y) {
  detail::check_number("logpdf", "y", y);
  return d.log_density(detail::argument_of<D>(y));
}

/// Returns a distribution's density.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return The density, which is 0 outside the support.
/// @throws std::domain_error if `y` is NaN.
template <univariate_distribution D, real_scalar Y>
auto pdf(const D& d, const Y& y) {
  detail::check_number("pdf", "y", y);
  return math::exp(logpdf(d, y));
}

/// Returns the log of a distribution's cdf.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return log P(Y <= y).
/// @throws std::domain_error if `y` is NaN.
template <univariate_distribution D, real_scalar Y>
auto logcdf(const D& d, const Y& y) {
  detail::check_number("logcdf", "y", y);
  return d.log_probability(detail::argument_of<D>(y));
}

/// Returns a distribution's cdf.
/// @param d The distribution.
/// @param y The value at which to evaluate it.
/// @return P(Y <= y), which is 0 or 1 outside the support.
/// @throws std::domain_error if `y` is NaN.
template <univariate_distribution D, real_scalar Y>
auto cdf(const D& d, const Y& y) {
  detail::check_number("cdf", "y", y);
  return math::exp(logcdf(d, y));
}

/// Returns a quantile of a distribution.
/// @param d The distribution.
/// @param p The probability below the quantile.
/// @return The y with P(Y <= y) = p, which is an end of the support at p = 0 and p = 1.
/// @throws std::domain_error if `p` is not in [0, 1].
template <univariate_distribution D, real_scalar P>
auto quantile(const D& d, const P& p) {
  detail::check_probability("quantile", "p", p);
  // The log comes first, so that a float distribution can take a probability below float's range.
  using wide = detail::promote_t<typename D::value_type, P>;
  return d.inverse(detail::argument_of<D>(math::log(static_cast<wide>(p))));
}

/// Returns the probability of the upper tail, at full precision.
/// @param c `complement(d, y)`, for a distribution d and a value y.
/// @return P(Y > y).
/// @throws std::domain_error if y is NaN.
template <univariate_distribution D, real_scalar Y>
auto cdf(const boost::math::complemented2_type<D, Y>& c) {
  detail::check_number("cdf", "y", c.param);
  return math::abs(math::expm1(logcdf(c.dist, c.param)));
}

/// Returns the log of the probability of the upper tail.
/// @param c `complement(d, y)`, for a distribution d and a value y.
/// @return log P(Y > y), even where that chance is too small for the scalar type.
/// @throws std::domain_error if y is NaN.
template <univariate_distribution D, real_scalar Y>
auto logcdf(const boost::math::complemented2_type<D, Y>& c) {
  detail::check_number("logcdf", "y", c.param);
  return detail::log_survival(c.dist, detail::argument_of<D>(c.param));
}

/// Returns a quantile of the upper tail, at full precision.
/// @param c `complement(d, q)`, for a distribution d and a probability q.
/// @return The y with P(Y > y) = q.
/// @throws std::domain_error if q is not in [0, 1].
template <univariate_distribution D, real_scalar Q>
auto quantile(const boost::math::complemented2_type<D, Q>& c) {
  detail::check_probability("quantile", "q", c.param);
  return c.dist.inverse(math::log1p(-detail::argument_of<D>(c.param)));
}

/// Returns the 0.5 quantile of the distribution `d`.
template <univariate_distribution D>
auto median(const D& d) {
  return quantile(d, 0.5);
}

/// Returns the lower and upper ends of the support of the distribution `d`.
template <univariate_distribution D>
auto support(const D& d) {
  return std::pair{quantile(d, 0), quantile(d, 1)};
}

/// Returns the least and the greatest value at which a distribution may be evaluated. They are
/// minus and plus infinity, because a value outside the support is no error.
template <univariate_distribution D>
auto range(const D& /*d*/) {
  using T = typename D::value_type;
  return std::pair<T, T>{-detail::infinity<T>(), detail::infinity<T>()};
}

/// Draws one random value, by inverting the cdf.
/// @param d The distribution.
/// @param rng The generator, which is advanced.
/// @return The value.
template <univariate_distribution D, std::uniform_random_bit_generator Generator>
auto draw(const D& d, Generator& rng) {
  return d.inverse(detail::log_uniform<typename D::value_type>(rng));
}

}  // namespace gevchain
