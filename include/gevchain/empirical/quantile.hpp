// Sample quantiles.
#pragma once

#include <gevchain/detail/series.hpp>

#include <algorithm>
#include <cmath>

namespace gevchain {
namespace detail {

/// R's type 7 quantile of values that it may reorder. Equal neighbours give their value exactly,
/// so that "above the threshold" is safe with ties.
inline double reordering_quantile(std::vector<double>& values, double p) {
  const double position = 1 + static_cast<double>(values.size() - 1) * p;
  const double weight = position - std::floor(position);
  const auto lower = values.begin() + static_cast<std::ptrdiff_t>(position) - 1;
  std::nth_element(values.begin(), lower, values.end());
  if (weight == 0) return *lower;
  const double upper = *std::min_element(lower + 1, values.end());
  return upper == *lower ? upper : (1 - weight) * *lower + weight * upper;
}

}  // namespace detail

/// Computes a quantile of the observed values, by linear interpolation (R's type 7).
/// @param values The series, in which NaN marks a missing block.
/// @param p The probability below the quantile.
/// @return The quantile.
/// @throws std::domain_error if `p` is not in [0, 1].
/// @throws std::invalid_argument if no value is observed, or one is infinite.
template <series_like S>
double empirical_quantile(const S& values, double p) {
  detail::check_probability("empirical_quantile", "p", p);
  auto observed = detail::without_missing(detail::to_vector("empirical_quantile", values));
  detail::check_at_least("empirical_quantile", "the number of values", observed.size(), 1);
  return detail::reordering_quantile(observed, p);
}

}  // namespace gevchain
