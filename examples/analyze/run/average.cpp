// The averages over models, and predictive results, as JSON.
#include "common/progress_bar.hpp"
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
    const char* const text =
        "--risk is too small for a design level that allows for the parameters";
    if (std::find(c.warnings.begin(), c.warnings.end(), text) == c.warnings.end())
      c.warnings.emplace_back(text);
  }
}

template <gevchain::draw_source P>
void add_predictive_levels(const context& c, const P& source, json& j) {
  for (const double period : c.s.return_periods) {
    j["return_levels"][common::significant(period, 13)]["predictive"] =
        c.limited(source.predictive_return_level(period, c.level_block()));
  }
}

// What both averages give.
void add_results(context& c, const gevchain::dependence_average& average, json& j, json& drawings) {
  const double nan = std::nan("");
  j["converged"] = average.converged();
  j["probability_of_dependence"] = average.probability_of_dependence();
  j["next_quantile"] =
      level_json(c, c.has_next() ? credible_interval(average, gevchain::quantities::next_quantile())
                                 : gevchain::interval{nan, nan, nan});
  j["next_quantile"]["predictive"] = c.has_next() ? c.limited(average.predictive_quantile()) : nan;
  for (const double period : c.s.return_periods) {
    j["return_levels"][common::significant(period, 13)] =
        level_json(c, credible_interval(average, c.return_level(period)));
  }
  for (const auto& [key, q] : tail_quantities(c))
    j[key] = interval_json(credible_interval(average, q));
  add_period_indices(
      c, [&](const gevchain::quantity& q) { return credible_interval(average, q); }, j);
  add_predictive(c, average, j, drawings);
}

gevchain::dependence_average answer_of(const context& c, const posteriors& sampled) {
  const bool steady = sampled.contains("M1") || sampled.contains("M3");
  const bool trending = sampled.contains("M2") || sampled.contains("M4");
  common::progress_bar bar("the average");
  gevchain::model_average_options options{
      .prior_of = [&](const gevchain::gev_model& model) { return chosen_prior(c, model); },
      .sampler = chosen_sampler(c, std::ref(bar))};
  if (!steady || !trending) options.trend_probability = trending ? 1 : 0;
  // With covariates, a trend is averaged over only if --models names one, or --fix holds it.
  const bool asks_for_trend =
      trending && (!c.s.models.empty() || c.s.fixed.contains("mu1") || c.data.covariates.empty());
  const bool has_chain = sampled.contains("M3") || sampled.contains("M4");
  const char* const margins =
      asks_for_trend ? (sampled.contains("M4") ? "M4" : "M2") : (has_chain ? "M3" : "M1");
  auto rng = c.generator("answer");
  return average_models(c.model(c.options(margins, "logistic", 1)), rng, options);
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
  add_predictive_levels(c, p, j);
  add_predictive(c, p, j, drawings);
}

json answer_json(context& c, const posteriors& sampled, json& drawings) {
  std::optional<gevchain::dependence_average> found;
  try {
    found = answer_of(c, sampled);
  } catch (const std::invalid_argument& refusal) {
    c.warnings.push_back(std::string("there is no average over the models: ") + refusal.what());
    return {};
  }
  const gevchain::dependence_average& answer = *found;
  // Order 2 is never offered with these, so its absence is no news.
  const bool is_first_order = c.s.threshold || answer.model().censored() > 0;
  for (const std::string& warning : answer.warnings()) {
    if (!is_first_order || warning.find("2 is left out") == std::string::npos)
      c.warnings.push_back("the average: " + warning);
  }
  json j;
  for (const gevchain::averaged_part& part : answer.parts()) {
    j["parts"].push_back({{"dependence", part.dependence()},
                          {"trend", part.has_trend()},
                          {"weight", part.weight},
                          {"log_evidence", part.log_evidence.value},
                          {"mcse", part.log_evidence.error}});
  }
  j["probability_of_trend"] = answer.probability_of_trend();
  add_results(c, answer, j, drawings);
  add_predictive_levels(c, answer, j);
  if (c.s.threshold) warn_of_clusters(c, "the average", check_clusters(answer));
  return j;
}

json average_json(context& c, const std::string& name, const posteriors& sampled) {
  std::optional<gevchain::dependence_average> found;
  try {
    found = average_of(c, name, sampled);
  } catch (const std::invalid_argument& refusal) {
    c.warnings.push_back(std::string("there is no average over the dependence: ") + refusal.what());
    return {};
  }
  json j{{"margins", name}};
  for (const gevchain::averaged_part& part : found->parts()) {
    j["dependence"][part.name] = {{"weight", part.weight},
                                  {"log_evidence", part.log_evidence.value},
                                  {"mcse", part.log_evidence.error}};
  }
  json unused;
  add_results(c, *found, j, unused);
  j["predictive_quantile"] = j["next_quantile"]["predictive"];
  return j;
}

}  // namespace analyze
