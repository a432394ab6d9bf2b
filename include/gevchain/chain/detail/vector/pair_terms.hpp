// Which class gives a family's log copula density on vector registers. The kernels of the
// likelihood, of the quadrature and of thresholds all ask here.
//
// Such a class is made from the family and a `block_pair` of packs. It gives the log density as
// `sum() + log(factor())`, so that a series can take one log of many factors, and `partials()`
// gives the derivatives in l1, l2 and the parameter.
#pragma once

#include <gevchain/dependence/detail/husler_reiss_terms.hpp>
#include <gevchain/dependence/logistic.hpp>
#include <gevchain/simd/pack_math.hpp>

namespace gevchain::detail {

/// This names the class as its `type`, and is empty for a family that has none.
template <class D, class pack>
struct pair_terms_of {};

/// A user's family brings its own, as the member `pair_terms`.
template <class D, class pack>
requires requires { typename D::template pair_terms<pack>; }
struct pair_terms_of<D, pack> {
  using type = typename D::template pair_terms<pack>;
};

/// The kernels need more of the logistic family than its public `pair_terms` shows.
template <class pack>
struct pair_terms_of<bivariate_logistic<>, pack> {
  using type = logistic_terms<bivariate_logistic<>, pack>;
};

template <class pack>
struct pair_terms_of<bivariate_husler_reiss<>, pack> {
  using type = husler_reiss_terms<pack>;
};

template <class D, class pack>
using pair_terms_t = typename pair_terms_of<D, pack>::type;

/// This is a family that has such a class. Any one pack serves to ask.
template <class D>
concept vectorized_family = requires {
  typename pair_terms_t<D, instructions::pack_of<1, 4>>;
};

}  // namespace gevchain::detail
