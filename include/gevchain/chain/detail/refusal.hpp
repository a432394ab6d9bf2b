// The one sentence with which a function for double refuses another scalar type.
#pragma once

#include <gevchain/chain/markov_gev.hpp>
#include <gevchain/dependence/logistic.hpp>

namespace gevchain::detail {

template <class D>
concept dependence_not_in_double =
    chain_dependence<D> && !std::same_as<typename D::value_type, double>;

template <class Chain>
concept chain_not_in_double = !double_chain<Chain> && requires(const Chain& chain) {
  typename Chain::value_type;
  chain.dependence();
};

/// Fails to compile. It returns a chain in double, so that no further errors follow from the first.
template <real_scalar T>
markov_gev<gev_distribution<>, bivariate_logistic<>> refuse_scalar() {
  static_assert(std::is_same_v<T, double>,
                "this gevchain function is for double only: give it parameters in double, or "
                "differentiate log_likelihood(chain, values) or conditional_on, which take any "
                "scalar type");
  return {gev_distribution{0, 1, 0}, bivariate_logistic{1}};
}

}  // namespace gevchain::detail
