// The words and numbers that sentences and tables share.
#include "summary.hpp"

namespace analyze {

std::string noted_table::mark(const std::string& note) {
  if (note.empty()) return "";
  const auto place = std::find(notes.begin(), notes.end(), note) - notes.begin();
  if (place == std::ssize(notes)) notes.push_back(note);
  return std::string(" [").append(std::to_string(place + 1)).append("]");
}

std::vector<std::string> noted_table::footnotes() const {
  std::vector<std::string> lines = notes;
  for (std::size_t k = 0; k < lines.size(); ++k)
    lines[k] = std::string("[").append(std::to_string(k + 1)).append("] ").append(notes[k]) + '.';
  return lines;
}

std::string note_of(const json& interval, bool in_sentence) {
  const std::string all = interval.contains("note") ? interval["note"] : "";
  std::vector<std::string> kept;
  for (std::size_t from = 0; from < all.size();) {
    const std::size_t end = std::min(all.find("; ", from), all.size());
    const std::string note = all.substr(from, end - from);
    if (!note.ends_with(" or below") && !note.ends_with(" or above") &&
        !(in_sentence && note.ends_with("not converged")))
      kept.push_back(note);
    from = end + 2;
  }
  return common::joined(kept, "; ");
}

json interval_in(const json& source, const std::string& key) {
  if (const json& fitted = at(source, "tail_intervals", key); !fitted.is_null()) return fitted;
  if (!source.contains("summary")) return at(source, key);
  const json& draws = source["summary"][key];
  return {{"estimate", draws["q50"]}, {"lower", draws["q2.5"]}, {"upper", draws["q97.5"]}};
}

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
  largest_ = std::max(-y.front(), y.back());
  spread_ = y[y.size() * 3 / 4] - y[y.size() / 4];
  if (spread_ == 0) spread_ = y.back() - y.front();
}

std::string summary::amount(const json& value) const {
  // So far out, the digits that the data's spread would give mean nothing.
  if (std::abs(number(value)) > 1e4 * largest_) return common::significant(number(value), 3);
  // A level of logarithms may lie far closer to 0 than the data's spread can show.
  if (document_["logarithmic"] == true && std::abs(number(value)) < spread_ / 2)
    return common::significant(number(value), 3);
  return common::rounded(number(value), spread_ / 2, 3);
}

std::optional<std::string> summary::limit_at(const json& value) const {
  return limit_text(number(value), limits_);
}

std::string summary::level(const json& value) const {
  return limit_at(value).value_or(amount(value));
}

std::string summary::time(const std::string& key) const {
  return (at(document_, "input", "time").empty() || unit() == "block" ? "block " : "") +
         block_name(at(document_, key));
}

std::string summary::block_name(const json& time) const { return calendar_.name(time); }

std::string summary::range(const json& interval) const {
  const auto end = [&](const char* key) {
    if (std::isnan(number(interval[key]))) return std::string("unknown");
    return std::isinf(number(interval[key])) ? "no limit" : level(interval[key]);
  };
  if (interval["lower"] == interval["upper"] && limit_at(interval["lower"])) return end("lower");
  return end("lower") + " to " + end("upper");
}

std::string summary::interval_text(const json& interval) const {
  const std::string note = note_of(interval, true);
  return " (95% interval " + range(interval) + (note.empty() ? "" : "; " + note) + ')';
}

std::string summary::best() const {
  const json& ranking = document_["ranking"];
  for (const char* key : {"shown", "answering"}) {
    if (ranking.contains(key)) return ranking[key];
  }
  return ranking["models"].empty() ? "" : ranking["models"][0].get<std::string>();
}

std::string summary::source() const {
  if (!is_averaged()) return "under " + best();
  if (average()["parts"].size() > 1) return "averaged over the models";
  return "under " + document_["models"].begin().key();
}

std::string summary::opening() const {
  std::string text = source();
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
}

std::string summary::forecast_caption() const {
  return "Forecast " + source() +
         (is_averaged() ? ", with the parameters integrated out" : ", at the estimates");
}

std::string summary::describe(const std::string& name) const {
  const std::string chain = document_["order"] == 1 ? "Markov" : "Markov of order 2";
  return (name < "M3" ? "independent" : chain) + (name == "M2" || name == "M4" ? ", trend" : "");
}

std::string summary::sign_note() const {
  const bool minima = document_["minima"] == true;
  const bool logarithmic = document_["logarithmic"] == true;
  std::string shape = "xi > 0 is heavy-tailed.";
  if (!minima && !logarithmic) return shape;
  return shape + " Parameters describe the " + (minima ? "negated " : "") +
         (logarithmic ? "logarithms" : "series") + "; levels are on the data's own scale.";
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

}  // namespace analyze
