// The models M1 to M4: which of them there are, their fits and posteriors, and their ranking.
#include <set>

#include "common/progress_bar.hpp"
#include "context.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// The library counts blocks from 0, as in "series[5]".
std::string with_block_names(const context& c, std::string message) {
  const std::size_t start = message.find("series[");
  if (start == std::string::npos) return message;
  const long t = std::stol(message.substr(start + std::size("series[") - 1));
  return message.replace(start, message.find(']', start) + 1 - start,
                         "the value of " + c.block_name(t));
}

// The models that have a score, best first.
json sorted_by(const json& models, const std::function<double(const json&)>& score_of) {
  std::vector<std::pair<double, std::string>> scores;
  for (const auto& [name, m] : models.items()) {
    if (const double score = score_of(m); std::isfinite(score)) scores.emplace_back(score, name);
  }
  std::sort(scores.begin(), scores.end());
  json names = json::array();
  for (const auto& score : scores) names.push_back(score.second);
  return names;
}

double dic_of(const json& m) { return number(at(m, "posterior", "dic")); }

// By DIC where every model has one from a run that converged, and otherwise by AIC. Without fits to
// fall back on, the runs that did not converge follow those that did, and never come first.
json ranking(const json& models) {
  const auto has_converged = [](const json& m) { return at(m, "posterior", "converged") == true; };
  const bool by_dic = std::all_of(models.begin(), models.end(), [&](const json& m) {
    return at(m, "mle").is_null() || (std::isfinite(dic_of(m)) && has_converged(m));
  });
  if (!by_dic) {
    return {
        {"criterion", "aic"},
        {"models", sorted_by(models, [](const json& m) { return number(at(m, "mle", "aic")); })}};
  }
  json names = sorted_by(models, dic_of);
  const auto rest = std::stable_partition(names.begin(), names.end(), [&](const json& name) {
    return has_converged(models[name.get<std::string>()]);
  });
  return {{"criterion", "dic"}, {"models", rest == names.begin() ? json::array() : names}};
}

// Whether a fit may give the answer. As in the average, it must hold all that --fix names, and have
// no trend where that is left out.
bool may_answer(const context& c, const gevchain::gev_model& model, bool leaves_trend_out) {
  if (leaves_trend_out && gevchain::detail::has_trend(model.options())) return false;
  return c.s.averages_models || model.options().fixed.size() == c.s.fixed.size();
}

}  // namespace

named_models build_models(context& c) {
  named_models models;
  std::set<std::string> held;
  std::vector<std::string> usual{"M1", "M2", "M3", "M4"};
  // A location that follows the time is a trend already.
  if (c.has_time(c.covariate_names.front())) usual = {"M1", "M3"};
  for (const std::string& name : c.s.models.empty() ? usual : c.s.models) {
    try {
      const auto& model =
          models.try_emplace(name, c.blocks, c.options(name, c.s.family, c.s.order)).first->second;
      for (const auto& fixed : model.options().fixed) held.insert(lowercase(fixed.first));
    } catch (const std::invalid_argument& error) {
      if (models.empty() || !c.s.models.empty() || !c.data.covariates.empty())
        throw input_error(name + ": " + with_block_names(c, error.what()));
      c.warnings.push_back(name + " is left out: " + common::plain(error.what()));
    }
  }
  for (const auto& fixed : c.s.fixed) {
    if (!held.contains(fixed.first))
      throw input_error("--fix names " + shown(fixed.first) +
                        ", which is no parameter of the models");
  }
  return models;
}

const gevchain::mle_fit& single_models::fit(const std::string& name) {
  if (!fits.contains(name)) fits.emplace(name, fit_mle(models.at(name)));
  return fits.at(name);
}

void add_models(context& c, single_models& all, model_results wanted, json& document) {
  for (const auto& [name, model] : all.models) {
    const common::progress_bar working(name + " fit, intervals and summaries");
    json m{{"mle", nullptr}, {"posterior", nullptr}};
    if (wanted.fits) {
      m["mle"] = mle_json(c, name, all.fit(name));
      m["mle"]["findings"] = findings_json(c, all.fit(name).findings(reporting(c, m["mle"])));
      if (const std::string steady = name == "M2" ? "M1" : "M3";
          model.options().trend && all.models.contains(steady))
        m["mle"]["trend_test"] = trend_test_json(all.fit(steady), all.fit(name));
    }
    if (wanted.posteriors) {
      all.sampled.emplace(name, run_sampler(c, name, model));
      m["posterior"] = posterior_json(c, all.sampled.at(name));
    }
    document["models"][name] = std::move(m);
  }
  document["ranking"] = ranking(document["models"]);
}

std::string choose_shown(const single_models& all, json& document) {
  json names = document["ranking"]["models"];
  // Where no model could be ranked, the results still come, with their warnings.
  if (names.empty()) names = sorted_by(document["models"], dic_of);
  std::string lead = names.empty() ? all.models.begin()->first : names[0].get<std::string>();
  document["ranking"]["shown"] = lead;
  return lead;
}

std::string choose_answering(const context& c, const single_models& all, json& document) {
  const json ranked = document["ranking"]["models"];
  const std::string no_trend = document.value("trend_left_out", "");
  std::string lead = ranked.empty() ? all.models.begin()->first : ranked[0].get<std::string>();
  const auto first = std::find_if(ranked.begin(), ranked.end(), [&](const json& name) {
    return may_answer(c, all.models.at(name), !no_trend.empty());
  });
  const bool is_chosen = first != ranked.end() && (first != ranked.begin() ||
                                                   no_trend == "covariates" || no_trend == "time");
  if (is_chosen) {
    lead = *first;
    document["ranking"]["answering"] = lead;
  }
  if (gevchain::detail::has_trend(all.models.at(lead).options())) document.erase("trend_left_out");
  return lead;
}

}  // namespace analyze
