// Whether a threshold is passed more or less often as time goes on. This is the finding `trend` for
// daily values. Exceedances come in clusters and in seasons, so the test regresses their yearly
// counts on time, and allows for the counts' own correlation as Santer and others (2000) do.
#pragma once

#include <gevchain/model/fitted_model.hpp>

namespace gevchain::detail {

/// For each year's worth of observed days, the exceedances less the number that the fits expect.
inline std::vector<double> yearly_surplus(const std::vector<fitted_model>& fits) {
  const gev_model& model = fits.front().model();
  const known_series& series = spec_of(model).series;
  std::vector<double> years;
  double days = 0;
  double surplus = 0;
  double rate = not_a_number;
  for (std::size_t t = 0; t < series.size(); ++t) {
    if (series.is_missing(t)) continue;
    if (is_nan(rate) || !model.is_stationary()) {
      rate = 0;
      for (const fitted_model& fit : fits) rate += fit.rate(t) / static_cast<double>(fits.size());
    }
    surplus += (series.values[t] > series.threshold ? 1 : 0) - rate;
    ++days;
    if (days < model.options().days_per_year * static_cast<double>(years.size() + 1)) continue;
    years.push_back(surplus);
    surplus = 0;
  }
  return years;
}

/// The t statistic of the slope of some values on their index.
inline double slope_statistic(std::vector<double> values) {
  const auto n = static_cast<double>(values.size());
  const double mean = mean_of(values.data(), std::ssize(values));
  const auto time = [n](std::size_t i) { return static_cast<double>(i) - (n - 1) / 2; };
  const double time_squares = n * (n * n - 1) / 12;
  double slope = 0;
  for (std::size_t i = 0; i < values.size(); ++i) slope += time(i) * values[i] / time_squares;
  for (std::size_t i = 0; i < values.size(); ++i) values[i] -= mean + slope * time(i);
  const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  const double products = std::inner_product(values.begin() + 1, values.end(), values.begin(), 0.0);
  // The residuals of a regression understate their correlation by about 2 / n.
  const double r = std::clamp(products / squares + 2 / n, 0.0, 0.9);
  const double variance = squares / (n - 2) * (1 + r) / (1 - r);
  return slope * std::sqrt(time_squares / variance);
}

/// 1 if exceedances grow more frequent, -1 if they grow rarer, and 0 if neither is clear.
inline int exceedance_trend(const std::vector<fitted_model>& fits) {
  const std::vector<double> years = yearly_surplus(fits);
  if (years.size() < 10) return 0;
  const double statistic = slope_statistic(years);
  if (!(std::abs(statistic) > 2.7)) return 0;
  return statistic > 0 ? 1 : -1;
}

}  // namespace gevchain::detail
