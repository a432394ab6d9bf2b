// The likelihood at raw numbers, for an optimiser or a sampler that may try invalid ones. No value
// of a parameter makes these functions throw.
#pragma once

#include <gevchain/chain/detail/raw_numbers.hpp>
#include <gevchain/chain/double_only.hpp>
#include <gevchain/chain/gaps.hpp>
#include <gevchain/chain/threshold.hpp>

namespace gevchain {

/// One `gev_parameters` for all blocks, a range with one for each block, or a function from the
/// block's index (from 0) to its own.
template <class M>
concept unchecked_margins =
    detail::is_gev_parameters<M> || detail::parameters_function<M> || detail::parameters_range<M>;

/// A family's parameter, or a std::array of two for a chain of second order.
template <class V>
concept unchecked_dependence =
    real_scalar<V> || std::same_as<V, std::array<typename V::value_type, 2>>;

/// Computes a chain's log-likelihood from raw numbers, under a rule for gaps, in double.
/// @tparam Family The dependence family.
/// @param margins One `gev_parameters`, a range of them, or a function of the block's index.
/// @param dependence The family's parameter, or a std::array of two for a chain of second order.
/// @param values The series: numbers, in which NaN marks a missing block, or `censored_block`s.
/// @param rule Whether the chain restarts after missing blocks, or they are integrated out.
/// @return The log-likelihood. It is minus infinity if any parameter is invalid, and also if the
///   dependence is too strong to integrate a block out, as an alpha below about 0.03 is.
/// @throws std::invalid_argument if the series is empty or holds an infinity, a range of margins is
///   too short, or a chain of second order meets exact gaps or censored blocks.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, any_series S>
double log_likelihood(const Margins& margins, const Value& dependence, const S& values,
                      gap_rule rule) {
  return detail::at_raw_numbers<Family>(margins, dependence, [&](const auto& chain) {
    try {
      return log_likelihood(chain, values, rule);
    } catch (const detail::too_many_nodes&) {
      return -detail::inf;
    }
  });
}

/// Computes a chain's log-likelihood from raw numbers. The chain restarts after a missing block.
/// @tparam Family The dependence family.
/// @param margins One `gev_parameters`, a range of them, or a function of the block's index.
/// @param dependence The family's parameter, or a std::array of two for a chain of second order.
/// @param values The series, in which NaN marks a missing block. In double it may be censored.
/// @return The log-likelihood, or minus infinity if any parameter is invalid.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is too short.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, any_series S>
auto log_likelihood(const Margins& margins, const Value& dependence, const S& values) {
  if constexpr (series_like<S>) {
    return detail::at_raw_numbers<Family>(
        margins, dependence, [&](const auto& chain) { return log_likelihood(chain, values); });
  } else {
    return log_likelihood<Family>(margins, dependence, values, gap_rule::restart);
  }
}

/// Returns `log_likelihood` of independent blocks, from the raw numbers in `margins`.
template <unchecked_margins Margins, any_series S>
auto log_likelihood(const Margins& margins, const S& values) {
  return log_likelihood(margins, 1.0, values);
}

/// Returns each block's term of `log_likelihood` from raw numbers, under a rule for gaps, in
/// double. Where the parameters are ruled out, every term is minus infinity.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, any_series S>
std::vector<double> log_likelihood_terms(const Margins& margins, const Value& dependence,
                                         const S& values, gap_rule rule) {
  const auto blocks = detail::to_blocks("log_likelihood_terms", values);
  return detail::at_raw_numbers<Family>(margins, dependence, [&](const auto& chain) {
    try {
      return log_likelihood_terms(chain, blocks, rule);
    } catch (const detail::too_many_nodes&) {
      return std::vector(blocks.size(), -detail::inf);
    }
  });
}

/// Returns each block's term of `log_likelihood` from raw numbers, with a chain that restarts after
/// a missing block. If any parameter is invalid, every term is minus infinity.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, any_series S>
auto log_likelihood_terms(const Margins& margins, const Value& dependence, const S& values) {
  if constexpr (series_like<S>) {
    return detail::at_raw_numbers<Family>(margins, dependence, [&](const auto& chain) {
      return log_likelihood_terms(chain, values);
    });
  } else {
    return log_likelihood_terms<Family>(margins, dependence, values, gap_rule::restart);
  }
}

/// Returns `log_likelihood_terms` of independent blocks, from the raw numbers in `margins`.
template <unchecked_margins Margins, any_series S>
auto log_likelihood_terms(const Margins& margins, const S& values) {
  return log_likelihood_terms(margins, 1.0, values);
}

/// Computes a chain's log-likelihood and its gradient from raw numbers, in double.
/// @tparam Family The dependence family.
/// @param margins One `gev_parameters`, a range of them, or a function of the block's index.
/// @param dependence The family's parameter, or a std::array of two for a chain of second order.
/// @param values The series, in which NaN marks a missing block.
/// @return A `likelihood_gradient`. If any parameter is invalid, its value is minus infinity and
///   its derivatives are 0.
/// @throws std::invalid_argument if the series is empty or holds an infinity, or a range of margins
///   is too short.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          unchecked_dependence Value, any_series S>
auto log_likelihood_gradient(const Margins& margins, const Value& dependence, const S& values) {
  return detail::at_raw_numbers<Family>(margins, dependence, [&](const auto& chain) {
    return log_likelihood_gradient(chain, values);
  });
}

/// Returns `log_likelihood_gradient` of independent blocks, from the raw numbers in `margins`. Its
/// `dependence` is empty.
template <unchecked_margins Margins, series_like S>
auto log_likelihood_gradient(const Margins& margins, const S& values) {
  return detail::at_raw_numbers<bivariate_logistic>(
      margins, 1.0, [&](const auto& chain) { return detail::independent_gradient(chain, values); });
}

/// Returns `threshold_log_likelihood` from raw numbers, or minus infinity if any is invalid.
template <template <class> class Family = bivariate_logistic, unchecked_margins Margins,
          real_scalar Value, series_like S>
double threshold_log_likelihood(const Margins& margins, const Value& dependence, const S& values,
                                double threshold) {
  return detail::at_raw_numbers<Family>(margins, dependence, [&](const auto& chain) {
    return threshold_log_likelihood(chain, values, threshold);
  });
}

}  // namespace gevchain
