// The results of --threshold, in words and as tables.
#include "summary.hpp"

namespace analyze {
namespace {

std::string estimate_and_range(const json& interval, int digits = 3) {
  const auto text = [&](const char* key) {
    return common::significant(number(at(interval, key)), digits);
  };
  const bool has_range = number(at(interval, "lower")) < number(at(interval, "upper"));
  return text("estimate") + (has_range ? " (" + text("lower") + " to " + text("upper") + ')' : "");
}

std::string with_note(const json& interval) {
  const std::string note = note_of(interval, true);
  return estimate_and_range(interval, 2) + (note.empty() ? "" : ", though " + note);
}

}  // namespace

std::string summary::rate_reply() const {
  if (!has_threshold()) return "";
  const double share = number(document_["exceedances"]) / number(document_["n"]);
  return document_["exceedances"].dump() + " of the " + document_["n"].dump() + " days lie " +
         (document_["minima"] == true ? "below " : "above ") +
         common::significant(number(document_["threshold"])) + ", which is " +
         common::significant(share * number(document_["days_per_year"]), 3) + " in a year of " +
         common::significant(number(document_["days_per_year"]), 5) + " days.";
}

std::string summary::cluster_reply() const {
  if (!has_threshold()) return "";
  const json index = interval_in(leading(), "threshold_index");
  const json& by_period = at(leading(), "period_index");
  const std::string period = leading_period(by_period);
  return opening() + ", the extremal index at the threshold is " + with_note(index) +
         ", so a cluster of extreme days holds " + common::fixed(1 / number(index["estimate"]), 1) +
         " on average. Without a model, the intervals estimator gives an index of " +
         common::fixed(number(at(document_, "extremal_index", "intervals")), 2) + ". At the " +
         period + "-year level, the model's index is " + with_note(by_period[period]) + '.';
}

noted_table summary::tail() const {
  if (!has_threshold()) return {};
  noted_table t{
      {{"model", "rate", "scale at the threshold", "extremal index there", "in the limit"}}};
  const auto add = [&](const std::string& name, const json& source) {
    std::vector<std::string>& row = t.rows.emplace_back(1, name);
    for (const char* key : {"rate", "scale_at_threshold", "threshold_index", "extremal_index"}) {
      const json q = interval_in(source, key);
      row.push_back(estimate_and_range(q) + t.mark(note_of(q)));
    }
  };
  if (is_averaged()) add("average", average());
  for (const auto& [name, m] : document_["models"].items()) add(name, m[part_of(m)]);
  return t;
}

common::table summary::clusters() const {
  if (!has_threshold()) return {};
  const json& index = document_["extremal_index"];
  common::table rows{{"intervals"}, {common::fixed(number(index["intervals"]), 3)}};
  for (const auto& [run, value] : index["runs"].items()) {
    rows[0].push_back("runs of " + run);
    rows[1].push_back(common::fixed(number(value), 3));
  }
  return rows;
}

std::string summary::stability_caption() const {
  if (at(document_, "checks", "stability").is_null()) return "";
  return document_["checks"]["model"].get<std::string>() +
         " at other thresholds, with 95% delta intervals";
}

noted_table summary::stability() const {
  const json& all = at(document_, "checks", "stability");
  if (all.is_null()) return {};
  noted_table t{{{"threshold", "exceedances", "xi", "extremal index", "by intervals",
                  common::significant(number(all["period"])) + "-year level"}}};
  const auto cell = [&](const json& q) { return estimate_and_range(q, 2) + t.mark(note_of(q)); };
  for (const json& fit : all["fits"]) {
    const json& q = fit["return_level"];
    t.rows.push_back(
        {common::significant(number(fit["threshold"]), 6), fit["exceedances"].dump(),
         cell(fit["xi"]), cell(fit["threshold_index"]),
         common::fixed(number(fit["intervals_estimate"]), 2),
         q.is_null() ? "-" : amount(q["estimate"]) + " (" + range(q) + ')' + t.mark(note_of(q))});
  }
  return t;
}

}  // namespace analyze
