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
  bool extrapolates = false;               // whether levels may fall short of a threshold
};

}  // namespace gevchain::detail
