// The answer in words. Every sentence comes from the average or, without one, from the best fit.
#include <set>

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

// The share of the parts of which something holds: before seeing the data, and by their weights.
template <class Holds>
std::pair<double, double> share_of(const json& parts, Holds holds) {
  std::pair<double, double> share{};
  for (const json& part : parts) {
    if (holds(part)) share = {share.first + 1, share.second + number(part["weight"])};
  }
  return {share.first / static_cast<double>(parts.size()), share.second};
}

bool is_dependent(const json& part) { return part["dependence"] != "independent"; }
bool is_trending(const json& part) { return part["trend"] == true; }
bool has_trend(const std::string& model) { return model == "M2" || model == "M4"; }

// With only M1 and M4, or only M2 and M3, evidence of the one is taken for evidence on the other.
bool confounds_them(const json& parts) {
  std::set<std::pair<bool, bool>> kinds;
  for (const json& part : parts) kinds.emplace(is_dependent(part), is_trending(part));
  return kinds.size() == 2 && kinds.begin()->first != kinds.rbegin()->first &&
         kinds.begin()->second != kinds.rbegin()->second;
}

std::string p_text(double p) { return (p < 1e-4 ? "p " : "p = ") + p_value_text(p); }

constexpr const char* explained_by_trend = " Without the trend, the blocks would seem dependent.";

}  // namespace

bool summary::confounds_trend() const {
  return is_averaged() && confounds_them(average()["parts"]);
}

std::string summary::trust_reply() const {
  std::vector<std::string> reasons;
  // Ties keep a run from converging, and no number of draws would mend that.
  const json& findings = document_["findings"];
  const bool has_ties = !findings.empty() && findings[0]["code"] == "ties";
  if (at(average(), "converged") == false && !has_ties)
    reasons.emplace_back("Not yet: a run behind the average has not converged. Give more --draws.");
  for (const json& finding : findings) {
    std::string message = finding["message"];
    message[0] = static_cast<char>(std::toupper(message[0]));
    reasons.push_back((reasons.empty() && has_answer() ? "Not in full. " : "") + message + '.');
  }
  return common::joined(reasons, " ");
}

std::string summary::averaged_dependence_reply() const {
  const json& parts = average()["parts"];
  const double before = share_of(parts, is_dependent).first;
  if (before == 0 || before == 1)
    return std::string("It was not tested: the blocks are taken as ") +
           (before == 0 ? "independent." : "dependent.");
  const double p = number(average()["probability_of_dependence"]);
  if (confounds_them(parts)) {
    const bool go_together = is_dependent(parts[0]) == is_trending(parts[0]);
    return "These --models cannot tell it from a trend" +
           probability_text(
               go_together ? "both rather than neither" : "dependence rather than a trend", p,
               before);
  }
  const bool trend = number(average()["probability_of_trend"]) > 0.5;
  const double steady = share_of(parts, std::not_fn(is_trending)).second;
  const double steady_and_dependent = share_of(parts, [](const json& part) {
                                        return !is_trending(part) && is_dependent(part);
                                      }).second;
  return verdict(p, 0.8 * before) +
         (trend ? (p >= 0.95 ? ", and beyond the trend" : " once the trend is allowed for") : "") +
         probability_text("dependence", p, before) +
         (trend && p < 0.95 && steady_and_dependent > 0.95 * steady ? explained_by_trend : "");
}

std::string summary::averaged_trend_reply() const {
  const double before = share_of(average()["parts"], is_trending).first;
  const double p = number(average()["probability_of_trend"]);
  return before == 0 || before == 1
             ? ""
             : verdict(p, 0.8 * before) + probability_text("a trend", p, before);
}

std::string summary::twin(bool in_trend) const {
  return {'M', static_cast<char>('1' + ((best()[1] - '1') ^ (in_trend ? 1 : 2)))};
}

std::string summary::fitted_dependence_reply() const {
  const std::string name = std::max(best(), twin(false));
  const json& test = at(model(name), "mle", "dependence_test");
  if (test.is_null()) return "It was not tested.";
  const bool trends = name == "M4" && !document_.contains("trend_left_out");
  const bool simulated = std::isfinite(number(test["bootstrap_p_value"]));
  const double p = number(test[simulated ? "bootstrap_p_value" : "p_value"]);
  const std::string evidence = " (" + name + " against " + test["against"].get<std::string>() +
                               ", " + (simulated ? "bootstrap " : "") + p_text(p) + ").";
  if (document_["order"] == 2)
    return (p <= 0.05 ? "Yes, and it reaches back two blocks"
                      : "There is no clear sign that it reaches back two blocks") +
           evidence;
  if (p <= 0.05)
    return std::string(p <= 0.01 ? "Yes" : "Probably") +
           ": one block carries information about the next" + (trends ? ", beyond the trend" : "") +
           evidence;
  const bool explained =
      trends && number(at(model("M3"), "mle", "dependence_test", "p_value")) <= 0.05;
  return "There is no clear sign of it" +
         std::string(trends ? " once the trend is allowed for" : "") + evidence +
         (explained ? explained_by_trend : "");
}

std::string summary::fitted_trend_reply() const {
  const auto [steady, trending] = std::minmax({best(), twin(true)});
  const double p = number(at(model(trending), "mle", "trend_test", "p_value"));
  if (std::isnan(p)) return "";
  return (p > 0.05 ? "There is no clear sign of it" : (p <= 0.01 ? "Yes" : "Probably")) +
         (" (" + trending + " against " + steady + ", " + p_text(p) +
          "). The results below are those of ") +
         best() + (has_trend(best()) ? ", which has one." : ", which has none.");
}

std::pair<std::string, std::string> summary::level_reply() const {
  const json& levels = at(leading(), "return_levels");
  if (levels.empty()) return {};
  const std::string period = leading_period(levels);
  const json& q = levels[period];
  if (!std::isfinite(number(q["estimate"]))) return {};
  const bool minima = document_["minima"] == true;
  const std::string each = period_unit();
  // Unless the user chose so, a level that knows no time must not pass for that of a certain year.
  const json& left_out = at(document_, "trend_left_out");
  const bool is_undated = (left_out == "threshold" || left_out == "history") &&
                          at(document_, "input", "covariates").empty();
  std::string reply =
      "It is " + level(q["estimate"]) + (is_undated ? "" : " at " + time("return_level_time")) +
      interval_text(q) +
      (left_out.is_null() || left_out == "time" ? "." : ", with the trend left out.");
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
  reply += without_trend_text(period) + other_levels_text(period);
  return {"What is the " + period + "-" + each + " level?", reply};
}

std::string summary::other_levels_text(const std::string& stated) const {
  std::string text;
  for (const auto& [period, q] : at(leading(), "return_levels").items()) {
    if (period == stated) continue;
    if (!std::isfinite(number(q["estimate"]))) {
      text += " The " + period + '-' + period_unit() + " level has no finite estimate.";
      continue;
    }
    text += " The " + period + '-' + period_unit() + " level is " + level(q["estimate"]) +
            interval_text(q);
    if (q.contains("predictive") && level(q["predictive"]) != level(q["estimate"]))
      text += ", or " + level(q["predictive"]) + " allowing for that uncertainty";
    text += '.';
  }
  return text;
}

std::string summary::quantile_reply() const {
  const json& q = leading()["next_quantile"];
  if (!std::isfinite(number(q["estimate"]))) return "That needs the next block's covariates.";
  const bool minima = document_["minima"] == true;
  const std::string subject = (minima ? "minimum of " : "maximum of ") + time("next_time");
  const std::string interval = interval_text(q) + '.';
  const json& stated = q[is_averaged() ? "predictive" : "estimate"];
  if (limit_text(number(stated), limits_))
    return opening() + ", the level that the " + subject + (minima ? " falls below" : " exceeds") +
           " with a chance of 5% is " + level(q["estimate"]) + interval;
  const std::string chance = ", there is a 5% chance that the " + subject +
                             (minima ? " falls below " : " exceeds ") + level(stated);
  return is_averaged() ? opening() + chance + ". Its 0.95 quantile itself is put at " +
                             level(q["estimate"]) + interval
                       : opening() + " at its estimates" + chance + interval;
}

// The answer against itself without dependence, so that the two have the same trend.
std::string summary::ignoring_reply() const {
  if (confounds_trend()) return "";
  const std::string period = leading_period(leading()["return_levels"]);
  const auto level_in = [&](const json& source) -> const json& {
    return at(has_threshold() ? at(source, "return_levels", period) : at(source, "next_quantile"),
              is_averaged() ? "predictive" : "estimate");
  };
  const auto [plain, chain] = std::minmax({best(), twin(false)});
  const json& a = level_in(is_averaged() ? average() : at(model(chain), "mle"));
  const json& b =
      level_in(is_averaged() ? at(average(), "without_dependence") : at(model(plain), "mle"));
  const double change = number(b) - number(a);
  if (!std::isfinite(change)) return "";
  const std::string figures =
      (has_threshold() ? "The level with a chance of 1 in " + period + " in a year is "
                       : "The level with a 5% chance in " + time("next_time") + " is ") +
      level(a) + (is_averaged() ? " as above, and " : " with dependence (" + chain + ") and ") +
      level(b) + (is_averaged() ? " for independent blocks" : " without (" + plain + ')');
  if (limit_text(number(a), limits_) || limit_text(number(b), limits_)) return figures + '.';
  if (level(a) == level(b)) return figures + ": no change.";
  return figures + ": ignoring dependence would put it " + amount(std::abs(change)) +
         (change > 0 ? " higher." : " lower.");
}

std::vector<std::pair<std::string, std::string>> summary::answer() const {
  std::vector<std::pair<std::string, std::string>> replies{{trust_question, trust_reply()}};
  if (!has_answer()) {
    replies.emplace(replies.begin(), "What is the answer?",
                    "There is none, and the warnings say why.");
    replies.back().first = "What is wrong?";
  } else {
    replies.insert(replies.end(),
                   {comparison_reply(),
                    {"How often is the threshold passed?", rate_reply()},
                    {"Is there dependence?",
                     is_averaged() ? averaged_dependence_reply() : fitted_dependence_reply()},
                    {"Is there a trend?", trend_reply()},
                    {"Do the extremes cluster?", cluster_reply()},
                    {"What comes next?", has_threshold() ? "" : quantile_reply()},
                    level_reply(),
                    {"Does dependence matter?", ignoring_reply()}});
  }
  std::erase_if(replies, [](const auto& reply) { return reply.second.empty(); });
  return replies;
}

}  // namespace analyze
