// Numbers and tables as people read them.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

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

/// A header row, then the body.
using table = std::vector<std::vector<std::string>>;

/// Prints the first `labels` columns flush left and the others flush right.
inline void print_table(std::ostream& out, const table& rows, std::size_t labels = 1) {
  const auto width_of = [](const std::string& text) {
    return static_cast<std::size_t>(std::count_if(
        text.begin(), text.end(), [](unsigned char c) { return c < 0x80 || c >= 0xc0; }));
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], width_of(row[j]));
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const std::string padding(widths[j] - width_of(row[j]), ' ');
      line.append("  ").append(j < labels ? row[j] + padding : padding + row[j]);
    }
    out << line.erase(line.find_last_not_of(' ') + 1) << '\n';
  }
}

}  // namespace common
