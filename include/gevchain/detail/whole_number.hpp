// An argument that counts blocks, or names one.
#pragma once

#include <gevchain/detail/check.hpp>

#include <cmath>
#include <cstddef>

namespace gevchain {

/// A count or an index as an argument. It takes any number, and the function then refuses one with
/// a fraction. A plain integer would read a misplaced probability as 0 without a word.
class whole_number {
 public:
  /// From any number.
  template <std::convertible_to<std::ptrdiff_t> N>
  whole_number(const N& number)  // NOLINT(google-explicit-constructor): it stands in for a number
      : value_(static_cast<double>(number)) {}

  /// The number. Throws std::invalid_argument, in the names of the function and its argument, if it
  /// has a fraction or is below `least`.
  std::ptrdiff_t at_least(std::ptrdiff_t least, const char* function, const char* argument) const {
    // The limit keeps the conversion defined.
    if (!(std::abs(value_) < 0x1p62) || value_ != std::trunc(value_))
      detail::raise_invalid(function, detail::complaint(argument, value_, "a whole number"));
    const auto whole = static_cast<std::ptrdiff_t>(value_);
    detail::check_at_least(function, argument, whole, least);
    return whole;
  }

 private:
  double value_;
};

}  // namespace gevchain
