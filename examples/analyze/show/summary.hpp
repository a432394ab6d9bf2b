// The document as sentences and tables, which the terminal and the report both show.
#pragma once

#include "document.hpp"

namespace analyze {

class summary {
 public:
  explicit summary(const json& document);

  /// What was read: columns, span, and the blocks used and dropped.
  std::vector<std::string> reading() const;
  /// The answer in plain words, as questions with their replies.
  std::vector<std::pair<std::string, std::string>> answer() const;

  // A table is empty where the document has nothing for it.
  common::table weights() const;
  common::table predictive_outlook() const;
  common::table comparison() const;
  common::table fits() const;
  common::table parameter_intervals() const;
  common::table chi() const;
  common::table l_moments() const;
  common::table levels() const;
  common::table tests() const;
  common::table outlook() const;
  common::table forecast() const;
  common::table chi_bands() const;
  common::table families() const;
  common::table criteria() const;
  common::table posterior() const;
  common::table tail() const;
  common::table clusters() const;
  common::table stability() const;

  /// The name of the model that the results lead with; empty if there is none.
  std::string best() const;
  std::string describe(const std::string& name) const;
  /// A value on the data's scale, and the same for a level, which may be "0 or below".
  std::string amount(const json& value) const;
  std::string level(const json& value) const;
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
  /// How the results that integrate the parameters out were made, such as "under M3".
  std::string predictive_source() const;

 private:
  const json& model(const std::string& name) const { return at(document_, "models", name); }
  const json& average() const { return at(document_, "answer"); }
  /// The average, or else the leading posterior.
  const json& predictive() const {
    return average().is_null() ? at(model(best()), "posterior") : average();
  }
  std::string chance_label(const json& exceedance) const;
  std::string design_label(const json& design) const;
  /// The share of the average's parts of which something holds, which is its prior probability.
  double share_of_parts(const char* key, const json& value) const;
  /// "Averaged over the models", or such as "Under M3".
  std::string opening() const;
  std::string averaged_dependence_reply() const;
  std::string trend_reply() const;
  std::pair<std::string, std::string> level_reply() const;
  std::string best_of(std::initializer_list<std::string> names) const;
  std::string range(const json& interval) const;
  json next_quantile(const std::string& name) const;
  std::string dependence_reply() const;
  std::string censoring_text() const;
  std::string rate_reply() const;
  std::string cluster_reply() const;
  /// The part of the document that the answer's levels come from.
  const json& leading() const;
  std::string model_reply() const;
  std::string quantile_reply() const;
  std::string ignoring_reply() const;
  std::pair<std::string, std::string> comparison_reply() const;
  /// The comparison that the answer gives, which is null without --compare.
  const json& leading_comparison() const;

  const json& document_;
  block_calendar calendar_;
  block_bounds limits_;
  double spread_ = 0;  // of the series, which sets the digits shown
};

std::string p_value_text(double p);

/// The period that the answer speaks of: 100, or failing that the last that was asked for.
std::string leading_period(const json& by_period);

/// The calendar by which a document numbers its blocks.
block_calendar calendar_of(const json& document);

}  // namespace analyze
