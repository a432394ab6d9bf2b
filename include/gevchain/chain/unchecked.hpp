// The likelihood at raw numbers, for an optimiser or a sampler that may try invalid ones.
#pragma once

#include <gevchain/chain/gradient.hpp>
#include <gevchain/dependence/second_order.hpp>

namespace gevchain {

/// Three numbers that may or may not be the parameters of a GEV.
template <real_scalar T = double>
struct gev_parameters {
  T location;  ///< mu.
  T scale;     ///< sigma.
  T shape;     ///< xi.

  /// Returns whether `gev_distribution` would accept them.
  bool is_valid() const {
    return detail::is_finite(location) && detail::is_finite(scale) && detail::is_finite(shape) &&
           detail::primal(scale) > 0;
  }
};

/// Deduces the template arguments of `gev_parameters` from those of its constructor.
template <real_scalar Location, real_scalar Scale, real_scalar Shape>
gev_parameters(Location, Scale, Shape) -> gev_parameters<detail::promote_t<Location, Scale, Shape>>;

namespace detail {

template <class P>
inline constexpr bool is_gev_parameters = false;
template <class T>
inline constexpr bool is_gev_parameters<gev_parameters<T>> = true;

/// Returns the distribution. For invalid parameters it returns a stand-in and clears `valid`.
template <real_scalar T>
gev_distribution<T> distribution_or_any(const gev_parameters<T>& p, bool& valid) {
  if (p.is_valid()) return {p.location, p.scale, p.shape};
  valid = false;
  return {0, 1, 0};
}

template <template <class> class Family, real_scalar T>
auto dependence_or_any(const T& value, bool& valid) {
  using plain = plain_t<T>;
  const parameter_range& range = Family<plain>::parameter;
  if (range.contains(value)) return Family<plain>(static_cast<plain>(value));
  valid = false;
  return Family<plain>(plain(range.independence));
}

template <template <class> class Family, real_scalar T>
auto dependence_or_any(const std::array<T, 2>& values, bool& valid) {
  return second_order{dependence_or_any<Family>(values[0], valid),
                      dependence_or_any<Family>(values[1], valid)};
}

/// A chain that stays usable at any numbers. `valid` turns false once it has met an invalid one.
template <template <class> class Family, class Margins, class Value>
auto chain_or_any(const Margins& margins, const Value& value, bool& valid) {
  const auto dependence = dependence_or_any<Family>(value, valid);
  if constexpr (is_gev_parameters<Margins>) {
    return markov_gev{distribution_or_any(margins, valid), dependence};
  } else {
    return markov_gev{[&](std::size_t t) { return distribution_or_any(margins(t), valid); },
                      dependence};
  }
}

}  // namespace detail

/// One `gev_parameters` for all blocks, or a function from the block's index (from 0) to its own.
template <class M>
concept unchecked_margins = detail::is_gev_parameters<M> ||
    detail::is_gev_parameters<std::remove_cvref_t<std::invoke_result_t<const M&, std::size_t>>>;

/// A family's parameter, or a std::array of two for a chain of second order.
template <class V>
concept unchecked_dependence =
    real_scalar<V> || std::same_as<V, std::array<typename V::value_type, 2>>;

/// Computes a chain's log-likelihood from raw numbers, for an optimiser or a sampler. No value of a
/// parameter makes it throw.
/// @tparam Family The dependence family.
/// @param margins One `gev_parameters`, or a function from the block's index (from 0) to its own.
/// @param dependence The family's parameter, or a std::array of two for a chain of second order.
/// @param values The series, in which NaN marks a missing block.
/// @return The log-likelihood, or minus infinity if any parameter is invalid.
/// @throws std::invalid_argument if the series is empty or holds an infinity.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, series_like S>
auto log_likelihood(const Margins& margins, const Value& dependence, const S& values) {
  bool valid = true;
  auto total = log_likelihood(detail::chain_or_any<Family>(margins, dependence, valid), values);
  using T = decltype(total);
  return valid && !detail::is_nan(total) ? total : T(-detail::infinity<T>());
}

/// Computes the log-likelihood of independent blocks from raw numbers.
/// @param margins One `gev_parameters`, or a function from the block's index (from 0) to its own.
/// @param values The series, in which NaN marks a missing block.
/// @return The log-likelihood, or minus infinity if any parameter is invalid.
/// @throws std::invalid_argument if the series is empty or holds an infinity.
template <unchecked_margins Margins, series_like S>
auto log_likelihood(const Margins& margins, const S& values) {
  return log_likelihood(margins, 1.0, values);
}

/// Computes a chain's log-likelihood and its gradient from raw numbers, in double.
/// @tparam Family The dependence family.
/// @param margins One `gev_parameters`, or a function from the block's index (from 0) to its own.
/// @param dependence The family's parameter, or a std::array of two for a chain of second order.
/// @param values The series, in which NaN marks a missing block.
/// @return A `likelihood_gradient`. If any parameter is invalid, its value is minus infinity and
///   its derivatives are 0.
/// @throws std::invalid_argument if the series is empty or holds an infinity.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, series_like S>
auto log_likelihood_gradient(const Margins& margins, const Value& dependence, const S& values) {
  bool valid = true;
  auto result =
      log_likelihood_gradient(detail::chain_or_any<Family>(margins, dependence, valid), values);
  if (valid) return result;
  const auto zero = [](auto derivative) -> decltype(derivative) {
    if constexpr (detail::is_gev_parameters<Margins>) {
      return 0;
    } else {
      return derivative.setZero();
    }
  };
  return decltype(result){-detail::inf, zero(result.location), zero(result.scale),
                          zero(result.shape)};
}

}  // namespace gevchain
