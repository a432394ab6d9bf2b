// The results of an analysis as one JSON document, from which the tables and the report are drawn.
#pragma once

#include <nlohmann/json.hpp>

#include "common/format.hpp"
#include "settings.hpp"

namespace analyze {

using json = nlohmann::ordered_json;

/// A member, or null if there is none.
inline const json& at(const json& object, const std::string& key) {
  static const json null;
  return object.contains(key) ? object[key] : null;
}

template <class... Keys>
const json& at(const json& object, const std::string& key, const Keys&... rest) {
  return at(at(object, key), rest...);
}

/// NaN for null.
inline double number(const json& value) {
  return value.is_number() ? value.get<double>() : std::nan("");
}

/// An array's numbers, or one member of each of its objects.
inline std::vector<double> numbers(const json& array, const std::string& key = "") {
  std::vector<double> values;
  for (const json& element : array)
    values.push_back(number(key.empty() ? element : at(element, key)));
  return values;
}

/// Such as "0 or below", for a level that is held at a limit.
inline std::optional<std::string> limit_text(double level, const block_bounds& limits) {
  if (level == limits.lower && level > -HUGE_VAL) return common::significant(level) + " or below";
  if (level == limits.upper && level < HUGE_VAL) return common::significant(level) + " or above";
  return {};
}

struct results {
  json document;
  json drawings;          // what only the report needs
  std::string draws_csv;  // for --save-draws
  notices notes;          // on how the analysis was set up
  notices restated;       // warnings that the answer or a table gives, which only the JSON needs

  /// The document as --json prints it.
  json whole() const {
    json all = document;
    for (const std::string& warning : restated) all["warnings"].push_back(warning);
    return all;
  }
};

/// Runs the library on the series.
results run_analysis(const input& series, const settings& chosen);

/// What became of one series of many.
struct series_results {
  std::string name;
  std::optional<results> found{};
  std::string error{};  // why nothing was found
};

struct network;

/// Runs it on each series, with the seed that a run of that series alone would have.
std::vector<series_results> run_each(const network& all, const settings& chosen);

/// A row for each series, as a table or as CSV.
void print_rows(std::ostream& out, const std::vector<series_results>& all, const settings& s);
std::string rows_csv(const std::vector<series_results>& all, const settings& s);

/// What was read, the answer, and unless `brief` all the tables.
void print_tables(std::ostream& out, const json& document, bool brief);

/// The report.
std::string html_report(const json& document, const json& drawings);

}  // namespace analyze
