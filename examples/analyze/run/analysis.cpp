// The order of an analysis, and the parts of its document that no one model owns.
#include <numeric>
#include <set>

#include "common/progress_bar.hpp"
#include "context.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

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

// A GEV has no two equal values. The library finds a pile at an end of the data, but fewer ties, or
// those of coarse rounding, may defeat a fit too.
void explain_ties(context& c, const json& models) {
  std::map<double, long> counts;
  long n = 0;
  for (const gevchain::censored_block& block : c.blocks) {
    if (block.is_exact()) ++counts[block.value()];
    if (!block.is_missing()) ++n;
  }
  const bool defeated = std::any_of(models.begin(), models.end(), [](const json& m) {
    return (!at(m, "mle").is_null() && m["mle"]["status"] != "converged") ||
           at(m, "posterior", "converged") == false;
  });
  if (!defeated) return;
  for (const auto& [value, count] : counts) {
    const bool at_end = value == counts.begin()->first || value == counts.rbegin()->first;
    const bool many = 5 * count >= n;
    if (count < 3 || !(at_end || many)) continue;
    c.warnings.push_back(std::to_string(count) + " of the " + std::to_string(n) +
                         " blocks are tied at " + common::significant(value) +
                         ", which no GEV can describe, so the ties may be why a fit failed; see "
                         "--censor-below, --censor-above and --resolution");
  }
}

// The library counts blocks from 0, as in "series[5]".
std::string with_block_names(const context& c, std::string message) {
  const std::size_t start = message.find("series[");
  if (start == std::string::npos) return message;
  const long t = std::stol(message.substr(start + std::size("series[") - 1));
  return message.replace(start, message.find(']', start) + 1 - start,
                         "the value of " + c.block_name(t));
}

// The models that were asked for; by default, those of the four that the series can carry.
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

// Without times, the order of the rows is all that speaks for dependence or a trend.
bool is_sorted_list(const input& data, const settings& s) {
  const bool has_times = has_calendar(data) || std::abs(data.first_time) > 1;
  const bool has_own_model = s.averages_models || s.family != "logistic" || s.order != 1 ||
                             s.fixed.contains("mu1") || s.fixed.contains("alpha");
  return !has_times && !has_own_model && gevchain::is_in_rank_order(data.values);
}

bool has_finding(const json& findings, std::initializer_list<std::string_view> codes) {
  return std::any_of(findings.begin(), findings.end(), [&](const json& f) {
    return std::find(codes.begin(), codes.end(), f["code"].get<std::string>()) != codes.end();
  });
}

// The answer's finding on the prior stands for those of the single posteriors, and so does any that
// names what the prior is felt for.
void warn_of_priors(context& c, const posteriors& sampled, const json& findings) {
  if (has_finding(findings, {"prior", "ties", "change", "sign", "short"})) return;
  std::string first;
  for (const auto& [name, p] : sampled) {
    const std::optional<gevchain::finding>& found = gevchain::detail::state_of(p).verdict.found;
    if (found && first.empty()) first = found->message;
    if (found) c.warn(name, first);
  }
}

// What the answer's source has to say of itself. It is a fit or an average.
template <class Source>
void conclude(context& c, const std::string& name, const Source& source, results& out) {
  if (!c.s.report.empty()) add_drawings(c, source, out.drawings);
  if (!c.s.read.threshold) return;
  if (const std::string warning = check_clusters(source).warning; !warning.empty())
    c.warn(name, warning);
}

// Whether a fit may give the answer. As in the average, it must hold all that --fix names, and have
// no trend where that is left out.
bool may_answer(const context& c, const gevchain::gev_model& model, bool leaves_trend_out) {
  if (leaves_trend_out && gevchain::detail::has_trend(model.options())) return false;
  return c.s.averages_models || model.options().fixed.size() == c.s.fixed.size();
}

// The mean of each covariate that multiplies the scale, to four digits.
std::map<std::string, double> origins_near(const input& data, const settings& s) {
  std::map<std::string, double> origins;
  const std::vector<std::string> names = s.covariates.all();
  for (std::size_t j = 0; j < names.size(); ++j) {
    const auto is_in = [&](const std::vector<std::string>& part) {
      return std::count(part.begin(), part.end(), names[j]) > 0;
    };
    if (!is_in(s.covariates[1]) && !is_in(s.covariates[3])) continue;
    std::vector<double> x = data.covariates[j];
    x.resize(data.values.size(), std::nan(""));
    std::erase_if(x, [](double value) { return std::isnan(value); });
    const double mean = std::accumulate(x.begin(), x.end(), 0.0) / static_cast<double>(x.size());
    origins[data.covariate_names[j]] =
        parse_number(common::significant(mean, 4), '.').value_or(mean);
  }
  return origins;
}

results analyse(const input& data, const settings& chosen) {
  const common::progress_bar analysing("analysing");
  settings s = chosen;
  const bool is_sorted = is_sorted_list(data, s);
  if (is_sorted) s.models = {"M1"};
  s.averages_models = s.averages_models || is_sorted;
  context c(data, s);
  if (is_sorted) {
    c.notes.emplace_back(
        "the file is sorted and has no times, so its blocks are fitted as independent and without "
        "a trend (M1), unless --models says otherwise");
  }
  for (const auto& [name, origin] : s.origins) {
    c.notes.push_back("mu0 and sigma are stated at " + name + " = " + common::significant(origin) +
                      ", as they would overflow at 0; no level depends on that");
  }
  if (s.read.threshold && data.blocking.empty() && has_calendar(data))
    throw input_error(
        "--threshold needs daily values, but these are yearly; if each row is a day, give --time "
        "none");
  const auto models = build_models(c);
  const gevchain::gev_model& simplest = models.begin()->second;
  results out{series_json(c, simplest), json::object(), "", {}, {}};
  json& document = out.document;
  add_empirical(c, simplest, document);
  const std::string no_trend = why_no_trend(c, simplest);
  if (!no_trend.empty()) document["trend_left_out"] = no_trend;

  const bool is_short = s.read.threshold && models.rbegin()->second.is_stationary() &&
                        !models.contains("M2") && simplest.exceedances() <= 5000;
  const bool too_long =
      s.method.empty() && s.save_draws.empty() && data.values.size() > 5000 && !is_short;
  if (too_long)
    c.warnings.emplace_back(
        "a series this long gets maximum likelihood alone, unless --method both is given");
  std::map<std::string, gevchain::mle_fit> fits;
  const auto fit_of = [&](const std::string& name) -> const gevchain::mle_fit& {
    if (!fits.contains(name)) fits.emplace(name, fit_mle(models.at(name)));
    return fits.at(name);
  };
  posteriors sampled;
  for (const auto& [name, model] : models) {
    const common::progress_bar working(name + " fit, intervals and summaries");
    json m{{"mle", nullptr}, {"posterior", nullptr}};
    if (s.method != "bayes") {
      m["mle"] = mle_json(c, name, fit_of(name));
      m["mle"]["findings"] = findings_json(c, fit_of(name).findings(reporting(c, m["mle"])));
      if (const std::string steady = name == "M2" ? "M1" : "M3";
          model.options().trend && models.contains(steady))
        m["mle"]["trend_test"] = trend_test_json(fit_of(steady), fit_of(name));
    }
    if (s.method != "mle" && !too_long) {
      const gevchain::posterior& p =
          sampled.emplace(name, run_sampler(c, name, model)).first->second;
      m["posterior"] = posterior_json(c, p);
      if (!s.save_draws.empty()) out.draws_csv = draws_csv(c, p);
    }
    document["models"][name] = std::move(m);
  }
  document["ranking"] = ranking(document["models"]);

  const json ranked = document["ranking"]["models"];
  std::string lead = ranked.empty() ? models.begin()->first : ranked[0].get<std::string>();
  if (sampled.empty()) {
    const auto first = std::find_if(ranked.begin(), ranked.end(), [&](const json& name) {
      return may_answer(c, models.at(name), !no_trend.empty());
    });
    const bool is_chosen =
        first != ranked.end() &&
        (first != ranked.begin() || no_trend == "covariates" || no_trend == "time");
    if (is_chosen) {
      lead = *first;
      document["ranking"]["answering"] = lead;
    }
    if (gevchain::detail::has_trend(models.at(lead).options())) document.erase("trend_left_out");
  }
  std::optional<gevchain::dependence_average> answer;
  if (!sampled.empty()) {
    const common::progress_bar working("average and predictions");
    // Where no model could be ranked, the results still come, with their warnings.
    if (const json others = sorted_by(document["models"], dic_of);
        ranked.empty() && !others.empty())
      lead = others[0];
    document["ranking"]["shown"] = lead;
    if (!s.report.empty()) out.drawings["posterior"] = posterior_drawings(c, sampled.at(lead));
    answer = sample_answer(c, models);
    if (answer) document["answer"] = answer_json(c, *answer, out.drawings);
    // Nothing but the JSON shows these two.
    if (s.json && s.family == "logistic" && s.order == 1)
      document["average"] = average_json(c, lead, sampled);
    if (json unused; s.json && at(document, "average").is_null())
      add_predictions(c, sampled.at(lead), document["models"][lead]["posterior"], unused);
  }
  if (s.read.threshold) add_clusters(c, simplest, document);
  if (answer) {
    document["findings"] = findings_json(c, answer->findings(reporting(c, document["answer"])));
    conclude(c, "the average", *answer, out);
  } else {
    const json known = at(document, "models", lead, "mle", "findings");  // the next line moves it
    document["findings"] = known.is_null() ? json::array() : known;
    if (!known.is_null() && fit_of(lead).converged()) conclude(c, lead, fit_of(lead), out);
  }
  // The JSON's warnings repeat these two, as programs may look for them there.
  for (const json& f : document["findings"]) {
    if (f["code"] == "ties") c.restated.push_back(f["message"]);
    if (f["code"] == "short")
      c.restated.push_back(std::string("there are fewer than 20 ") +
                           (s.read.threshold ? "exceedances" : "blocks") +
                           ", so every result is rough");
  }
  warn_of_priors(c, sampled, document["findings"]);
  for (std::size_t k = 0; s.checks && k < ranked.size() && !document.contains("checks"); ++k) {
    const common::progress_bar working("checks");
    if (const gevchain::mle_fit& fit = fit_of(ranked[k]); fit.converged())
      document["checks"] = checks_json(c, ranked[k], fit);
  }
  if (!s.read.threshold && !has_finding(document["findings"], {"ties"}))
    explain_ties(c, document["models"]);
  explain_bounds(c, lead, document);
  document["warnings"] = c.warnings;
  document["notes"] = out.notes = c.notes;
  out.restated = c.restated;
  return out;
}

}  // namespace

results run_analysis(const input& data, const settings& chosen) {
  try {
    return analyse(data, chosen);
  } catch (const gevchain::detail::distant_origin&) {
    // The parameters are stated where the covariates are 0, wherever that can be done at all.
    settings moved = chosen;
    moved.origins = origins_near(data, chosen);
    return analyse(data, moved);
  }
}

}  // namespace analyze
