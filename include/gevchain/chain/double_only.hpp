// The functions that compute in double only. These overloads take a chain of any other scalar type,
// so that the compiler gives one sentence, and not a list of every candidate.
#pragma once

#include <gevchain/chain/detail/refusal.hpp>
#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/chain/gradient.hpp>
#include <gevchain/chain/residuals.hpp>
#include <gevchain/chain/threshold.hpp>

/// @cond
namespace gevchain {

template <detail::chain_not_in_double Chain, any_series S>
double log_likelihood(const Chain& /*chain*/, const S& values, gap_rule rule) {
  return log_likelihood(detail::refuse_scalar<typename Chain::value_type>(), values, rule);
}

template <detail::chain_not_in_double Chain, any_series S>
std::vector<double> log_likelihood_terms(const Chain& /*chain*/, const S& values, gap_rule rule) {
  return log_likelihood_terms(detail::refuse_scalar<typename Chain::value_type>(), values, rule);
}

template <detail::chain_not_in_double Chain, series_like S>
auto log_likelihood_gradient(const Chain& /*chain*/, const S& /*values*/) {
  detail::refuse_scalar<typename Chain::value_type>();
  return detail::gradient_t<Chain>{};
}

template <class Chain, censored_series_like S>
likelihood_gradient<double, 1> log_likelihood_gradient(const Chain& /*chain*/,
                                                       const S& /*blocks*/) {
  static_assert(!std::is_same_v<detail::element_t<S>, censored_block>,
                "gevchain::log_likelihood_gradient takes no censored blocks: gevchain::objective "
                "gives their gradient");
  return {};
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto threshold_log_likelihood(const Chain& /*chain*/, const Arguments&... arguments) {
  return threshold_log_likelihood(detail::refuse_scalar<typename Chain::value_type>(),
                                  arguments...);
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto threshold_log_likelihood_terms(const Chain& /*chain*/, const Arguments&... arguments) {
  return threshold_log_likelihood_terms(detail::refuse_scalar<typename Chain::value_type>(),
                                        arguments...);
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto forecast(const Chain& /*chain*/, const Arguments&... arguments) {
  return forecast(detail::refuse_scalar<typename Chain::value_type>(), arguments...);
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto forecasts(const Chain& /*chain*/, const Arguments&... arguments) {
  return forecasts(detail::refuse_scalar<typename Chain::value_type>(), arguments...);
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto exceedance_probability(const Chain& /*chain*/, const Arguments&... arguments) {
  return exceedance_probability(detail::refuse_scalar<typename Chain::value_type>(), arguments...);
}

template <detail::chain_not_in_double Chain, class... Arguments>
auto residuals(const Chain& /*chain*/, const Arguments&... arguments) {
  return residuals(detail::refuse_scalar<typename Chain::value_type>(), arguments...);
}

// Any built-in type serves here, as the family is only read.
template <detail::dependence_not_in_double Dependence>
requires std::is_class_v<typename Dependence::value_type>
double chi(const Dependence& /*d*/, whole_number lag, double u) {
  return chi(detail::refuse_scalar<typename Dependence::value_type>().dependence(), lag, u);
}

template <detail::dependence_not_in_double Dependence>
double extremal_index(const Dependence& /*d*/) {
  return extremal_index(detail::refuse_scalar<typename Dependence::value_type>().dependence());
}

template <detail::dependence_not_in_double Dependence>
double period_index(const Dependence& /*d*/, double days, double period) {
  return period_index(detail::refuse_scalar<typename Dependence::value_type>().dependence(), days,
                      period);
}

}  // namespace gevchain
/// @endcond
