// Sample quantiles.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/series.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gevchain {
namespace detail {

/// R's type 7 quantile of `size` values, where `ranked(k)` is the one with k before it. Equal
/// neighbours give their value exactly, so that "above the threshold" is safe with ties.
template <std::invocable<std::ptrdiff_t> Ranked>
double ranked_quantile(std::size_t size, double p, Ranked ranked) {
  const double position = 1 + static_cast<double>(size - 1) * p;
  const double weight = position - std::floor(position);
  const double lower = ranked(static_cast<std::ptrdiff_t>(position) - 1);
  const double upper = weight == 0 ? lower : ranked(static_cast<std::ptrdiff_t>(position));
  return upper == lower ? upper : (1 - weight) * lower + weight * upper;
}

/// Computes the same quantile by selection, which reorders the values but needs no full sort.
inline double reordering_quantile(std::vector<double>& values, double p) {
  bool is_partitioned = false;
  return ranked_quantile(values.size(), p, [&](std::ptrdiff_t k) {
    // A second call asks for the next rank, which is the least of the values above the partition.
    if (is_partitioned) return *std::min_element(values.begin() + k, values.end());
    std::nth_element(values.begin(), values.begin() + k, values.end());
    is_partitioned = true;
    return values[to_size(k)];
  });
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
