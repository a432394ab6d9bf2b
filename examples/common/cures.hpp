// The library's messages name its own options, between backticks. On a command line the same cures
// are flags.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace common {

inline void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
}

/// Rewrites a message for a command line, on which `time` names the covariate that is the time.
inline std::string with_flags(std::string text, const std::string& time = "year") {
  const std::vector<std::pair<std::string, std::string>> words{
      {"`logarithmic`", "--log"},
      {"`growth` on the time", "--growth " + time},
      {"`location` and `scale` on the time", "--location " + time + " --scale " + time},
      {"the `location`", "--location"},
      {"`trend = true`", "--models M2,M4"},
      {"`trend = false`", "--models M1,M3"},
      {"`censored_block`", "--historic FROM-TO:LEVEL"},
      {"`censor(y, {.below = ", "--censor-below "},
      {"`censor(y, {.above = ", "--censor-above "},
      {"})`", ""},
      {"logistic2", "logistic of order 2"},
      {"gaussian2", "gaussian of order 2"},
      {"husler-reiss2", "husler-reiss of order 2"}};
  for (const auto& [from, to] : words) replace_all(text, from, to);
  return text;
}

}  // namespace common
