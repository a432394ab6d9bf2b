// The answer in words.
#include "summary.hpp"

namespace analyze {

using common::fixed;

namespace {

// `doubtful` is the probability below which the series has spoken against it.
std::string verdict(double p, double doubtful) {
  if (p >= 0.95) return p >= 0.99 ? "Yes" : "Probably";
  return p < doubtful ? "There is no clear sign of it" : "The series does not settle it";
}

std::string probability_text(const std::string& subject, double p, double before) {
  const std::string chance =
      p > 0.999 ? "above 0.999" : (p < 0.005 ? "below 0.005" : fixed(p, p > 0.99 ? 3 : 2));
  return ": the probability of " + subject + " is " + chance + ", from " + fixed(before, 2) +
         " before seeing the data.";
}

}  // namespace

std::string p_value_text(double p) { return p < 1e-4 ? "< 0.0001" : common::significant(p, 2); }

std::string leading_period(const json& by_period) {
  return by_period.contains("100") ? "100" : std::prev(by_period.end()).key();
}

block_calendar calendar_of(const json& document) {
  const json& labels = at(document, "series", "label");
  if (labels.is_null()) return {};
  if (document["block_unit"] == "day") return block_calendar::days();
  const std::string first = labels[0];
  const int months = document["block_unit"] == "month" ? 1 : 3;
  return {12 / months, (std::stoi(first.substr(first.size() - 2)) - 1) % months + 1};
}

summary::summary(const json& document)
    : document_(document),
      calendar_(calendar_of(document)),
      limits_{std::fmax(number(at(document, "limits", "lower")), -HUGE_VAL),
              std::fmin(number(at(document, "limits", "upper")), HUGE_VAL)} {
  std::vector<double> y;
  for (const char* key : {"value", "lower", "upper"}) {
    for (const double value : numbers(at(document, "series", key))) {
      if (std::isfinite(value) &&
          (!has_threshold() || (value > limits_.lower && value < limits_.upper)))
        y.push_back(value);
    }
  }
  std::sort(y.begin(), y.end());
  spread_ = y[y.size() * 3 / 4] - y[y.size() / 4];
  if (spread_ == 0) spread_ = y.back() - y.front();
}

std::string summary::amount(const json& value) const {
  return common::rounded(number(value), spread_ / 2, 3);
}

std::string summary::level(const json& value) const {
  return limit_text(number(value), limits_).value_or(amount(value));
}

std::string summary::time(const std::string& key) const {
  return (at(document_, "input", "time").empty() ? "block " : "") + block_name(at(document_, key));
}

std::string summary::block_name(const json& time) const { return calendar_.name(time); }

std::string summary::range(const json& interval) const {
  const auto end = [&](const char* key) {
    if (std::isnan(number(interval[key]))) return std::string("unknown");
    return std::isinf(number(interval[key])) ? "no limit" : level(interval[key]);
  };
  if (interval["lower"] == interval["upper"] && limit_text(number(interval["lower"]), limits_))
    return end("lower");
  return end("lower") + " to " + end("upper");
}

std::string summary::best_of(std::initializer_list<std::string> names) const {
  const json& ranked = at(document_, "ranking", "models");
  const auto found = std::find_first_of(ranked.begin(), ranked.end(), names.begin(), names.end());
  return found == ranked.end() ? "" : found->get<std::string>();
}

std::string summary::best() const {
  return document_["ranking"].value("shown", best_of({"M1", "M2", "M3", "M4"}));
}

std::string summary::predictive_source() const {
  return average().is_null() ? "under " + best() : "averaged over the models";
}

std::string summary::opening() const {
  return average().is_null() ? "Under " + best() : "Averaged over the models";
}

std::string summary::forecast_caption() const {
  return at(predictive(), "forecast").is_null()
             ? "Forecast under " + best() + ", at the estimates"
             : "Forecast " + predictive_source() + ", with the parameters integrated out";
}

std::string summary::describe(const std::string& name) const {
  const std::string chain = document_["order"] == 1 ? "Markov" : "Markov of order 2";
  return (name < "M3" ? "independent" : chain) + (name == "M2" || name == "M4" ? ", trend" : "");
}

std::string summary::sign_note() const {
  return std::string("xi > 0 is heavy-tailed.") +
         (document_["minima"] == true
              ? " Parameters describe the negated series; levels are on the data's own scale."
              : "");
}

std::string summary::levels_caption() const {
  std::string kind = "credible";
  for (const json& m : document_["models"])
    kind = at(m, "mle").is_null() ? kind : m["mle"]["intervals"].get<std::string>();
  return "Return levels at " + time("return_level_time") +
         (has_threshold()
              ? ""
              : ", and the 0.95 quantile of " + time("next_time") + " given the series") +
         ", with 95% " + kind + " intervals" +
         (average().is_null() || kind == "credible" ? "" : " (credible ones for the average)");
}

// From the posterior where the ranking was, and otherwise from the fit.
json summary::next_quantile(const std::string& name) const {
  if (at(document_, "ranking", "criterion") == "aic")
    return at(model(name), "mle", "next_quantile");
  const json& q = at(model(name), "posterior", "summary", "next_quantile");
  // Beside a limit, the median at least says on which side of it the quantile lies.
  return {{"estimate", at(q, document_.contains("limits") ? "q50" : "mean")},
          {"lower", at(q, "q2.5")},
          {"upper", at(q, "q97.5")}};
}

std::string summary::dependence_reply() const {
  const std::string chain = best_of({"M3", "M4"});
  const bool trend = best() == "M2" || best() == "M4";
  const std::string name = model(trend ? "M4" : "M3").is_null() ? chain : trend ? "M4" : "M3";
  const json& test = at(model(name), "mle", "dependence_test");
  if (test.is_null()) {
    if (chain.empty() || best_of({"M1", "M2"}).empty()) return "It was not tested.";
    return std::string(best() == chain ? "Probably" : "Probably not") +
           ", going by the ranking of the models; it was not tested.";
  }
  const bool simulated = std::isfinite(number(test["bootstrap_p_value"]));
  const double p = number(test[simulated ? "bootstrap_p_value" : "p_value"]);
  const std::string evidence = " (" + name + " against " + test["against"].get<std::string>() +
                               ", " + (simulated ? "bootstrap " : "") + "p " +
                               (p < 1e-4 ? "" : "= ") + p_value_text(p) + ").";
  if (document_["order"] == 2)
    return (p <= 0.05 ? "Yes, and it reaches back two blocks"
                      : "There is no clear sign that it reaches back two blocks") +
           evidence;
  if (p <= 0.05)
    return std::string(p <= 0.01 ? "Yes" : "Probably") +
           ": one block carries information about the next" +
           (name == "M4" ? ", beyond the trend" : "") + evidence;
  const bool explained =
      name == "M4" && number(at(model("M3"), "mle", "dependence_test", "p_value")) <= 0.05;
  return "There is no clear sign of it" +
         std::string(name == "M4" ? " once the trend is allowed for" : "") + evidence +
         (explained ? " Without the trend, the blocks would seem dependent." : "");
}

double summary::share_of_parts(const char* key, const json& value) const {
  const json& parts = average()["parts"];
  const auto count =
      std::count_if(parts.begin(), parts.end(), [&](const json& p) { return p[key] == value; });
  return static_cast<double>(count) / static_cast<double>(parts.size());
}

std::string summary::averaged_dependence_reply() const {
  const double p = number(average()["probability_of_dependence"]);
  const bool trend = number(average()["probability_of_trend"]) > 0.5;
  const bool explained =
      trend && p < 0.95 && number(at(model("M3"), "mle", "dependence_test", "p_value")) <= 0.05;
  return verdict(p, 0.6) +
         (trend ? (p >= 0.95 ? ", and beyond the trend" : " once the trend is allowed for") : "") +
         probability_text("dependence", p, 1 - share_of_parts("dependence", "independent")) +
         (explained ? " Without the trend, the blocks would seem dependent." : "");
}

std::string summary::trend_reply() const {
  if (average().is_null()) return "";
  const double before = share_of_parts("trend", true);
  const double p = number(average()["probability_of_trend"]);
  return before == 0 || before == 1 ? "" : verdict(p, 0.4) + probability_text("a trend", p, before);
}

const json& summary::leading() const {
  const bool by_fit = average().is_null() && at(document_, "ranking", "criterion") == "aic";
  return by_fit ? at(model(best()), "mle") : predictive();
}

std::pair<std::string, std::string> summary::level_reply() const {
  const json& levels = at(leading(), "return_levels");
  if (levels.empty()) return {};
  const std::string period = leading_period(levels);
  const json& q = levels[period];
  if (!std::isfinite(number(q["estimate"]))) return {};
  const bool minima = document_["minima"] == true;
  const std::string each = period_unit();
  std::string reply = "It is " + level(q["estimate"]) + " at " + time("return_level_time") +
                      " (95% interval " + range(q) + ").";
  if (const json& beyond = at(q, "extrapolated");
      !minima && number(at(beyond, "estimate")) > limits_.upper) {
    reply += " Carried past that limit, the model puts it at " + amount(beyond["estimate"]) + " (" +
             range(beyond) + ").";
  }
  // Only the predictive level has the stated chance once the parameters are in doubt.
  const bool is_predictive = q.contains("predictive");
  if (const json& stated = q[is_predictive ? "predictive" : "estimate"];
      !limit_text(number(stated), limits_)) {
    reply += std::string(is_predictive ? " Allowing for that uncertainty, the "
                                       : " If the estimates are right, the ") +
             (minima ? "minimum of a " : "maximum of a ") + each +
             (minima ? " falls below " : " exceeds ") + (is_predictive ? level(stated) : "it") +
             " with a chance of 1 in " + period + ", if nothing is known of the " + each +
             "s before.";
  }
  if (has_threshold() && !at(document_, "input", "covariates").empty())
    reply += " That is for a year in which every day has the covariates of that day.";
  return {"What is the " + period + "-" + each + " level?", reply};
}

std::string summary::model_reply() const {
  const json& ranked = at(document_, "ranking", "models");
  if (ranked.empty())
    return "None can be ranked, and the warnings say why. These results are for " + best() + '.';
  const bool by_dic = at(document_, "ranking", "criterion") == "dic";
  const auto score = [&](const json& name) {
    return number(by_dic ? at(model(name), "posterior", "dic") : at(model(name), "mle", "aic"));
  };
  const std::string reply = best() + " (" + describe(best()) + ")";
  if (ranked.size() == 1) return reply + " is the only one with a result.";
  if (by_dic && at(model(ranked[1]), "posterior", "converged") == false)
    return reply + " is the only one whose run converged.";
  const double lead = score(ranked[1]) - score(ranked[0]);
  return reply + ", by " + (by_dic ? "DIC" : "AIC") + ". It leads " + ranked[1].get<std::string>() +
         " by " + fixed(lead, 1) + (lead < 2 ? ", which is too little to tell them apart." : ".");
}

std::string summary::quantile_reply() const {
  const json q = average().is_null() ? next_quantile(best()) : average()["next_quantile"];
  if (!std::isfinite(number(q["estimate"]))) return "That needs the next block's covariates.";
  const bool is_sampled = !average().is_null() || at(document_, "ranking", "criterion") == "dic";
  const bool is_mean = average().is_null() && is_sampled && !document_.contains("limits");
  const bool minima = document_["minima"] == true;
  const std::string subject = (minima ? "minimum of " : "maximum of ") + time("next_time");
  const std::string interval =
      (is_mean ? " (posterior mean; 95% interval " : " (95% interval ") + range(q) + ").";
  const json& stated = !average().is_null() ? q["predictive"]
                       : is_sampled         ? at(predictive(), "predictive_quantile")
                                            : q["estimate"];
  if (limit_text(number(stated), limits_))
    return opening() + ", the 0.95 quantile of the " + subject + " is " + level(q["estimate"]) +
           interval;
  const std::string chance = ", there is a 5% chance that the " + subject +
                             (minima ? " falls below " : " exceeds ") + level(stated);
  return is_sampled ? opening() + chance + ". Its 0.95 quantile itself is put at " +
                          level(q["estimate"]) + interval
                    : opening() + " at its estimates" + chance + interval;
}

std::string summary::ignoring_reply() const {
  const std::string with = best_of({"M3", "M4"});
  const std::string without = best_of({"M1", "M2"});
  if (with.empty() || without.empty()) return "";
  const auto estimate = [&](const std::string& name) -> json {
    if (!has_threshold()) return next_quantile(name)["estimate"];
    const bool by_fit = at(document_, "ranking", "criterion") == "aic";
    return at(model(name), by_fit ? "mle" : "posterior", "return_levels", "100", "estimate");
  };
  const json a = estimate(with);
  const json b = estimate(without);
  const double change = number(b) - number(a);
  if (!std::isfinite(change)) return "";
  const std::string figures = (has_threshold() ? "The 100-year level is " : "The quantile is ") +
                              level(a) + " with dependence (" + with + ") and " + level(b) +
                              " without (" + without + ")";
  if (limit_text(number(a), limits_) || limit_text(number(b), limits_)) return figures + '.';
  if (level(a) == level(b)) return figures + ": no change.";
  return figures + ": ignoring it would put the level " + amount(std::abs(change)) +
         (change > 0 ? " higher." : " lower.");
}

std::vector<std::pair<std::string, std::string>> summary::answer() const {
  if (best().empty())
    return {{"Which model is best?", "None: no model has a proper fit, and the warnings say why."}};
  std::vector<std::pair<std::string, std::string>> replies{
      comparison_reply(),
      {"How often is the threshold passed?", rate_reply()},
      {"Is there dependence?",
       average().is_null() ? dependence_reply() : averaged_dependence_reply()},
      {"Is there a trend?", trend_reply()},
      {"Do the extremes cluster?", cluster_reply()},
      {"What comes next?", has_threshold() ? "" : quantile_reply()},
      level_reply(),
      {"Which model is best?", model_reply()},
      {"Does dependence matter?", ignoring_reply()}};
  if (at(average(), "converged") == false) {
    replies.insert(replies.begin(),
                   {"Can this be trusted?",
                    "Not yet: a run behind the average has not converged. Give more --draws."});
  }
  std::erase_if(replies, [](const auto& reply) { return reply.second.empty(); });
  return replies;
}

}  // namespace analyze
