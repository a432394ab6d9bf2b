// What the answer says of a trend in time: its size, the levels without it, or why it is left out.
#include "context.hpp"

namespace analyze {

void add_trend(const context& c, const gevchain::gev_model& model,
               const interval_method& interval_of, json& j) {
  namespace quantities = gevchain::quantities;
  j["trend"] = interval_json(interval_of(quantities::trend()));
  if (!model.options().logarithmic) return;
  const auto of_median = [t = c.level_block()](const gevchain::fitted_model& m) {
    return m.model().to_data_scale(median(m.margin(t))) * quantities::trend()(m);
  };
  j["trend_of_median"] = interval_json(interval_of(of_median));
}

std::string why_no_trend(const context& c, const gevchain::gev_model& model) {
  const auto held = c.s.fixed.find("mu1");
  if (held != c.s.fixed.end()) return held->second == 0 ? "fixed" : "";
  const auto trends = [](const std::string& name) { return name == "M2" || name == "M4"; };
  if (c.s.averages_models)
    return std::any_of(c.s.models.begin(), c.s.models.end(), trends) ? "" : "models";
  if (c.has_time(c.covariate_names.front()) || c.has_time(c.covariate_names.back())) return "time";
  if (c.s.read.threshold) return "threshold";
  if (!c.data.covariates.empty()) return "covariates";
  return gevchain::detail::is_mostly_history(gevchain::detail::spec_of(model).series) ? "history"
                                                                                      : "";
}

}  // namespace analyze
