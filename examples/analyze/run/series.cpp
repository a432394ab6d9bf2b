// What the document says of the series itself, before any model is fitted.
#include <numeric>

#include "context.hpp"
#include "read/text.hpp"

namespace analyze {

// Unless the blocks were formed from dates, only the time column can tell.
bool has_calendar(const input& data) {
  if (!data.blocking.empty()) return true;
  if (data.time_columns.empty()) return false;
  const std::string name = lowercase(data.time_columns.front());
  return name.find("year") != std::string::npos || name == "yr" ||
         (data.first_time >= 1500 && data.first_time < 2500);
}

json series_json(const context& c, const gevchain::gev_model& model) {
  const input& data = c.data;
  json dropped = json::array();
  for (const dropped_block& b : data.dropped)
    dropped.push_back({{"time", b.time}, {"reason", b.reason}});
  std::vector<long> time(data.values.size());
  std::iota(time.begin(), time.end(), data.first_time);
  // Days out of season are not missed.
  const auto missing = std::count_if(data.dropped.begin(), data.dropped.end(), [&](const auto& b) {
    return b.time > time.front() && b.time < time.back();
  });
  json series{{"time", time}, {"value", data.values}};
  for (std::size_t t = 0; data.calendar.per_year > 1 && t < time.size(); ++t)
    series["label"].push_back(data.calendar.name(time[t]));
  for (std::size_t t = 0; model.censored() > 0 && t < time.size(); ++t) {
    series["lower"].push_back(c.blocks[t].lower());
    series["upper"].push_back(c.blocks[t].upper());
  }
  json j{{"n", model.observed()},
         {"missing", missing},
         {"censored", model.censored()},
         {"minima", c.s.read.minima},
         {"block_unit", c.s.read.threshold   ? "day"
                        : has_calendar(data) ? data.calendar.unit()
                                             : "block"},
         {"logarithmic", c.s.logarithmic},
         {"family", c.s.family},
         {"order", c.s.order},
         {"input",
          {{"file", c.s.file == "-" ? "standard input" : c.s.file},
           {"value", data.value_column},
           {"time", data.time_columns},
           {"covariates", data.covariate_names},
           {"rows", data.rows},
           {"blocking", data.blocking.empty() ? json() : json(data.blocking)},
           {"dropped", dropped},
           {"notices", data.notes}}},
         {"series", series},
         {"next_time", time.back() + 1},
         {"return_level_time", c.time_of(c.level_block())}};
  if (std::isfinite(c.limits.lower)) j["limits"]["lower"] = c.limits.lower;
  if (std::isfinite(c.limits.upper)) j["limits"]["upper"] = c.limits.upper;
  if (!c.s.origins.empty()) j["origins"] = c.s.origins;
  if (const auto& xi = c.s.shape_belief)
    j["shape_prior"] = {
        {"mean", xi->mean}, {"sd", xi->sd}, {"lower", xi->lower}, {"upper", xi->upper}};
  if (c.s.read.threshold) {
    j["threshold"] = *c.s.read.threshold;
    j["exceedances"] = model.exceedances();
    j["days_per_year"] = model.options().days_per_year;
  }
  return j;
}

// These need a value for each block, and a GEV for all of them.
void add_empirical(const context& c, const gevchain::gev_model& model, json& document) {
  bool has_values = std::none_of(c.blocks.begin(), c.blocks.end(), has_open_bound) &&
                    std::count_if(c.data.values.begin(), c.data.values.end(),
                                  [](double y) { return !std::isnan(y); }) == model.observed();
  std::vector<double> y = c.data.values;
  for (double& value : y) value = model.to_model_scale(value);
  if (std::any_of(y.begin(), y.end(), [](double value) { return std::isinf(value); }))
    has_values = false;  // a 0 that --resolution widens has no log
  for (int lag = 1; lag <= 5; ++lag) {
    document["chi"].push_back(
        has_values && lag < model.size() ? gevchain::empirical_chi(y, lag, 0.95) : std::nan(""));
  }
  document["l_moments"] = nullptr;
  if (!has_values || c.s.read.threshold) return;
  try {
    const auto g = gevchain::fit_l_moments(y);
    document["l_moments"] = {{"mu0", g.location()}, {"sigma", g.scale()}, {"xi", g.shape()}};
  } catch (const std::domain_error&) {
    document["l_moments"] = nullptr;  // all values but one are equal
  }
}

}  // namespace analyze
