// How every tool reads the arguments of its flags. By itself CLI11 takes 010 for 8 and lets nan
// through any range.
#pragma once

#include <CLI/CLI.hpp>
#include <charconv>
#include <limits>
#include <string>
#include <type_traits>

#include "common/decimal.hpp"
#include "common/utf8.hpp"

namespace common {
namespace detail {

// What one argument of a flag becomes: the target itself, or what its vector or optional holds.
template <class T>
struct argument {
  using type = T;
};
template <class T>
requires(!std::is_same_v<T, std::string>) && requires { typename T::value_type; }
struct argument<T> {
  using type = typename T::value_type;
};

inline std::string bare_number(const std::string& word) {
  const std::string text = CLI::detail::trim_copy(word);
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

// Rewrites the word so that CLI11 cannot misread it. Returns what is wrong with it, if anything.
template <class T>
std::string normalize(std::string& word) {
  if constexpr (std::is_integral_v<T>) {
    const std::string text = bare_number(word);
    const char* const end = text.data() + text.size();
    T value = 0;
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error == std::errc::result_out_of_range) return "'" + word + "' is out of range";
    if (error != std::errc() || stop != end)
      return "'" + word + "' is not a whole decimal number" +
             (std::is_signed_v<T> ? "" : " of 0 or more");
    word = std::to_string(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    if (!parse_decimal(bare_number(word))) return "'" + word + "' is not a finite decimal number";
    word = bare_number(word);
  } else {
    word = as_utf8(word);
  }
  return "";
}

}  // namespace detail

/// A flag whose numbers are decimal and finite, or whose text becomes UTF-8. A file's name must
/// keep its bytes, so it takes `app.add_option` instead, and `as_utf8` where it is shown.
template <class T>
CLI::Option* add_option(CLI::App& app, const std::string& name, T& target,
                        const std::string& help) {
  return app.add_option(name, target, help)
      ->transform(CLI::Validator(detail::normalize<typename detail::argument<T>::type>, ""));
}

/// Makes CLI11's complaints, which quote the arguments, valid UTF-8.
inline void complain_in_utf8(CLI::App& app) {
  app.failure_message([](const CLI::App* failed, const CLI::Error& error) {
    return as_utf8(CLI::FailureMessage::simple(failed, error));
  });
}

}  // namespace common
