// What was read, in words.
#include "summary.hpp"

namespace analyze {
namespace {

// Runs of dropped blocks with one reason, such as "1905-1906 (no row)".
std::string dropped_text(const json& dropped, const summary& s) {
  std::vector<std::string> runs;
  const std::string joint = s.unit() == "year" || s.unit() == "block" ? "-" : " to ";
  std::size_t next = 0;
  while (next < dropped.size() && runs.size() < 12) {
    const json& first = dropped[next++];
    while (next < dropped.size() && dropped[next]["reason"] == first["reason"] &&
           number(dropped[next]["time"]) == number(dropped[next - 1]["time"]) + 1)
      ++next;
    const json& last = dropped[next - 1];
    runs.push_back(s.block_name(first["time"]) +
                   (last == first ? "" : joint + s.block_name(last["time"])) + " (" +
                   first["reason"].get<std::string>() + ")");
  }
  return common::joined(runs) +
         (next < dropped.size() ? ", and " + std::to_string(dropped.size() - next) + " more" : "");
}

}  // namespace

std::vector<std::string> summary::reading() const {
  const json& in = document_["input"];
  const json& times = at(document_, "series", "time");
  const auto names = [](const json& list) {
    std::vector<std::string> distinct;  // a covariate may serve several parameters
    for (const json& name : list) {
      if (std::count(distinct.begin(), distinct.end(), name.get<std::string>()) == 0)
        distinct.push_back(name);
    }
    return '\'' + common::joined(distinct, "', '") + '\'';
  };
  std::vector<std::string> lines{
      "Read " + in["rows"].dump() + " rows of " + in["file"].get<std::string>() +
      ": values from '" + in["value"].get<std::string>() + '\'' +
      (in["time"].empty() ? "" : ", time from " + names(in["time"])) +
      (in["covariates"].empty() ? "" : ", covariates " + names(in["covariates"])) + '.'};
  const std::string kind = has_threshold()               ? "daily values"
                           : document_["minima"] == true ? "minima"
                                                         : "maxima";
  lines.push_back("Used " + document_["n"].dump() + (has_threshold() ? " days, " : " blocks, ") +
                  block_name(times.front()) + " to " + block_name(times.back()) + ", as " +
                  (in["blocking"].is_null() ? kind : in["blocking"].get<std::string>()) +
                  (document_["logarithmic"] == true ? ", fitted as logarithms" : "") +
                  "; t = 1 at " + block_name(times.front()) + '.');
  if (document_["censored"] > 0) lines.push_back(censoring_text());
  if (!in["dropped"].empty())
    lines.push_back("Dropped " + std::to_string(in["dropped"].size()) + ": " +
                    dropped_text(in["dropped"], *this) + '.');
  return lines;
}

std::string summary::censoring_text() const {
  const std::vector<double> lower = numbers(at(document_, "series", "lower"));
  const std::vector<double> upper = numbers(at(document_, "series", "upper"));
  std::array<int, 3> counts{};
  for (std::size_t t = 0; t < lower.size(); ++t) {
    const bool has_lower = std::isfinite(lower[t]);
    const bool has_upper = std::isfinite(upper[t]);
    if (lower[t] != upper[t] && (has_lower || has_upper))
      ++counts.at(has_lower ? (has_upper ? 2 : 1) : 0);
  }
  const std::array kinds{" below a level", " above a level", " in an interval"};
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (counts.at(k) > 0) parts.push_back(std::to_string(counts.at(k)) + kinds.at(k));
  }
  return "Censored: " + common::joined(parts) + '.';
}

}  // namespace analyze
