// The Boost.Math-style free functions, written once for every univariate distribution here.
#pragma once

#include <gevchain/detail/check.hpp>
#include <gevchain/detail/math.hpp>
#include <gevchain/detail/random.hpp>

#include <boost/math/distributions/complement.hpp>

namespace gevchain {

/// `cdf(complement(d, y))` and `quantile(complement(d, q))` give upper tails at full precision.
using boost::math::complement;

/// A univariate distribution given on the log scale, which serves both tails without loss.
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

}  // namespace detail

/// The log density; minus infinity outside the support.
template <univariate_distribution D, real_scalar Y>
auto logpdf(const D& d, const Y& y) {
  detail::check_number("logpdf", "y", y);
  return d.log_density(detail::argument_of<D>(y));
}

/// The density; 0 outside the support.
template <univariate_distribution D, real_scalar Y>
auto pdf(const D& d, const Y& y) {
  detail::check_number("pdf", "y", y);
  return math::exp(logpdf(d, y));
}

/// log P(Y <= y).
template <univariate_distribution D, real_scalar Y>
auto logcdf(const D& d, const Y& y) {
  detail::check_number("logcdf", "y", y);
  return d.log_probability(detail::argument_of<D>(y));
}

/// P(Y <= y).
template <univariate_distribution D, real_scalar Y>
auto cdf(const D& d, const Y& y) {
  detail::check_number("cdf", "y", y);
  return math::exp(logcdf(d, y));
}

/// The y with P(Y <= y) = p; the ends of the support at p = 0 and 1.
template <univariate_distribution D, real_scalar P>
auto quantile(const D& d, const P& p) {
  detail::check_probability("quantile", "p", p);
  // The log comes first, so that a float distribution can take a probability below float's range.
  using wide = detail::promote_t<typename D::value_type, P>;
  return d.inverse(detail::argument_of<D>(math::log(static_cast<wide>(p))));
}

/// P(Y > y).
template <univariate_distribution D, real_scalar Y>
auto cdf(const boost::math::complemented2_type<D, Y>& c) {
  detail::check_number("cdf", "y", c.param);
  return math::abs(math::expm1(logcdf(c.dist, c.param)));
}

/// log P(Y > y).
template <univariate_distribution D, real_scalar Y>
auto logcdf(const boost::math::complemented2_type<D, Y>& c) {
  return math::log1m_exp(logcdf(c.dist, c.param));
}

/// The y with P(Y > y) = q.
template <univariate_distribution D, real_scalar Q>
auto quantile(const boost::math::complemented2_type<D, Q>& c) {
  detail::check_probability("quantile", "q", c.param);
  return c.dist.inverse(math::log1p(-detail::argument_of<D>(c.param)));
}

/// The 0.5 quantile.
template <univariate_distribution D>
auto median(const D& d) {
  return quantile(d, 0.5);
}

/// One random draw, by inversion.
template <univariate_distribution D, std::uniform_random_bit_generator Generator>
auto draw(const D& d, Generator& rng) {
  return d.inverse(detail::log_uniform<typename D::value_type>(rng));
}

}  // namespace gevchain
