// The reply to "Is there a trend?": whether, in which direction and how much, or why it is left
// out.
#include <map>

#include "summary.hpp"

namespace analyze {
namespace {

// A stretch of time, and the blocks in it.
struct stretch {
  const char* name;
  double blocks;
};

stretch stretch_for(const std::string& unit) {
  if (unit == "block") return {" a block", 1};
  const std::map<std::string, double> in_a_year{
      {"year", 1}, {"quarter", 4}, {"month", 12}, {"day", 365.25}};
  return {" a decade", 10 * in_a_year.at(unit)};
}

// Such as "rises by 3.4 a decade (95% interval 2.7 to 4.1)". `change_of` turns a slope into a
// change.
template <class Change>
std::string change_text(const json& slope, const std::string& unit, Change change_of) {
  const double estimate = change_of(number(slope["estimate"]));
  std::string text = (estimate < 0 ? "falls by " : "rises by ") +
                     common::significant(std::abs(estimate), 3) + unit;
  if (!std::isfinite(number(slope["upper"]) - number(slope["lower"])) ||
      slope["lower"] == slope["upper"])
    return text;
  const auto end = [&](const char* key) {
    const double change = change_of(number(slope[key]));
    return (change > 0 ? "+" : "") + common::significant(change, 3);
  };
  return text + " (95% interval " + end("lower") + " to " + end("upper") + ')';
}

}  // namespace

std::string summary::left_out_trend_reply() const {
  const std::string cure = " --models M2,M4 adds it.";
  const std::map<std::string, std::string> reasons{
      {"fixed", "It is left out, as --fix holds it at 0."},
      {"models", "It is left out, as none of the models has one."},
      {"time", "The time is a covariate, and its effect stands in for a trend of the model's own."},
      {"threshold",
       "It is left out, as it is by default with --threshold. So the results are those of the "
       "whole record, and not of today." +
           cure},
      {"covariates",
       "It is left out, so that it takes no credit from the covariates. The results allow for no "
       "change with time but theirs." +
           cure},
      {"history",
       "It is left out, as most of the span is censored history, across which the few gauged years "
       "would carry it too far."}};
  return reasons.at(document_["trend_left_out"]);
}

std::string summary::trend_size_reply() const {
  const json& source = is_averaged() ? average() : at(model(std::max(best(), twin(true))), "mle");
  const json& slope = at(source, "trend");
  if (!std::isfinite(number(at(slope, "estimate")))) return "";
  const stretch span = stretch_for(unit());
  const auto linear = [&](double each) { return each * span.blocks; };
  const auto percent = [&](double each) { return 100 * std::expm1(each * span.blocks); };
  const bool is_sure = is_averaged() ? number(average()["probability_of_trend"]) >= 0.95
                                     : number(slope["lower"]) * number(slope["upper"]) > 0;
  const std::string subject = is_sure ? "The level " : "If there is one, the level ";
  if (!source.contains("trend_of_median"))
    return subject + change_text(slope, span.name, linear) + '.';
  return subject + change_text(slope, std::string("%") + span.name, percent) + ". At " +
         time("return_level_time") + " that is about " +
         common::significant(std::abs(linear(number(source["trend_of_median"]["estimate"]))), 2) +
         span.name + " for the median.";
}

std::string summary::trend_reply() const {
  if (document_.contains("trend_left_out"))
    return left_out_trend_reply() +
           (is_averaged() ? "" : " The results below are those of " + best() + ", which has none.");
  if (confounds_trend()) return "";
  std::string whether = is_averaged() ? averaged_trend_reply() : fitted_trend_reply();
  std::string size = trend_size_reply();
  if (size.empty()) return whether;
  return (whether.empty() ? "It is assumed, and was not tested." : whether) + ' ' + size;
}

std::string summary::without_trend_text(const std::string& period) const {
  if (confounds_trend()) return "";
  const json& steady = is_averaged() ? at(average(), "without_trend")
                                     : at(model(std::min(best(), twin(true))), "mle");
  const json& other = at(steady, "return_levels", period);
  const json& own = at(leading(), "return_levels", period);
  // A move of a fifth of the interval's width is about one standard error.
  const double move = std::abs(number(at(other, "estimate")) - number(own["estimate"]));
  const double width = number(own["upper"]) - number(own["lower"]);
  const bool is_much = move > width / 5 || move > spread_;
  if (!is_much || level(other["estimate"]) == level(own["estimate"])) return "";
  return " Without the trend it would be " + level(other["estimate"]) + interval_text(other) + '.';
}

}  // namespace analyze
