// How a fit can end.
#pragma once

namespace gevchain {

/// How a maximum likelihood fit ended.
enum class fit_status {
  converged,             ///< A proper maximum, which may lie at independence.
  shape_at_minus_one,    ///< The likelihood rises all the way to xi = -1.
  unbounded_likelihood,  ///< It grows without bound, as when the least value is tied.
  complete_dependence,   ///< It rises towards complete dependence.
  outside_support,       ///< The fixed parameters put a block outside the support.
  no_maximum,            ///< The search ended at a point that is not a maximum.
  reassigned             ///< `assign` has replaced the estimate.
};

/// Returns "converged", or a phrase that says why the fit did not converge.
inline const char* to_string(fit_status status) {
  switch (status) {
    case fit_status::converged:
      return "converged";
    case fit_status::shape_at_minus_one:
      return "the likelihood rises all the way to xi = -1";
    case fit_status::unbounded_likelihood:
      return "the likelihood grows without bound";
    case fit_status::complete_dependence:
      return "the likelihood rises towards complete dependence";
    case fit_status::outside_support:
      return "the fixed parameters put a block outside the support";
    case fit_status::reassigned:
      return "its parameters were replaced by `assign`";
    case fit_status::no_maximum:
      break;
  }
  return "no proper maximum was found";
}

}  // namespace gevchain
