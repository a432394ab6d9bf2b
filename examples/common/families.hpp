// Models by the names that the command lines use.
#pragma once

#include <gevchain/dependence/gaussian.hpp>
#include <gevchain/dependence/husler_reiss.hpp>
#include <gevchain/model/options.hpp>

#include "common/covariate_names.hpp"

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

/// Gives a model its covariates, where `values_of(name)` is a range of one's values.
template <class ValuesOf>
void set_covariates(gevchain::model_options& options, const covariate_names& names,
                    ValuesOf values_of) {
  const std::array parts{&options.location, &options.scale, &options.shape, &options.growth};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    std::vector<std::vector<double>> columns;
    for (const std::string& name : names.at(k)) {
      const auto& values = values_of(name);
      columns.emplace_back(values.begin(), values.end());
    }
    *parts.at(k) = {columns, names.at(k)};
  }
}

}  // namespace common
