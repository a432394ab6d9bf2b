// What every kind of interval gives.
#pragma once

#include <gevchain/empirical/quantile.hpp>

#include <string>
#include <tuple>

namespace gevchain {

/// An estimate and its interval. An end is infinite where the data set no limit, and NaN where the
/// method does not apply or failed; `note` then says why.
struct interval {
  double estimate;     ///< At the fit; for a credible interval, the posterior median.
  double lower;        ///< The lower end.
  double upper;        ///< The upper end.
  std::string note{};  ///< Empty, or what to know before using the interval.
  std::string when{};  ///< For a return level that depends on its block, such as "time 2012".

  /// Returns whether both ends are finite.
  bool is_bounded() const { return detail::is_finite(lower) && detail::is_finite(upper); }
  /// Returns whether x lies between the ends.
  bool contains(double x) const { return lower <= x && x <= upper; }

  /// @private A structured binding takes the first four members.
  template <std::size_t Place>
  auto& get() & {
    return std::get<Place>(std::tie(estimate, lower, upper, note));
  }
  /// @private The same for a constant interval.
  template <std::size_t Place>
  const auto& get() const& {
    return std::get<Place>(std::tie(estimate, lower, upper, note));
  }
  /// @private The same for a temporary one.
  template <std::size_t Place>
  auto&& get() && {
    return std::move(get<Place>());
  }
};

namespace detail {

inline void add_note(interval& result, const std::string& note) {
  if (!note.empty()) result.note.append(result.note.empty() ? "" : "; ").append(note);
}

/// The interval between two quantiles of a quantity's values.
inline interval equal_tailed(double estimate, std::vector<double> values, double level) {
  if (std::any_of(values.begin(), values.end(), is_nan<double>))
    return {estimate, not_a_number, not_a_number, "the quantity is NaN at some parameters"};
  return {estimate, reordering_quantile(values, (1 - level) / 2),
          reordering_quantile(values, (1 + level) / 2)};
}

}  // namespace detail

}  // namespace gevchain

/// @cond
template <>
struct std::tuple_size<gevchain::interval> : std::integral_constant<std::size_t, 4> {};
template <std::size_t Place>
struct std::tuple_element<Place, gevchain::interval>
    : std::tuple_element<Place, std::tuple<double, double, double, std::string>> {};
/// @endcond
