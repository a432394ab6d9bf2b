// The maps of --method bayes, which hold the recommended analysis of each cell.
#pragma once

#include <gevchain/model/model.hpp>

#include "cells.hpp"

namespace grid {

std::vector<field> answer_fields(const fit_settings& settings, const fit_context& context);

/// Returns a value for each of those fields.
std::vector<double> answer_values(const gevchain::gev_model& model, const fit_settings& settings);

}  // namespace grid
