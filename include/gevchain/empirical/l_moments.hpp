// Sample L-moments, and the GEV that matches them (Hosking, 1990).
#pragma once

#include <gevchain/detail/root.hpp>
#include <gevchain/detail/series.hpp>
#include <gevchain/detail/text.hpp>
#include <gevchain/margins/moments.hpp>

#include <algorithm>
#include <numbers>

namespace gevchain {

/// The first three sample L-moments.
struct l_moments {
  double mean;      ///< lambda 1.
  double scale;     ///< lambda 2, half the mean absolute difference.
  double skewness;  ///< tau 3, which is lambda 3 / lambda 2.
};

/// Writes the three L-moments by name.
template <class Traits>
detail::text_stream<Traits>& operator<<(detail::text_stream<Traits>& out, const l_moments& m) {
  return out << "L-moments(mean = " << m.mean << ", scale = " << m.scale
             << ", skewness = " << m.skewness << ')';
}

namespace detail {

inline l_moments unbiased_l_moments(std::vector<double> observed) {
  std::sort(observed.begin(), observed.end());
  const auto n = static_cast<double>(observed.size());
  const double centre = observed[observed.size() / 2];  // so that a large offset costs no digits
  double b0 = 0;
  double b1 = 0;
  double b2 = 0;
  double rank = 0;
  for (const double value : observed) {
    b0 += value - centre;
    b1 += (value - centre) * rank;
    b2 += (value - centre) * rank * (rank - 1);
    ++rank;
  }
  b0 /= n;
  b1 /= n * (n - 1);
  b2 /= n * (n - 1) * (n - 2);
  return {centre + b0, 2 * b1 - b0, (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)};
}

/// The GEV of this shape that has the first two L-moments. `standard_mean` is that of
/// GEV(0, 1, xi), which is (Gamma(1 - xi) - 1) / xi.
inline gev_distribution<> match_l_moments(const l_moments& m, double xi, double standard_mean) {
  const double ln2 = std::numbers::ln2;
  const double sigma = m.scale / (ln2 * expm1_ratio(xi * ln2) * (1 + xi * standard_mean));
  return {m.mean - sigma * standard_mean, sigma, xi};
}

}  // namespace detail

/// Computes the unbiased L-moments of the observed blocks.
/// @param values The series, in which NaN marks a missing block.
/// @return The first three L-moments.
/// @throws std::invalid_argument if the series is constant, holds an infinity or has fewer than
///   three observed blocks.
template <series_like S>
l_moments sample_l_moments(const S& values) {
  auto observed = detail::without_missing(detail::to_vector("sample_l_moments", values));
  detail::check_at_least("sample_l_moments", "the number of observed blocks", observed.size(), 3);
  detail::check_not_constant("sample_l_moments", observed);
  return detail::unbiased_l_moments(std::move(observed));
}

/// Fits a GEV by matching the first three L-moments of a series. The equation for the shape is
/// solved numerically, with no approximating formula.
/// @param values The series, in which NaN marks a missing block.
/// @return The distribution, whose support need not hold every observation.
/// @throws std::invalid_argument if `sample_l_moments` refuses the series.
/// @throws std::domain_error if the L-skewness is within 1e-9 of -1 or 1.
template <series_like S>
gev_distribution<> fit_l_moments(const S& values) {
  const l_moments m = sample_l_moments(values);
  detail::check(std::abs(m.skewness) < 1 - 1e-9, "fit_l_moments", "the L-skewness", m.skewness,
                "in (-1, 1)");
  const auto skewness_at = [](double xi) {
    const auto growth = [xi](double log_base) {
      return log_base * detail::expm1_ratio(xi * log_base);
    };
    return 2 * growth(std::log(3.0)) / growth(std::numbers::ln2) - 3;
  };
  const double xi =
      detail::find_root([&](double x) { return skewness_at(x) - m.skewness; }, -40.0, 1.0, 1e-15);
  return detail::match_l_moments(m, xi, detail::standard_mean(xi));
}

}  // namespace gevchain
