// Decimal text to a finite double, with any standard library.
#pragma once

#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace common {

/// `parse_decimal` for libc++, which lacks from_chars for double. The tools never leave the C
/// locale, so the decimal mark is a point.
inline std::optional<double> parse_decimal_by_strtod(std::string_view text) {
  // strtod would also take spaces, a plus sign, hexadecimal, nan and inf.
  if (text.empty() || text.front() == '+' ||
      text.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
    return {};
  const std::string terminated(text);
  char* stop = nullptr;
  errno = 0;
  const double value = std::strtod(terminated.c_str(), &stop);
  if (*stop != '\0' || !std::isfinite(value) || (errno == ERANGE && value == 0)) return {};
  return value;
}

/// The whole text as a number such as -1.5e3. Empty if it is anything else, or beyond a double.
inline std::optional<double> parse_decimal(std::string_view text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return {};
  return value;
#else
  return parse_decimal_by_strtod(text);
#endif
}

}  // namespace common
