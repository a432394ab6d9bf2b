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

  /// The best model's name; empty if none could be ranked.
  std::string best() const;
  std::string describe(const std::string& name) const;
  /// A value on the data's scale.
  std::string level(const json& value) const;
  std::string time(const std::string& key) const;
  /// What the levels' table shows, and the same for the fits.
  std::string levels_caption() const;
  std::string sign_note() const;

 private:
  const json& model(const std::string& name) const { return at(document_, "models", name); }
  std::string best_of(std::initializer_list<std::string> names) const;
  std::string range(const json& interval) const;
  json next_quantile(const std::string& name) const;
  std::string dependence_reply() const;
  std::string model_reply() const;
  std::string quantile_reply() const;
  std::string ignoring_reply() const;

  const json& document_;
  double spread_ = 0;  // of the series, which sets the digits shown
};

std::string p_value_text(double p);

}  // namespace analyze
