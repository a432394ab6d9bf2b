// The library's findings as JSON, with their cures as flags and their times as the file has them.
#include "common/cures.hpp"
#include "context.hpp"

namespace analyze {
namespace {

// The levels and forecasts that a part of the document states, without the ends of their intervals.
std::vector<double> stated_levels(const json& results) {
  std::vector<double> levels{number(at(results, "design_level", "level"))};
  const auto add = [&](const json& level) {
    levels.insert(levels.end(), {number(at(level, "estimate")), number(at(level, "predictive"))});
  };
  add(at(results, "next_quantile"));
  for (const json& level : at(results, "return_levels")) add(level);
  for (const json& step : at(results, "forecast"))
    levels.insert(levels.end(), {number(step["q5"]), number(step["q95"])});
  return levels;
}

}  // namespace

gevchain::finding_options reporting(const context& c, const json& results) {
  return {stated_levels(results), [&c](std::ptrdiff_t t) { return c.block_name(t); }};
}

json findings_json(const context& c, const std::vector<gevchain::finding>& findings) {
  json j = json::array();
  for (const gevchain::finding& f : findings)
    j.push_back({{"code", f.code}, {"message", c.for_command_line(f.message)}});
  return j;
}

std::string context::for_command_line(const std::string& message) const {
  const bool has_years =
      data.blocking.empty() && data.time_columns.size() == 1 && s.read.historic.empty();
  const std::string column = has_years ? data.time_columns.front() : "";
  const bool is_one_word =
      !column.empty() && std::all_of(column.begin(), column.end(), [](unsigned char letter) {
        return std::isalpha(letter) != 0 || letter == '_';
      });
  return common::with_flags(message, is_one_word ? column : time_covariate);
}

}  // namespace analyze
