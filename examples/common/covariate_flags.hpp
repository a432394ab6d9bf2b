// The arguments of the flags that give covariates and parameters their values.
#pragma once

#include <map>

#include "common/command_line.hpp"
#include "common/comparison.hpp"
#include "read/cells.hpp"
#include "read/text.hpp"

namespace common {

/// From words such as NAME=NUMBER, by lower-case name.
inline std::map<std::string, double> assignments(const std::string& flag,
                                                 const std::vector<std::string>& words) {
  std::map<std::string, double> values;
  for (const std::string& word : words) {
    const std::size_t equals = word.rfind('=');
    const auto number = equals == std::string::npos
                            ? std::nullopt
                            : analyze::parse_number(word.substr(equals + 1), '.');
    if (!number) throw CLI::ValidationError(flag, analyze::shown(word) + " is not NAME=NUMBER");
    values[analyze::lowercase(word.substr(0, equals))] = *number;
  }
  return values;
}

inline comparison parse_comparison(const std::string& word) {
  const std::size_t equals = word.rfind('=');
  const std::size_t comma = word.find(',', equals);
  if (comma != std::string::npos) {
    const auto from = analyze::parse_number(word.substr(equals + 1, comma - equals - 1), '.');
    const auto to = analyze::parse_number(word.substr(comma + 1), '.');
    if (from && to && from != to) return {word.substr(0, equals), {*from, *to}};
  }
  throw CLI::ValidationError(
      "--compare", analyze::shown(word) + " is not COLUMN=A,B with two different numbers");
}

}  // namespace common
