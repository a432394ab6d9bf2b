#include "cells.hpp"

#include <gevchain/gevchain.hpp>

#include "common/families.hpp"
#include "common/format.hpp"

namespace grid {
namespace {

using namespace gevchain;

double status_code(std::string_view name) {
  return static_cast<double>(std::find(status_names.begin(), status_names.end(), name) -
                             status_names.begin());
}

double status_code(fit_status status) {
  static const std::map<fit_status, const char*> names{
      {fit_status::converged, "converged"},
      {fit_status::shape_at_minus_one, "shape_at_minus_one"},
      {fit_status::unbounded_likelihood, "unbounded_likelihood"},
      {fit_status::complete_dependence, "complete_dependence"}};
  return status_code(names.contains(status) ? names.at(status) : "no_maximum");
}

model_options options_of(const fit_settings& s) {
  return common::named_model(s.model, s.family, 1, s.minima);
}

// Every field after the first two, for a fit that converged.
std::vector<double> values_of(const mle_fit& fit, const fit_settings& s) {
  std::vector<double> values;
  for (const std::string& name : fit.model().names())
    values.insert(values.end(), {fit[name], fit.standard_error(name)});
  values.insert(values.end(), {fit.log_likelihood(), fit.next_quantile()});
  for (const double period : s.return_periods) values.push_back(fit.return_level(period));
  if (fit.dependence().order() == 0) return values;
  try {
    const test_result test = dependence_test(fit);
    values.insert(values.end(), {test.statistic, test.p_value});
  } catch (const std::domain_error&) {
    // The fit without dependence has no maximum, so the test keeps its fill value.
  }
  return values;
}

}  // namespace

std::vector<field> fields_of(const fit_settings& settings, const std::string& units) {
  const model_options options = options_of(settings);
  const std::string of_negated = settings.minima ? " of the negated series" : "";
  std::vector<field> fields{{"status", "how the fit ended", ""},
                            {"n_blocks", "number of observed blocks", "1"}};
  const auto add_parameter = [&](const field& f) {
    fields.insert(fields.end(), {f, {f.name + "_se", "standard error of " + f.name, f.units}});
  };
  add_parameter(
      {"mu0", "GEV location" + of_negated + (options.trend ? " in the year before first_year" : ""),
       units});
  if (options.trend)
    add_parameter(
        {"mu1", "trend of the location" + of_negated, units.empty() ? "" : units + " year-1"});
  add_parameter({"sigma", "GEV scale", units});
  add_parameter({"xi", "GEV shape" + of_negated + "; positive is heavy-tailed", "1"});
  if (options.dependence.order() > 0)
    add_parameter({options.dependence.name(0), settings.family + " dependence parameter", "1"});
  fields.insert(
      fields.end(),
      {{"log_likelihood", "maximised log-likelihood", "1"},
       {"next_quantile",
        "level passed with chance 0.05 in the year after last_year, given the series", units}});
  for (const double period : settings.return_periods) {
    const std::string years = common::significant(period);
    fields.push_back(
        {"return_level_" + years, years + "-year return level in the year after last_year", units});
  }
  if (options.dependence.order() > 0) {
    fields.insert(fields.end(),
                  {{"dependence_statistic", "likelihood-ratio statistic against independence", "1"},
                   {"dependence_p_value", "p-value of the test against independence", "1"}});
  }
  return fields;
}

Eigen::MatrixXd fit_cells(const Eigen::MatrixXd& series, const fit_settings& settings) {
  const model_options options = options_of(settings);
  Eigen::MatrixXd maps =
      Eigen::MatrixXd::Constant(series.cols(), std::ssize(fields_of(settings, "")), std::nan(""));
  maps.col(0).setConstant(status_code("invalid_series"));  // what stays if a cell throws
  maps.col(1) = (!series.array().isNaN()).colwise().count().cast<double>().transpose();
  const auto fit_cell = [&](const std::vector<double>& y, std::size_t index) {
    auto row = maps.row(static_cast<Eigen::Index>(index));
    if (row[1] < settings.min_blocks)
      return row[0] = status_code(row[1] == 0 ? "no_data" : "too_few_blocks");
    const mle_fit fit = fit_mle(y, options);
    if (fit.converged()) {
      const std::vector<double> values = values_of(fit, settings);
      std::copy(values.begin(), values.end(), row.begin() + 2);
    }
    return row[0] = status_code(fit.status());
  };
  map_series(series, fit_cell, {.threads = settings.threads});
  return maps;
}

}  // namespace grid
