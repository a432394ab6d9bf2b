// The order of an analysis, and the parts of its document that no one model owns.
#include <numeric>

#include "common/progress_bar.hpp"
#include "context.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace analyze {
namespace {

// A GEV has no two equal values. The library finds a pile at an end of the data, but fewer ties, or
// those of coarse rounding, may defeat a fit too.
void explain_ties(context& c, const json& document) {
  std::map<double, long> counts;
  long n = 0;
  for (const gevchain::censored_block& block : c.blocks) {
    if (block.is_exact()) ++counts[block.value()];
    if (!block.is_missing()) ++n;
  }
  const json& models = document["models"];
  const bool defeated = at(document, "answer", "converged") == false ||
                        std::any_of(models.begin(), models.end(), [](const json& m) {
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

// Above 5,000 blocks there are no posteriors, unless the flags ask for them or they are quick.
bool is_too_long_to_sample(const context& c, const named_models& models) {
  constexpr long most = 5000;
  const bool is_quick = c.s.read.threshold && models.rbegin()->second.is_stationary() &&
                        !models.contains("M2") && models.begin()->second.exceedances() <= most;
  return c.s.method.empty() && c.s.save_draws.empty() && std::ssize(c.data.values) > most &&
         !is_quick;
}

// What the output shows of M1 to M4 beside an average. A level's chance has their fitted bound.
model_results shown_beside_answer(const settings& s) {
  const bool fits = s.method != "bayes";
  if (s.has_many_series()) return {s.json && fits, s.json && s.method == "both"};
  const bool shows_them =
      !s.brief || s.json || !s.report.empty() || !s.save_draws.empty() || s.level;
  return {shows_them && fits, shows_them};
}

// Adds what only the report, the draws file and the JSON show of the posteriors.
void add_posterior_extras(context& c, const std::string& lead, const posteriors& sampled,
                          results& out) {
  if (!c.s.save_draws.empty()) out.draws_csv = draws_csv(c, sampled.at(lead));
  if (!c.s.report.empty()) out.drawings["posterior"] = posterior_drawings(c, sampled.at(lead));
  if (!c.s.json) return;
  json& document = out.document;
  if (c.s.family == "logistic" && c.s.order == 1)
    document["average"] = average_json(c, lead, sampled);
  if (json unused; at(document, "average").is_null())
    add_predictions(c, sampled.at(lead), document["models"][lead]["posterior"], unused);
}

// The JSON's warnings repeat these two findings, as programs may look for them there.
void restate_findings(context& c, const json& findings) {
  for (const json& f : findings) {
    if (f["code"] == "ties") c.restated.push_back(f["message"]);
    if (f["code"] == "short")
      c.restated.push_back(std::string("there are fewer than 20 ") +
                           (c.s.read.threshold ? "exceedances" : "blocks") +
                           ", so every result is rough");
  }
}

// The checks are those of the best-ranked fit that converged.
void add_checks(const context& c, single_models& all, json& document) {
  const common::progress_bar working("checks");
  const json ranked = document["ranking"]["models"];
  for (const json& name : ranked) {
    if (!all.fit(name).converged()) continue;
    document["checks"] = checks_json(c, name, all.fit(name));
    return;
  }
}

results analyse_models(context& c) {
  single_models all{build_models(c)};
  const gevchain::gev_model& simplest = all.models.begin()->second;
  results out{series_json(c, simplest), json::object(), "", {}, {}};
  json& document = out.document;
  add_empirical(c, simplest, document);
  if (const std::string why = why_no_trend(c, simplest); !why.empty())
    document["trend_left_out"] = why;

  const bool is_too_long = is_too_long_to_sample(c, all.models);
  if (is_too_long)
    c.warnings.emplace_back(
        "a series this long gets maximum likelihood alone, unless --method both is given");
  const bool samples = c.s.method != "mle" && !is_too_long;
  const auto answer = samples ? sample_answer(c, all.models) : std::nullopt;
  const model_results wanted =
      answer ? shown_beside_answer(c.s) : model_results{c.s.method != "bayes", samples};
  add_models(c, all, wanted, document);
  const std::string lead =
      samples ? choose_shown(all, document) : choose_answering(c, all, document);

  const common::progress_bar working("predictions");
  if (answer) document["answer"] = answer_json(c, *answer, out.drawings);
  if (wanted.posteriors) add_posterior_extras(c, lead, all.sampled, out);
  if (c.s.read.threshold) add_clusters(c, simplest, document);
  if (answer) {
    document["findings"] = findings_json(c, answer->findings(reporting(c, document["answer"])));
    conclude(c, "the average", *answer, out);
  } else {
    const json known = at(document, "models", lead, "mle", "findings");  // the next line moves it
    document["findings"] = known.is_null() ? json::array() : known;
    if (!known.is_null() && all.fit(lead).converged()) conclude(c, lead, all.fit(lead), out);
  }
  restate_findings(c, document["findings"]);
  warn_of_priors(c, all.sampled, document["findings"]);
  if (c.s.checks) add_checks(c, all, document);
  if (!c.s.read.threshold && !has_finding(document["findings"], {"ties"}))
    explain_ties(c, document);
  explain_bounds(c, lead, document);
  document["warnings"] = c.warnings;
  document["notes"] = out.notes = c.notes;
  out.restated = c.restated;
  return out;
}

// The reader knows only the file's own columns.
input with_time_covariate(input data, const settings& s) {
  std::vector<double> times(data.values.size());
  std::iota(times.begin(), times.end(), static_cast<double>(data.first_time));
  const std::vector<std::string> names = s.covariates.all();
  for (std::ptrdiff_t k = 0; k < std::ssize(names); ++k) {
    if (names[k] != time_covariate) continue;
    data.covariate_names.insert(data.covariate_names.begin() + k, time_covariate);
    data.covariates.insert(data.covariates.begin() + k, times);
  }
  return data;
}

// --compare and --future may name a covariate by the number of its column.
settings with_covariates_named(const input& data, settings s) {
  const auto name_of = [&](const std::string& word) {
    const bool is_name =
        std::count(data.covariate_names.begin(), data.covariate_names.end(), word) > 0;
    const auto numbered = data.covariate_numbers.find(word);
    return is_name || numbered == data.covariate_numbers.end() ? word : numbered->second;
  };
  if (s.compare) s.compare->covariate = name_of(s.compare->covariate);
  for (const auto& [word, value] : std::exchange(s.future, {}))
    s.future[lowercase(name_of(word))] = value;
  return s;
}

results analyse(const input& data, const settings& chosen) {
  const common::progress_bar analysing("analysing");
  settings s = with_covariates_named(data, chosen);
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
  return analyse_models(c);
}

}  // namespace

results run_analysis(const input& series, const settings& chosen) {
  const input data = with_time_covariate(series, chosen);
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
