// What a `gev_model` holds. model_internals.hpp has the functions that read it.
#pragma once

#include <gevchain/model/detail/index_table.hpp>
#include <gevchain/model/detail/standardize.hpp>

#include <map>
#include <memory>

namespace gevchain::detail {

/// A checked model in working coordinates. It is costly to make, so copies of a model share it.
struct prepared_model {
  specification spec;
  standard_form form;
  std::shared_ptr<index_table> indices;  // null without a threshold

  /// `shared_indices` may come from a model with the same options.
  prepared_model(known_series series, model_options options,
                 std::shared_ptr<index_table> shared_indices = {})
      : spec(std::move(series), std::move(options)),
        form(standardizer::apply(spec)),
        indices(std::move(shared_indices)) {
    if (spec.options.threshold && !indices) indices = std::make_shared<index_table>();
  }
};

struct model_state {
  std::shared_ptr<const prepared_model> prepared;
  std::map<std::string, double> future{};  // the covariates of every future block, by name
  // For logarithms these are the exact values, which the exp of their logs would only come near.
  std::shared_ptr<const std::vector<double>> given_values{};
  bool extrapolates = false;  // whether levels may fall short of a threshold
};

/// Checks and prepares a model for a series on the data's own scale.
inline model_state initial_state(known_series data, model_options options) {
  check_logarithmic(options);
  model_state state;
  if (options.logarithmic)
    state.given_values = std::make_shared<const std::vector<double>>(data.values);
  known_series maxima = scale_of(options).to_maxima(std::move(data));
  state.prepared = std::make_shared<const prepared_model>(std::move(maxima), std::move(options));
  state.prepared->spec.check_one_sign();  // only here, as a simulated series may cross zero
  return state;
}

}  // namespace gevchain::detail
