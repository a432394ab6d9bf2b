// Tail dependence straight from a series.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/whole_number.hpp>
#include <gevchain/empirical/quantile.hpp>

namespace gevchain {
namespace detail {

inline double chi_above(const std::vector<double>& y, std::size_t lag, double threshold) {
  double above = 0;
  double both = 0;
  for (std::size_t t = lag; t < y.size(); ++t) {
    if (!(y[t] > threshold) || is_nan(y[t - lag])) continue;
    ++above;
    if (y[t - lag] > threshold) ++both;
  }
  return above > 0 ? both / above : not_a_number;
}

/// The observed values of a series that can show chi at this lag.
inline std::vector<double> observed_for_chi(const char* function, const std::vector<double>& y,
                                            std::ptrdiff_t lag) {
  check_at_least(function, "the length of the series", y.size(), lag + 1);
  auto observed = without_missing(y);
  check_at_least(function, "the number of observed blocks", observed.size(), 2);
  check_not_constant(function, observed);
  return observed;
}

}  // namespace detail

/// Estimates tail dependence from a series. Pairs with a missing block are left out.
/// @param values The series, in which NaN marks a missing block.
/// @param lag The number of steps between the two blocks of a pair.
/// @param u The probability whose empirical quantile is the threshold.
/// @return Among the blocks strictly above the threshold, the share for which the block `lag` steps
///   earlier is above it too; NaN if no pair qualifies.
/// @throws std::domain_error if `u` is not in (0, 1).
/// @throws std::invalid_argument if `lag` is not a whole number of at least 1, or if the series is
///   no longer than `lag`, is constant, holds an infinity or has fewer than two observed blocks.
template <series_like S>
double empirical_chi(const S& values, whole_number lag = 1, double u = 0.95) {
  const std::ptrdiff_t steps = lag.at_least(1, "empirical_chi", "lag");
  detail::check_open_probability("empirical_chi", "u", u);
  const auto y = detail::to_vector("empirical_chi", values);
  auto observed = detail::observed_for_chi("empirical_chi", y, steps);
  return detail::chi_above(y, detail::to_size(steps), detail::reordering_quantile(observed, u));
}

}  // namespace gevchain
