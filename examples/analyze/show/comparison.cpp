// The results of --compare, in words and as a table.
#include "summary.hpp"

namespace analyze {
namespace {

std::string figure_text(const json& value) {
  const double x = number(value);
  if (std::isinf(x)) return x > 0 ? "infinite" : "-infinite";
  return x >= 100 && x < 1e6 ? common::fixed(x, 0) : common::significant(x, 3);
}

std::string with_range(const json& interval, const std::string& unit = "") {
  if (std::isnan(number(at(interval, "estimate")))) return "-";
  return figure_text(interval["estimate"]) + unit + " (" + figure_text(interval["lower"]) + " to " +
         figure_text(interval["upper"]) + ')';
}

std::string side_name(const json& comparison, std::size_t k) {
  return comparison["covariate"].get<std::string>() + " = " +
         common::significant(number(comparison["at"][k]["value"]));
}

}  // namespace

std::string summary::comparison_caption() const {
  return "Passing " + common::significant(number(at(leading(), "comparison", "level"))) +
         " in one " + period_unit() + ", with 95% intervals";
}

std::pair<std::string, std::string> summary::growth_reply() const {
  std::vector<std::string> names;
  std::vector<std::string> changes;
  for (const auto& [name, percent] : at(leading(), "growth_percent").items()) {
    const std::string note = note_of(percent, true);
    names.push_back(name);
    changes.push_back("With each unit of " + name + ", every level changes by " +
                      with_range(percent, "%") + ". The range is a 95% interval" +
                      (note.empty() ? "." : ", though " + note + '.'));
  }
  return {
      (names.size() > 1 ? "What do " : "What does ") + common::joined(names, " and ") + " change?",
      common::joined(changes, " ")};
}

std::pair<std::string, std::string> summary::comparison_reply() const {
  const json& c = at(leading(), "comparison");
  if (c.is_null()) return growth_reply();
  const json& percent = at(c, "intensity_change_percent");
  const auto remark = [&](const char* subject, const json& interval) {
    const std::string note = note_of(interval, true);
    return note.empty() ? "" : std::string(" Of ") + subject + ", note that " + note + '.';
  };
  const std::array chances{c["at"][0]["probability"], c["at"][1]["probability"]};
  const std::string of_chances =
      note_of(chances[0], true) == note_of(chances[1], true)
          ? remark("those chances", chances[0])
          : remark("the first chance", chances[0]) + remark("the second chance", chances[1]);
  const std::string ratio = with_range(c["probability_ratio"]);
  const std::string steps =
      " goes from " + with_range(chances[0]) + " to " + with_range(chances[1]);
  const bool is_factor = std::isfinite(number(c["probability_ratio"]["estimate"]));
  const std::string change =
      is_factor ? " is multiplied by " + ratio
                : steps + (ratio == "-" ? ", so it has no ratio" : ", so its ratio is " + ratio);
  return {"What does " + c["covariate"].get<std::string>() + " change?",
          "From " + side_name(c, 0) + " to " + side_name(c, 1) + ", the chance of passing " +
              common::significant(number(c["level"])) + change +
              ", and an event as rare as that changes by " + with_range(c["intensity_change"]) +
              (percent.is_null() ? "" : ", which is " + with_range(percent, "%")) +
              (!percent.is_null() && c["level"] < 0 ? " in its distance from zero" : "") +
              ". The ranges are 95% intervals." + (is_factor ? "" : of_chances) +
              (ratio == "-" ? "" : remark("that ratio", c["probability_ratio"])) +
              remark("that change", c["intensity_change"])};
}

noted_table summary::comparison() const {
  const json& lead = at(leading(), "comparison");
  if (lead.is_null()) return {};
  std::vector<std::pair<std::string, const json*>> sources;
  if (const json& fitted = at(model(best()), "mle", "comparison"); !fitted.is_null())
    sources.emplace_back("fit of " + best(), &fitted);
  if (is_averaged()) sources.emplace_back("posterior", &lead);

  noted_table t{{{""}}};
  common::table& rows = t.rows;
  for (const auto& source : sources) rows[0].push_back(source.first);
  const auto noted = [&](const json& q) {
    const std::string text = with_range(q);
    return text == "-" ? text : text + t.mark(note_of(q));
  };
  const auto add = [&](const std::string& label, const auto& cell) {
    std::vector<std::string> row{label};
    for (const auto& source : sources) row.push_back(cell(*source.second));
    if (std::count(row.begin(), row.end(), "-") < std::ssize(sources)) rows.push_back(row);
  };
  for (std::size_t k = 0; k < 2; ++k) {
    add("chance at " + side_name(lead, k),
        [&](const json& c) { return noted(c["at"][k]["probability"]); });
    add("  its mean",
        [&](const json& c) { return figure_text(at(c["at"][k], "probability", "mean")); });
    add("  return period, " + period_unit() + 's',
        [&](const json& c) { return noted(c["at"][k]["return_period"]); });
    add("  bound", [&](const json& c) { return noted(at(c["at"][k], "bound")); });
  }
  add("ratio of the chances", [&](const json& c) { return noted(c["probability_ratio"]); });
  add("change in intensity", [&](const json& c) { return noted(c["intensity_change"]); });
  add("  in percent", [&](const json& c) { return noted(at(c, "intensity_change_percent")); });
  return t;
}

}  // namespace analyze
