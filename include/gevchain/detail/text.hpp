// Numbers and tables as people read them, for each `operator<<` of the library.
#pragma once

#include <gevchain/detail/check.hpp>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <vector>

namespace gevchain::detail {

/// x to four digits, or to as many more as show two digits of its uncertainty; "-" for NaN.
inline std::string shown(double x, double uncertainty = 0) {
  if (is_nan(x)) return "-";
  const auto place = [](double value) { return std::floor(std::log10(std::abs(value))); };
  double digits = std::abs(x) < 1e9 ? std::max(4.0, place(x) + 1) : 4;
  if (uncertainty > 0 && is_finite(x)) digits = std::max(digits, place(x) - place(uncertainty) + 2);
  return to_text(x, static_cast<int>(std::min(digits, 17.0)));
}

/// A header row, then the body.
using table = std::vector<std::vector<std::string>>;

/// The lines of a table, with the first `labels` columns flush left and the others flush right.
inline std::string aligned(const table& rows, std::size_t labels = 1) {
  // The width of UTF-8 text leaves out the bytes that continue a character.
  const auto width_of = [](const std::string& text) {
    return static_cast<std::size_t>(std::count_if(
        text.begin(), text.end(), [](unsigned char c) { return c < 0x80 || c >= 0xc0; }));
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], width_of(row[j]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const std::string padding(widths[j] - width_of(row[j]), ' ');
      line.append("  ").append(j < labels ? row[j] + padding : padding + row[j]);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text.append(line).append("\n");
  }
  return text;
}

/// What `operator<<` writes to. As a template it gives way to an operator of the user's own, and is
/// compiled only where it is used.
template <class Traits>
using text_stream = std::basic_ostream<char, Traits>;

}  // namespace gevchain::detail
