// Models by the names that the command lines use.
#pragma once

#include <gevchain/dependence/gaussian.hpp>
#include <gevchain/dependence/husler_reiss.hpp>
#include <gevchain/model/options.hpp>

namespace common {

/// M1 to M4, with a family and an order for M3 and M4.
inline gevchain::model_options named_model(const std::string& model, const std::string& family,
                                           int order, bool minima) {
  using gevchain::markov;
  const gevchain::any_dependence chain =
      family == "gaussian"       ? markov<gevchain::bivariate_gaussian, 2>()
      : family == "husler-reiss" ? markov<gevchain::bivariate_husler_reiss, 2>()
                                 : markov<gevchain::bivariate_logistic, 2>();
  return {.kind = minima ? gevchain::extremes::minima : gevchain::extremes::maxima,
          .trend = model == "M2" || model == "M4",
          .dependence = chain.at_order(model == "M3" || model == "M4" ? order : 0)};
}

}  // namespace common
