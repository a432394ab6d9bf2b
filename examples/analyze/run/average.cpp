// The average over the dependence, and predictive results, as JSON.
#include "context.hpp"

namespace analyze {
namespace {

template <gevchain::draw_source P>
void add_predictive(context& c, const P& source, json& j, json& drawings) {
  if (c.s.compare)
    j["comparison"] =
        sampled_comparison(c, [&](const gevchain::quantity& q) { return source.draws(q); });
  const Eigen::Index horizon = c.s.report.empty() ? c.s.horizon : c.drawn_horizon();
  if (horizon == 0) return;
  // A rare design level needs more paths, as far as 800 MB of them.
  const double rarest = c.s.risk ? std::min(*c.s.risk, 1 - *c.s.risk) : 1;
  const auto paths = static_cast<int>(
      std::min(std::max(40'000.0, 400 / rarest), 1e8 / static_cast<double>(horizon)));
  auto rng = c.generator("predictive");
  const gevchain::predictive_paths future = predict(source, horizon, rng, {paths, c.s.threads});
  for (Eigen::Index k = 1; k <= horizon; ++k) {
    drawings["forecast"].push_back(
        step_json(c, k, [&](double p) { return future.forecast_quantile(k, p).value; }));
  }
  if (c.s.horizon > 0) j["forecast"] = drawings["forecast"];
  if (c.s.level && c.s.horizon > 0) {
    const auto [chance, error] = future.exceedance_probability(*c.s.level, horizon);
    j["exceedance"] = {
        {"level", *c.s.level}, {"blocks", horizon}, {"probability", chance}, {"mcse", error}};
  }
  try {
    if (!c.s.risk) return;
    const auto [level, error] = future.design_level(*c.s.risk, horizon);
    j["design_level"] = {
        {"risk", *c.s.risk}, {"blocks", horizon}, {"level", c.limited(level)}, {"mcse", error}};
  } catch (const std::invalid_argument&) {
    c.warnings.emplace_back(
        "--risk is too small for a design level that allows for the parameters");
  }
}

gevchain::dependence_average average_of(context& c, const std::string& name,
                                        const posteriors& sampled) {
  const bool trend = name == "M2" || name == "M4";
  const std::string chain = trend ? "M4" : "M3";
  struct kind {
    std::string run;  // the name of its posterior
    const char* family;
    int order;
  };
  std::vector<gevchain::posterior> parts;
  for (const kind& k :
       {kind{trend ? "M2" : "M1", "logistic", 0}, kind{chain, "logistic", 1},
        kind{chain + " gaussian", "gaussian", 1}, kind{chain + " gaussian2", "gaussian", 2}}) {
    if (k.order == 2 && (c.s.threshold || sampled.at(name).model().censored() > 0))
      continue;  // it is not offered
    try {
      if (sampled.contains(k.run)) {
        parts.push_back(sampled.at(k.run));
        continue;
      }
      const gevchain::gev_model model = c.model(c.options(chain, k.family, k.order));
      if (k.order == 2 && c.s.gaps == "exact" && model.missing() > 0)
        throw std::invalid_argument("exact gaps are not offered at order 2");
      parts.push_back(run_sampler(c, k.run, model));
    } catch (const std::invalid_argument& refusal) {
      c.warnings.push_back(k.run + " is left out of the average: " + refusal.what());
    }
  }
  return gevchain::dependence_average(std::move(parts));
}

}  // namespace

void add_predictions(context& c, const gevchain::posterior& p, json& j, json& drawings) {
  add_predictive(c, p, j, drawings);
}

json average_json(context& c, const std::string& name, const posteriors& sampled, json& drawings) {
  std::optional<gevchain::dependence_average> found;
  try {
    found = average_of(c, name, sampled);
  } catch (const std::invalid_argument& refusal) {
    c.warnings.push_back(std::string("there is no average over the dependence: ") + refusal.what());
    return {};
  }
  const gevchain::dependence_average& average = *found;
  json j{{"margins", name},
         {"converged", average.converged()},
         {"probability_of_dependence", average.probability_of_dependence()}};
  for (const gevchain::averaged_part& part : average.parts()) {
    j["dependence"][part.name] = {{"weight", part.weight},
                                  {"log_evidence", part.log_evidence.value},
                                  {"mcse", part.log_evidence.error}};
  }
  const double nan = std::nan("");
  j["next_quantile"] =
      level_json(c, c.has_next() ? credible_interval(average, gevchain::quantities::next_quantile())
                                 : gevchain::interval{nan, nan, nan});
  j["predictive_quantile"] = c.has_next() ? c.limited(average.predictive_quantile()) : nan;
  for (const double period : c.s.return_periods) {
    j["return_levels"][common::significant(period, 13)] =
        level_json(c, credible_interval(average, c.return_level(period)));
  }
  for (const auto& [key, q] : tail_quantities(c))
    j[key] = interval_json(credible_interval(average, q));
  add_period_indices(
      c, [&](const gevchain::quantity& q) { return credible_interval(average, q); }, j);
  if (c.s.threshold) warn_of_clusters(c, "the average", check_clusters(average));
  add_predictive(c, average, j, drawings);
  return j;
}

}  // namespace analyze
