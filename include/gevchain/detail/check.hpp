// Argument checks. Every message names the function, the argument and the value.
#pragma once

#include <gevchain/detail/inline.hpp>
#include <gevchain/detail/scalar.hpp>

#include <array>
#include <charconv>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#if defined(__GNUC__) && !defined(__cpp_exceptions)
#error "gevchain needs exceptions, with which it refuses bad input: compile without -fno-exceptions"
#endif

namespace gevchain::detail {

/// The shortest text that reads back as x, whatever the locale.
GEVCHAIN_OUT_OF_LINE std::string to_text(double x) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), x).ptr};
}

/// x to a few significant digits.
inline std::string to_text(double x, int digits) {
  std::array<char, 32> buffer{};
  char* const end = buffer.data() + buffer.size();
  return {buffer.data(),
          std::to_chars(buffer.data(), end, x, std::chars_format::general, digits).ptr};
}

/// Joins pieces of text. A chain of `+` does the same, but takes far longer to compile.
GEVCHAIN_OUT_OF_LINE std::string concatenated(std::initializer_list<std::string_view> pieces) {
  std::string text;
  for (const std::string_view piece : pieces) text += piece;
  return text;
}

/// Appends an item to a list in running text.
inline void append_listed(std::string& list, std::string_view item,
                          std::string_view separator = ", ") {
  if (!list.empty()) list += separator;
  list += item;
}

inline std::string message(std::string_view function, std::string_view text) {
  return concatenated({"gevchain::", function, ": ", text});
}

inline std::string complaint(std::string_view argument, double value, std::string_view must_be) {
  return concatenated({argument, " is ", to_text(value), ", but must be ", must_be});
}

[[noreturn]] inline void raise_domain(std::string_view function, std::string_view argument,
                                      double value, std::string_view must_be) {
  throw std::domain_error(message(function, complaint(argument, value, must_be)));
}

[[noreturn]] inline void raise_invalid(std::string_view function, std::string_view text) {
  throw std::invalid_argument(message(function, text));
}

[[noreturn]] inline void raise_invalid(std::string_view function,
                                       std::initializer_list<std::string_view> pieces) {
  raise_invalid(function, concatenated(pieces));
}

template <class T>
void check(bool valid, const char* function, const char* argument, const T& value,
           const char* must_be) {
  if (!valid) raise_domain(function, argument, static_cast<double>(primal(value)), must_be);
}

template <class T>
void check_finite(const char* function, const char* argument, const T& x) {
  check(is_finite(x), function, argument, x, "finite");
}

template <class T>
void check_positive(const char* function, const char* argument, const T& x) {
  check(is_finite(x) && primal(x) > 0, function, argument, x, "positive and finite");
}

template <class T>
void check_number(const char* function, const char* argument, const T& x) {
  check(!is_nan(x), function, argument, x, "a number");
}

template <class T>
void check_probability(const char* function, const char* argument, const T& p) {
  check(primal(p) >= 0 && primal(p) <= 1, function, argument, p, "in [0, 1]");
}

inline void check_open_probability(const char* function, const char* argument, double p) {
  check(p > 0 && p < 1, function, argument, p, "in (0, 1)");
}

/// For counts and sizes, which are an invalid argument and not a domain error.
template <std::integral N, std::integral Least>
void check_at_least(const char* function, const char* argument, N count, Least least) {
  if (static_cast<long long>(count) < static_cast<long long>(least)) {
    raise_invalid(function, complaint(argument, static_cast<double>(count),
                                      concatenated({"at least ", std::to_string(least)})));
  }
}

}  // namespace gevchain::detail
