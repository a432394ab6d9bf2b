// The extremal index of a first-order chain in the limit of high levels, for `extremal_index`.
//
// Far in the tail the chain is a random walk on the Gumbel scale (Smith, 1992). By Spitzer's (1956)
// identity, the index theta is exp(-sum of chi_k / k), where chi_k is the tail dependence at lag k.
// The Fourier transform turns the k steps into a power, and so the sum into a logarithm:
//   log theta = 1 / (2 pi) * integral of log(1 - psi(t)) / (t^2 + 1/4) dt,
// where psi(t) is the mean of exp((1/2 + i t) X) over the walk's steps X. Both that mean and the
// integral are taken by the trapezoidal rule.
#pragma once

#include <gevchain/dependence/second_order.hpp>

#include <algorithm>
#include <complex>
#include <numbers>
#include <vector>

namespace gevchain::detail {

/// The walk starts here on the Gumbel scale, where the chain has forgotten its margin.
inline constexpr double tail_walk_start = 40;

/// The spacing h of the grid for the walk's steps. Twelve fit in the central 68% of a step.
template <class Dependence>
double tail_walk_spacing(const Dependence& d) {
  const auto quantile_at = [&](double p) {
    return step_quantile(d, after(tail_walk_start), std::log(p));
  };
  constexpr double widest = 0.2;
  return std::min(widest, (quantile_at(0.84) - quantile_at(0.16)) / 12);
}

/// Tabulates h exp(x / 2) times the density of a step x, at x = 0, h, 2 h and so on until it is
/// negligible. It is an even function, because the copula is exchangeable.
template <class Dependence>
std::vector<double> tilted_step_masses(const Dependence& d, double h) {
  constexpr double start = tail_walk_start;
  constexpr double longest_step = 200;
  const double negligible = 1e-14 * h * h;
  std::vector<double> masses;
  double x = 0;
  do {
    const double log_ratio = step_log_ratio(d, after(start), start + x, -x);
    masses.push_back(h * std::exp(log_ratio - start - x / 2));
    x = h * static_cast<double>(masses.size());
  } while (x < longest_step && masses.back() > negligible);
  return masses;
}

/// Computes psi(t) from `tilted_step_masses`. It is a cosine series, which Horner's rule sums.
inline double tilted_step_transform(const std::vector<double>& masses, double h, double t) {
  const std::complex<double> rotation = std::polar(1.0, t * h);
  std::complex<double> series = 0;
  for (std::size_t j = masses.size(); j > 0; --j) series = series * rotation + masses[j - 1];
  return 2 * series.real() - masses.front();
}

/// Computes theta for a dependence whose chi is positive.
template <class Dependence>
double tail_walk_index(const Dependence& d) {
  const double h = tail_walk_spacing(d);
  const bool is_resolved = h > 1e-7;
  if (!is_resolved) return 0;  // The index is of the order of h^2.
  const std::vector<double> masses = tilted_step_masses(d, h);

  // With t = sinh(u) / 2, log theta is the integral of log(1 - psi) / (pi cosh u), which is even in
  // u. The sum stops at t = pi / h, the highest frequency that the grid can show.
  constexpr double du = 0.2;
  double sum = 0;
  for (int k = 0; std::sinh(k * du) * h < 2 * std::numbers::pi; ++k) {
    const double u = k * du;
    const double psi = tilted_step_transform(masses, h, std::sinh(u) / 2);
    const double multiplicity = k == 0 ? 1 : 2;
    sum += multiplicity * std::log1p(-psi) / std::cosh(u);
  }
  return std::exp(sum * du / std::numbers::pi);
}

}  // namespace gevchain::detail
