// A block that may be known only to lie in an interval.
#pragma once

#include <gevchain/detail/access.hpp>
#include <gevchain/detail/series.hpp>

namespace gevchain {
namespace detail {

struct bounds_tag {};

}  // namespace detail

/// This is what is known of one block: its value, bounds on it, or nothing. A number converts to
/// it, so a series may be written `{1657.6, censored_block::below(1500), 1578.0}`.
class censored_block {
 public:
  /// Makes a missing block, which is the interval of all values.
  censored_block() = default;

  /// Makes a block that is known exactly, or a missing one from NaN.
  /// @throws std::invalid_argument if `value` is infinite.
  censored_block(double value) {  // NOLINT(google-explicit-constructor): a series mixes both
    if (detail::is_nan(value)) return;
    if (!detail::is_finite(value)) {
      detail::raise_invalid(
          "censored_block",
          detail::complaint("the value", value, "finite, or NaN for a missing block"));
    }
    lower_ = value;
    upper_ = value;
  }

  /// Returns a block at or below `level`.
  /// @throws std::domain_error if `level` is not finite.
  static censored_block below(double level) {
    detail::check_finite("censored_block::below", "level", level);
    return {{}, -detail::inf, level};
  }

  /// Returns a block at or above `level`.
  /// @throws std::domain_error if `level` is not finite.
  static censored_block above(double level) {
    detail::check_finite("censored_block::above", "level", level);
    return {{}, level, detail::inf};
  }

  /// Returns a block between two levels. Equal levels give a block that is known exactly.
  /// @param lower The lower bound, which may be minus infinity.
  /// @param upper The upper bound, which may be infinity.
  /// @throws std::domain_error if a bound is NaN, or no number lies between the two.
  static censored_block between(double lower, double upper) {
    const char* const function = "censored_block::between";
    detail::check(lower < detail::inf, function, "lower", lower, "below infinity");
    detail::check(upper >= lower && upper > -detail::inf, function, "upper", upper,
                  "at least lower, and above minus infinity");
    return {{}, lower, upper};
  }

  /// Returns the lower bound, which may be minus infinity.
  double lower() const { return lower_; }
  /// Returns the upper bound, which may be infinity.
  double upper() const { return upper_; }
  /// Returns the value of a block that is known exactly, and NaN for any other.
  double value() const { return is_exact() ? lower_ : detail::not_a_number; }

  /// Returns whether the value is known.
  bool is_exact() const { return lower_ == upper_; }
  /// Returns whether nothing is known.
  bool is_missing() const { return lower_ == -detail::inf && upper_ == detail::inf; }
  /// Returns whether a bound is known, but not the value.
  bool is_censored() const { return !is_exact() && !is_missing(); }
  /// Returns whether both bounds are finite, as those of a value or a range are.
  bool is_bounded() const { return lower_ > -detail::inf && upper_ < detail::inf; }

  /// Returns the negated block, whose bounds change places. It turns a minimum into a maximum.
  censored_block operator-() const { return {{}, -upper_, -lower_}; }
  /// Returns whether two blocks have the same bounds.
  bool operator==(const censored_block&) const = default;

 private:
  friend struct detail::access;

  /// Takes any bounds. The tag keeps a pair of numbers in braces from reaching it.
  censored_block(detail::bounds_tag /*tag*/, double lower, double upper)
      : lower_(lower), upper_(upper) {}

  double lower_ = -detail::inf;
  double upper_ = detail::inf;
};

/// A range of `censored_block` with random access, in time order.
template <class S>
concept censored_series_like = !detail::eigen_expression<S> && detail::indexed_range<S> &&
                               std::same_as<detail::element_t<S>, censored_block>;

/// A series of numbers, or one of blocks that may be censored.
template <class S>
concept any_series = series_like<S> || censored_series_like<S>;

namespace detail {

/// A block at a value that may be infinite, or a missing one from NaN.
inline censored_block unchecked_block(double value) {
  if (is_nan(value)) return {};
  return access::make<censored_block>(bounds_tag{}, value, value);
}

/// Block t of a view of either kind of series.
template <class View>
censored_block block_at(const View& y, std::size_t t) {
  if constexpr (std::same_as<std::remove_cvref_t<decltype(y[t])>, censored_block>) {
    return y[t];
  } else {
    return unchecked_block(static_cast<double>(y[t]));
  }
}

/// The blocks that are known exactly, with NaN for all others.
template <class View>
struct exact_view {
  const View& y;

  std::size_t size() const { return y.size(); }
  double operator[](std::size_t t) const { return block_at(y, t).value(); }
};

/// A checked copy of either kind of series.
template <any_series S>
std::vector<censored_block> to_blocks(const char* function, const S& values) {
  if constexpr (censored_series_like<S>) {
    return {std::ranges::begin(values), std::ranges::end(values)};
  } else {
    const std::vector<double> y = to_vector(function, values);
    return {y.begin(), y.end()};
  }
}

inline std::vector<double> exact_values(const std::vector<censored_block>& blocks) {
  std::vector<double> values(blocks.size());
  for (std::size_t t = 0; t < blocks.size(); ++t) values[t] = blocks[t].value();
  return values;
}

}  // namespace detail
}  // namespace gevchain
