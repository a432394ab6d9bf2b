// The blocks that --block names.
#pragma once

#include <gevchain/empirical/blocks.hpp>

#include "calendar.hpp"

namespace analyze {

/// Throws an `input_error` if the name is not known. An empty one gives calendar years.
gevchain::block_rule parse_rule(const std::string& flag);

/// The --block for these months of each year, such as "oct-mar".
std::string block_flag(std::chrono::month first, std::chrono::month last);

inline block_calendar calendar_of(const gevchain::block_rule& rule) {
  if (rule.length == 0) return {};
  return {12 / rule.length, static_cast<int>(unsigned{rule.first})};
}

}  // namespace analyze
