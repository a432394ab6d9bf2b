// Numbers and tables as people read them.
#pragma once

#include <gevchain/detail/text.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

#include "cures.hpp"

namespace common {

inline std::string formatted(double x, std::chars_format style, int precision) {
  if (std::isnan(x)) return "-";
  std::array<char, 400> buffer{};
  return {buffer.data(),
          std::to_chars(buffer.data(), buffer.data() + buffer.size(), x, style, precision).ptr};
}

inline std::string significant(double x, int digits = 10) {
  return formatted(x, std::chars_format::general, digits);
}

inline std::string fixed(double x, int decimals) {
  return formatted(std::abs(x) < 0.5 * std::pow(10.0, -decimals) ? 0 : x, std::chars_format::fixed,
                   decimals);
}

/// x to the decimal place that shows `digits` digits of its uncertainty.
inline std::string rounded(double x, double uncertainty, int digits = 2) {
  if (!(uncertainty > 0) || std::isinf(uncertainty)) return significant(x, 5);
  const int decimals = digits - 1 - static_cast<int>(std::floor(std::log10(uncertainty)));
  if (decimals <= 7 && std::abs(x) < 1e10) return fixed(x, std::max(decimals, 0));
  const double size = std::isfinite(x) && x != 0 ? std::floor(std::log10(std::abs(x))) : 0;
  return formatted(x, std::chars_format::scientific,
                   std::clamp(static_cast<int>(size) + decimals, 1, 15));
}

template <class Range>
std::string joined(const Range& parts, const std::string& separator = ", ") {
  std::string text;
  bool first = true;
  for (const auto& part : parts) {
    text.append(first ? "" : separator).append(part);
    first = false;
  }
  return text;
}

/// A cell of a CSV file in quotes, within which it may hold anything.
inline std::string csv_quoted(const std::string& cell) {
  std::string quoted = "\"";
  for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

/// The first few of a list, for a message.
inline std::string some_of(std::vector<std::string> parts, std::size_t most = 12) {
  if (parts.size() > most) {
    parts.resize(most);
    parts.emplace_back("...");
  }
  return joined(parts);
}

/// A message of the library without the names of its functions, which mean nothing at a command
/// line.
inline std::string plain(std::string message) {
  for (std::size_t at = 0; (at = message.find("gevchain::", at)) != std::string::npos;) {
    const std::size_t end = message.find(": ", at);
    if (end == std::string::npos) break;
    message.erase(at, end + 2 - at);
  }
  return with_flags(message);
}

using gevchain::detail::table;

/// Prints the first `labels` columns flush left and the others flush right.
inline void print_table(std::ostream& out, const table& rows, std::size_t labels = 1) {
  out << gevchain::detail::aligned(rows, labels);
}

}  // namespace common
