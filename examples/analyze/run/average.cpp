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

void add_levels(const context& c, const gevchain::dependence_average& average, json& j) {
  for (const double period : c.s.return_periods) {
    j["return_levels"][common::significant(period, 13)] =
        level_json(c, credible_interval(average, c.return_level(period)));
  }
}

// The average for results that rest on the end of the series. Where that is censored, each draw
// takes a quadrature of its own, and 4,000 of them give the limits to 2% of their distance.
gevchain::dependence_average for_next_block(const gevchain::dependence_average& average) {
  constexpr int enough = 4000;
  if (!gevchain::detail::spec_of(average.model()).ends_hidden()) return average;
  return average.thinned(std::max(enough / average.chains(), 1));
}

json next_quantile_json(const context& c, const gevchain::dependence_average& average) {
  const double nan = std::nan("");
  const bool is_wanted = c.has_next() && !c.s.shows_only_rows();
  if (!is_wanted) return {{"estimate", nan}, {"lower", nan}, {"upper", nan}, {"predictive", nan}};
  const gevchain::dependence_average source = for_next_block(average);
  json j = level_json(c, credible_interval(source, gevchain::quantities::next_quantile()));
  j["predictive"] = c.limited(source.predictive_quantile());
  return j;
}

// What both averages give.
void add_results(context& c, const gevchain::dependence_average& average, json& j, json& drawings) {
  j["converged"] = average.converged();
  j["probability_of_dependence"] = average.probability_of_dependence();
  j["next_quantile"] = next_quantile_json(c, average);
  add_levels(c, average, j);
  for (const auto& [key, q] : tail_quantities(c))
    j[key] = interval_json(credible_interval(average, q));
  const auto interval_of = [&](const gevchain::quantity& q) {
    return credible_interval(average, q);
  };
  add_period_indices(c, interval_of, j);
  add_growth(c, interval_of, j);
  add_predictive(c, average, j, drawings);
}

// Some of the parts have only some of the draws, which a full-length average would just repeat.
std::optional<gevchain::dependence_average> side_result(
    const context& c, const std::optional<gevchain::dependence_average>& some_parts) {
  constexpr int enough = 8000;
  if (!some_parts) return {};
  return some_parts->thinned(std::max({c.s.draws * 2 / 5, enough / c.s.chains, 1}));
}

// The size of the trend if there is one, and the return levels if there is none.
void add_trend_results(const context& c, const gevchain::dependence_average& answer, json& j) {
  const auto trending = side_result(c, answer.with_trend());
  if (!trending) return;
  const auto interval_of = [&](const gevchain::quantity& q) {
    return credible_interval(*trending, q);
  };
  add_trend(c, trending->model(), interval_of, j);
  const auto steady = side_result(c, answer.without_trend());
  if (!steady) return;
  add_levels(c, *steady, j["without_trend"]);
  add_predictive_levels(c, *steady, j["without_trend"]);
}

gevchain::dependence_average average_of(context& c, const std::string& name,
                                        const posteriors& sampled) {
  const bool trend = sampled.at(name).model().options().trend;
  const std::string chain = trend ? "M4" : "M3";
  const std::array<std::string, 2> own{trend ? "M2" : "M1", chain};
  std::vector<gevchain::posterior> parts;
  const bool is_held = sampled.contains(chain) &&
                       gevchain::detail::fixes_dependence(sampled.at(chain).model().options());
  for (const gevchain::any_dependence& d : gevchain::usual_dependence()) {
    const std::string kind = gevchain::detail::name_of(d);
    if (is_held && kind != c.s.family) continue;
    const bool is_own = d.order() == 0 || kind == c.s.family;
    const std::string run =
        is_own ? own.at(d.order()) : std::string(chain).append(" ").append(kind);
    try {
      const gevchain::gev_model& margins =
          sampled.at(sampled.contains(chain) ? chain : name).model();
      parts.push_back(sampled.contains(run)
                          ? sampled.at(run)
                          : run_sampler(c, run, gevchain::detail::variant_of(margins, d, trend)));
    } catch (const std::invalid_argument&) {
      continue;  // the series cannot carry this kind, and `dependence` shows that it is lacking
    }
  }
  return gevchain::dependence_average(std::move(parts));
}

}  // namespace

void add_predictions(context& c, const gevchain::posterior& p, json& j, json& drawings) {
  add_predictive_levels(c, p, j);
  add_predictive(c, p, j, drawings);
}

std::optional<gevchain::dependence_average> sample_answer(context& c, const named_models& models) {
  common::progress_bar bar("the average");
  gevchain::model_average_options options{
      .prior_of = [&](const gevchain::gev_model& model) { return chosen_prior(c, model); },
      .sampler = chosen_sampler(c, std::ref(bar))};
  auto rng = c.generator("answer");
  std::vector<gevchain::gev_model> listed;
  for (const auto& named : models) listed.push_back(named.second);
  try {
    if (c.s.averages_models) return average_models(listed, rng, options);
    // The last model with a chain holds all that --fix names, but has a trend only if that does.
    std::erase_if(listed, [&](const gevchain::gev_model& model) {
      return model.options().trend != c.s.fixed.contains("mu1");
    });
    const gevchain::gev_model& margins = listed.back();
    // With a parameter of the dependence fixed, the library keeps to that one kind.
    const bool names_kind = c.s.family != "logistic" || c.s.order != 1;
    if (names_kind && !gevchain::detail::fixes_dependence(margins.options())) {
      for (const gevchain::gev_model& model : listed)
        options.dependence.push_back(model.options().dependence);
    }
    if (c.s.read.threshold) options.trend_probability = 0;  // in daily values it is slow
    return average_models(margins, rng, options);
  } catch (const std::invalid_argument& refusal) {
    c.warnings.push_back("there is no average over the models: " + common::plain(refusal.what()));
    return {};
  }
}

json answer_json(context& c, const gevchain::dependence_average& answer, json& drawings) {
  const notices left_out = answer.left_out();
  for (const std::string& sentence : left_out) {
    const std::size_t verb = sentence.find(" is ");
    say_once(c.notes, common::plain(sentence.substr(0, verb)),
             common::plain(sentence.substr(verb + 4)));
  }
  for (const std::string& warning : answer.warnings()) {
    if (std::find(left_out.begin(), left_out.end(), warning) == left_out.end())
      c.restated.push_back("the average: " + c.for_command_line(warning));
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
  if (c.s.shows_only_rows()) return j;
  add_trend_results(c, answer, j);
  const auto plain = side_result(c, answer.without_dependence());
  if (!plain || answer.parts().size() == plain->parts().size()) return j;
  json& without = j["without_dependence"];
  if (c.has_next())
    without["next_quantile"]["predictive"] = c.limited(plain->predictive_quantile());
  add_predictive_levels(c, *plain, without);
  return j;
}

json average_json(context& c, const std::string& name, const posteriors& sampled) {
  std::optional<gevchain::dependence_average> found;
  try {
    found = average_of(c, name, sampled);
  } catch (const std::invalid_argument& refusal) {
    c.warnings.push_back("there is no average over the dependence: " +
                         common::plain(refusal.what()));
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
