// An argument that counts blocks, or names one.
#pragma once

#include <gevchain/detail/check.hpp>

#include <cmath>
#include <cstddef>

namespace gevchain {

/// This is the type of an argument that is a count or an index. Any number converts to it, and the
/// function then refuses one with a fraction. A plain integer would silently read a misplaced
/// probability as 0.
class whole_number {
 public:
  /// Makes 0, as empty braces do for an integer.
  whole_number() = default;

  /// Converts any number, without checking it yet.
  template <std::convertible_to<std::ptrdiff_t> N>
  whole_number(const N& number)  // NOLINT(google-explicit-constructor): it stands in for a number
      : value_(static_cast<double>(number)) {}

  /// Checks the number and returns it as an integer.
  /// @param least The smallest value that is allowed.
  /// @param function The function that the error's message names.
  /// @param argument The argument that the error's message names.
  /// @throws std::invalid_argument if the number has a fraction or is below `least`.
  std::ptrdiff_t at_least(std::ptrdiff_t least, const char* function, const char* argument) const {
    // The limit keeps the conversion defined.
    if (!(std::abs(value_) < 0x1p62) || value_ != std::trunc(value_))
      detail::raise_invalid(function, detail::complaint(argument, value_, "a whole number"));
    const auto whole = static_cast<std::ptrdiff_t>(value_);
    detail::check_at_least(function, argument, whole, least);
    return whole;
  }

 private:
  double value_ = 0;
};

}  // namespace gevchain
