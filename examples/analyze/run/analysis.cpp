// The order of an analysis, and the parts of its document that no one model owns.
#include <numeric>
#include <set>

#include "context.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

json series_json(const context& c) {
  const input& data = c.data;
  json dropped = json::array();
  for (const dropped_block& b : data.dropped)
    dropped.push_back({{"time", b.time}, {"reason", b.reason}});
  std::vector<long> time(data.values.size());
  std::iota(time.begin(), time.end(), data.first_time);
  const auto missing =
      std::count_if(data.values.begin(), data.values.end(), [](double y) { return std::isnan(y); });
  return {{"n", std::ssize(time) - missing},
          {"missing", missing},
          {"minima", c.s.read.minima},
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
          {"series", {{"time", time}, {"value", data.values}}},
          {"next_time", time.back() + 1},
          {"return_level_time", c.time_of(c.level_block())}};
}

void add_empirical(const gevchain::gev_model& model, json& document) {
  for (int lag = 1; lag <= 5; ++lag) {
    document["chi"].push_back(
        lag < model.size() ? gevchain::empirical_chi(model.maxima(), lag, 0.95) : std::nan(""));
  }
  try {
    const auto g = gevchain::fit_l_moments(model.maxima());
    document["l_moments"] = {{"mu0", g.location()}, {"sigma", g.scale()}, {"xi", g.shape()}};
  } catch (const std::domain_error&) {
    document["l_moments"] = nullptr;  // all values but one are equal
  }
}

// The models that were asked for; by default, those of the four that the series can carry.
std::map<std::string, gevchain::gev_model> build_models(context& c) {
  std::map<std::string, gevchain::gev_model> models;
  std::set<std::string> held;
  for (const std::string& name :
       c.s.models.empty() ? std::vector<std::string>{"M1", "M2", "M3", "M4"} : c.s.models) {
    try {
      const auto& model =
          models.try_emplace(name, c.data.values, c.options(name, c.s.family, c.s.order))
              .first->second;
      for (const auto& fixed : model.options().fixed) held.insert(lowercase(fixed.first));
    } catch (const std::invalid_argument& error) {
      if (models.empty() || !c.s.models.empty() || !c.data.covariates.empty())
        throw input_error(name + ": " + error.what());
      c.warnings.push_back(name + " is left out: " + error.what());
    }
  }
  for (const auto& fixed : c.s.fixed) {
    if (!held.contains(fixed.first))
      throw input_error("--fix names " + shown(fixed.first) +
                        ", which is no parameter of the models");
  }
  return models;
}

// By DIC where every model has one from a run that converged, and otherwise by AIC.
json ranking(const json& models) {
  const bool by_dic = std::all_of(models.begin(), models.end(), [](const json& m) {
    return std::isfinite(number(at(m, "posterior", "dic"))) &&
           (at(m, "posterior", "converged") == true || at(m, "mle").is_null());
  });
  std::vector<std::pair<double, std::string>> scores;
  for (const auto& [name, m] : models.items()) {
    const double score = number(by_dic ? at(m, "posterior", "dic") : at(m, "mle", "aic"));
    if (std::isfinite(score)) scores.emplace_back(score, name);
  }
  std::sort(scores.begin(), scores.end());
  json names = json::array();
  for (const auto& score : scores) names.push_back(score.second);
  return {{"criterion", by_dic ? "dic" : "aic"}, {"models", names}};
}

}  // namespace

results run_analysis(const input& data, const settings& s) {
  context c(data, s);
  const auto models = build_models(c);
  results out{series_json(c), json::object(), ""};
  json& document = out.document;
  add_empirical(models.begin()->second, document);
  if (number(document["n"]) < 20)
    c.warnings.emplace_back("there are fewer than 20 blocks, so every result is rough");

  const bool too_long = s.method.empty() && s.save_draws.empty() && data.values.size() > 5000;
  if (too_long)
    c.warnings.emplace_back(
        "a series this long gets maximum likelihood alone, unless --method both is given");
  std::map<std::string, json> drawings;
  for (const auto& [name, model] : models) {
    json m{{"mle", nullptr}, {"posterior", nullptr}};
    if (s.method != "bayes") m["mle"] = mle_json(c, name, fit_mle(model));
    if (s.method != "mle" && !too_long) {
      const gevchain::posterior p = run_sampler(c, name, model);
      m["posterior"] = posterior_json(c, p);
      if (!s.save_draws.empty()) out.draws_csv = draws_csv(c, p);
      if (!s.report.empty()) drawings[name] = posterior_drawings(c, p);
    }
    document["models"][name] = std::move(m);
  }
  document["ranking"] = ranking(document["models"]);

  const json ranked = document["ranking"]["models"];
  if (!ranked.empty()) out.drawings["posterior"] = drawings[ranked[0]];
  for (std::size_t k = 0; s.checks && k < ranked.size() && !document.contains("checks"); ++k) {
    const gevchain::mle_fit fit = fit_mle(models.at(ranked[k]));
    if (!fit.converged()) continue;
    document["checks"] = checks_json(c, ranked[k], fit);
    if (!s.report.empty()) out.drawings["fit"] = fit_drawings(c, fit);
  }
  document["warnings"] = c.warnings;
  return out;
}

}  // namespace analyze
