// A dependence family as a bivariate distribution on unit Frechet margins, for users who want the
// law of two blocks without a chain. With the logistic family, `cdf`, `pdf` and `conditional_on`
// are equations (12), (13) and (16) of Russell and Huang's paper, which logistic.hpp sets out.
#pragma once

#include <gevchain/dependence/conditional.hpp>

namespace gevchain {

/// Returns the distribution of Z2 given Z1 = z1. At z1 = 0 and at infinity, it is the limit.
/// @param d The dependence family.
/// @param z1 The earlier block, on the unit Frechet scale.
/// @return A `conditional_distribution` on the unit Frechet scale.
/// @throws std::domain_error if `z1` is negative or NaN.
template <dependence_family D, real_scalar Z>
auto conditional_on(const D& d, const Z& z1) {
  using T = detail::result_t<typename D::value_type, Z>;
  detail::check(detail::primal(z1) >= 0, "conditional_on", "z1", z1, "at least 0");
  const unit_frechet<T> margin;
  const auto given = static_cast<T>(z1);
  detail::history<T> past;
  past.push(margin.gumbel_of(given));
  return detail::make_conditional(margin, detail::rebind<T>(d), past, std::optional<T>(given));
}

namespace detail {

/// The scalar type of a function of the family D and two blocks.
template <class D, class Z1, class Z2>
using joint_result_t = result_t<result_t<typename D::value_type, Z1>, Z2>;

}  // namespace detail

/// Returns the log of the joint density of two blocks.
/// @param d The dependence family.
/// @param z1 The earlier block, on the unit Frechet scale.
/// @param z2 The later block, on the unit Frechet scale.
/// @return The log density, which is minus infinity unless both blocks are positive and finite.
/// @throws std::domain_error if either block is NaN.
template <dependence_family D, real_scalar Z1, real_scalar Z2>
detail::joint_result_t<D, Z1, Z2> logpdf(const D& d, const Z1& z1, const Z2& z2) {
  using T = detail::joint_result_t<D, Z1, Z2>;
  detail::check_number("logpdf", "z1", z1);
  detail::check_number("logpdf", "z2", z2);
  const auto first = static_cast<T>(z1);
  T marginal = unit_frechet<T>{}.log_density(first);
  if (!detail::is_finite(marginal)) return marginal;
  return marginal + conditional_on(d, first).log_density(static_cast<T>(z2));
}

/// Returns the joint density of two blocks.
/// @param d The dependence family.
/// @param z1 The earlier block, on the unit Frechet scale.
/// @param z2 The later block, on the unit Frechet scale.
/// @return The density, which is 0 unless both blocks are positive and finite.
/// @throws std::domain_error if either block is NaN.
template <dependence_family D, real_scalar Z1, real_scalar Z2>
detail::joint_result_t<D, Z1, Z2> pdf(const D& d, const Z1& z1, const Z2& z2) {
  return math::exp(logpdf(d, z1, z2));
}

/// Returns the log of the joint cdf, for a family that has the member `joint_log_cdf`.
/// @param d The dependence family.
/// @param z1 The earlier block, on the unit Frechet scale.
/// @param z2 The later block, on the unit Frechet scale.
/// @return log P(Z1 <= z1, Z2 <= z2).
/// @throws std::domain_error if either block is NaN.
template <dependence_family D, real_scalar Z1, real_scalar Z2>
detail::joint_result_t<D, Z1, Z2> logcdf(const D& d, const Z1& z1, const Z2& z2) {
  using T = detail::joint_result_t<D, Z1, Z2>;
  detail::check_number("logcdf", "z1", z1);
  detail::check_number("logcdf", "z2", z2);
  const unit_frechet<T> margin;
  const auto first = static_cast<T>(z1);
  const auto second = static_cast<T>(z2);
  const T x1 = -margin.log_probability(first);
  const T x2 = -margin.log_probability(second);
  const T l1 = margin.gumbel_of(first);
  const T l2 = margin.gumbel_of(second);
  // If either cdf is 0 or 1, then every copula gives their product.
  if (!detail::is_interior(l1) || !detail::is_interior(l2)) return -(x1 + x2);
  const T difference = detail::gumbel_difference(margin, first, second, l1, l2);
  return detail::rebind<T>(d).joint_log_cdf({l1, l2, x1, x2, difference});
}

/// Returns the joint cdf, for a family that has the member `joint_log_cdf`.
/// @param d The dependence family.
/// @param z1 The earlier block, on the unit Frechet scale.
/// @param z2 The later block, on the unit Frechet scale.
/// @return P(Z1 <= z1, Z2 <= z2).
/// @throws std::domain_error if either block is NaN.
template <dependence_family D, real_scalar Z1, real_scalar Z2>
detail::joint_result_t<D, Z1, Z2> cdf(const D& d, const Z1& z1, const Z2& z2) {
  return math::exp(logcdf(d, z1, z2));
}

}  // namespace gevchain
