// The report's plots.
#pragma once

#include "common/svg.hpp"
#include "document.hpp"

namespace analyze {

/// `fit` is the drawings' part of that name, which may be null.
common::plot series_plot(const json& document, const json& fit, const json& forecast);
/// `key` is "lag" or "u".
common::plot chi_plot(const json& points, const std::string& key);
common::plot return_level_plot(const json& document, const json& fit);
common::plot quantile_plot(const json& fit);
common::plot residual_quantile_plot(const json& fit);
common::plot residual_time_plot(const json& document, const json& fit);
common::plot residual_lag_plot(const json& document, const json& fit);
common::plot autocorrelation_plot(const json& document, const json& fit);
/// One of the estimates of the fits at other thresholds.
common::plot stability_plot(const json& document, const char* key, const std::string& label);
common::plot density_plot(const std::string& name, const json& drawing);
common::plot trace_plot(const std::string& name, const json& drawing);

}  // namespace analyze
