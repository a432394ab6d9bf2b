// How strongly a chain's extremes cluster.
//
// Far in the tail the chain is a random walk on the Gumbel scale. By Spitzer's identity, the index
// is exp(-sum of chi_k / k), where chi_k is the tail dependence at lag k. The Fourier transform
// turns the k steps into a power, and so the sum into a logarithm:
//   log theta = 1 / (2 pi) * integral of log(1 - psi(t)) / (t^2 + 1/4) dt,
// where psi(t) is the mean of exp((1/2 + i t) X) over the walk's steps X.
#pragma once

#include <gevchain/chain/detail/quadrature/grid.hpp>
#include <gevchain/dependence/second_order.hpp>

#include <complex>
#include <numbers>

namespace gevchain {

/// Computes the extremal index of a chain of first order. It is one over the mean size of a cluster
/// of extremes, and the maximum of n blocks has about the cdf F^(n theta).
/// @param d The dependence.
/// @return theta, with an error below 1e-8. It is 1 for a family whose chi is 0, such as the
///   Gaussian, although such a chain does cluster at any finite level.
/// @throws std::invalid_argument if the chain is of second order.
template <chain_dependence Dependence>
double extremal_index(
    const Dependence& d) requires std::same_as<typename Dependence::value_type, double> {
  using detail::effective_order;
  if (effective_order(d) > 1)
    detail::raise_invalid("extremal_index", "it is not offered for a chain of order 2");
  if (!(d.chi() > 0)) return 1;
  constexpr double far = 40;  // where the chain has forgotten its margin
  const auto step_to = [&](double p) { return step_quantile(d, detail::after(far), std::log(p)); };
  const double h = std::min(0.2, (step_to(0.84) - step_to(0.16)) / 12);
  if (!(h > 1e-7)) return 0;  // the index is of the order of h^2

  // exp(x / 2) times the density of a step x, which is even because the copula is exchangeable.
  std::vector<double> masses;
  for (double x = 0; x < 200 && (masses.empty() || masses.back() > 1e-14 * h * h);) {
    masses.push_back(h *
                     std::exp(step_log_ratio(d, detail::after(far), far + x, -x) - far - x / 2));
    x = h * static_cast<double>(masses.size());
  }
  constexpr double du = 0.2;  // t = sinh(u) / 2
  double sum = 0;
  for (int k = 0; std::sinh(k * du) * h < 2 * std::numbers::pi; ++k) {
    const std::complex turn = std::polar(1.0, std::sinh(k * du) / 2 * h);
    std::complex<double> series = 0;
    for (std::size_t j = masses.size(); j-- > 0;) series = series * turn + masses[j];
    const double psi = 2 * series.real() - masses.front();
    sum += (k == 0 ? 1 : 2) * std::log1p(-psi) / std::cosh(k * du);
  }
  return std::exp(sum * du / std::numbers::pi);
}

}  // namespace gevchain
