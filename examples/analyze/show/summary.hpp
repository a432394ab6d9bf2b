// The document as sentences and tables, which the terminal and the report both show.
#pragma once

#include "document.hpp"

namespace analyze {

/// A table, and the notes of its intervals.
struct noted_table {
  common::table rows{};
  std::vector<std::string> notes{};

  /// Keeps a note, and returns the mark that points to it, such as " [1]". Empty for no note.
  std::string mark(const std::string& note);
  /// The notes, each behind its mark.
  std::vector<std::string> footnotes() const;
};

class summary {
 public:
  static constexpr const char* trust_question = "Can this be trusted?";

  explicit summary(const json& document);

  /// What was read: columns, span, and the blocks used and dropped.
  std::vector<std::string> reading() const;
  /// The answer in plain words, as questions with their replies.
  std::vector<std::pair<std::string, std::string>> answer() const;

  // A table is empty where the document has nothing for it.
  common::table weights() const;
  common::table predictive_outlook() const;
  noted_table comparison() const;
  common::table fits() const;
  noted_table parameter_intervals() const;
  common::table chi() const;
  common::table l_moments() const;
  noted_table levels() const;
  common::table tests() const;
  common::table outlook() const;
  common::table forecast() const;
  common::table chi_bands() const;
  common::table families() const;
  common::table criteria() const;
  common::table posterior() const;
  noted_table tail() const;
  common::table clusters() const;
  noted_table stability() const;

  /// Whether the answer is an average. Otherwise it is the fit of `best()`.
  bool is_averaged() const { return !average().is_null(); }
  /// The part of the document that every sentence comes from.
  const json& leading() const { return is_averaged() ? average() : at(model(best()), "mle"); }
  bool has_answer() const { return is_averaged() || at(leading(), "status") == "converged"; }
  /// The name of the best-ranked model; empty if there is none.
  std::string best() const;
  std::string describe(const std::string& name) const;
  /// A value on the data's scale, and the same for a level, which may be "0 or below".
  std::string amount(const json& value) const;
  std::string level(const json& value) const;
  /// Text such as "0 or below", if a level is held at a limit.
  std::optional<std::string> limit_at(const json& value) const;
  /// An interval of levels, such as "3 to 5".
  std::string range(const json& interval) const;
  /// Whether the analysis is of the days beyond a threshold.
  bool has_threshold() const { return document_.contains("threshold"); }
  std::string time(const std::string& key) const;
  /// The name of the block at a time, such as "2001" or "2001-04".
  std::string block_name(const json& time) const;
  /// What the levels' table shows, and the same for the fits.
  std::string levels_caption() const;
  std::string forecast_caption() const;
  std::string comparison_caption() const;
  std::string sign_note() const;
  /// "year", "quarter", "month", "day" or "block".
  std::string unit() const { return document_["block_unit"]; }
  /// The unit of return periods.
  std::string period_unit() const { return has_threshold() ? "year" : unit(); }
  std::string stability_caption() const;
  /// What the answer is: "averaged over the models", or such as "under M3".
  std::string source() const;

 private:
  const json& model(const std::string& name) const { return at(document_, "models", name); }
  const json& average() const { return at(document_, "answer"); }
  std::string chance_label(const json& exceedance) const;
  std::string design_label(const json& design) const;
  /// `source()` at the start of a sentence.
  std::string opening() const;
  /// Such as " (95% interval 3 to 5)", with any note of the interval.
  std::string interval_text(const json& interval) const;
  std::string censoring_text() const;

  std::string trust_reply() const;
  std::string averaged_dependence_reply() const;
  /// Whether the models of the average cannot tell a trend from dependence.
  bool confounds_trend() const;
  std::string trend_reply() const;
  std::string averaged_trend_reply() const;
  std::string left_out_trend_reply() const;
  std::string trend_size_reply() const;
  /// A sentence with a period's level without the trend; empty unless the trend moves it much.
  std::string without_trend_text(const std::string& period) const;
  /// A sentence for each period but the one that is stated already.
  std::string other_levels_text(const std::string& stated) const;
  /// The fit that differs from the best only in whether it has a trend, or dependence.
  std::string twin(bool in_trend) const;
  std::string fitted_dependence_reply() const;
  std::string fitted_trend_reply() const;
  std::string rate_reply() const;
  std::string cluster_reply() const;
  std::string quantile_reply() const;
  std::pair<std::string, std::string> level_reply() const;
  std::string ignoring_reply() const;
  std::pair<std::string, std::string> growth_reply() const;
  std::pair<std::string, std::string> comparison_reply() const;

  const json& document_;
  block_calendar calendar_;
  block_bounds limits_;
  double spread_ = 0;   // of the series, which sets the digits shown
  double largest_ = 0;  // of its sizes
};

/// An interval's note, without the limit that its text shows anyway. In a sentence, it is also
/// without a lack of convergence, with which the answer opens.
std::string note_of(const json& interval, bool in_sentence = false);

/// The key of what a table shows of a model: its fit, or else its posterior.
inline const char* part_of(const json& model) {
  return model["mle"].is_null() ? "posterior" : "mle";
}

/// A quantity's estimate and interval, from a fit, a posterior or the average.
json interval_in(const json& source, const std::string& key);

std::string p_value_text(double p);

/// The period that the answer speaks of: 100, or failing that the last that was asked for.
std::string leading_period(const json& by_period);

/// The calendar by which a document numbers its blocks.
block_calendar calendar_of(const json& document);

}  // namespace analyze
