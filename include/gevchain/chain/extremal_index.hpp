// How strongly a chain's extremes cluster.
//
// Far in the tail the chain is a random walk on the Gumbel scale. By Spitzer's identity, the index
// is exp(-sum of chi_k / k), where chi_k is the tail dependence at lag k. The Fourier transform
// turns the k steps into a power, and so the sum into a logarithm:
//   log theta = 1 / (2 pi) * integral of log(1 - psi(t)) / (t^2 + 1/4) dt,
// where psi(t) is the mean of exp((1/2 + i t) X) over the walk's steps X.
#pragma once

#include <gevchain/chain/detail/quadrature/forecaster.hpp>
#include <gevchain/dependence/second_order.hpp>
#include <gevchain/detail/root.hpp>

#include <complex>
#include <numbers>
#include <vector>

namespace gevchain {

/// Computes the extremal index of a chain of first order. It is one over the mean size of a cluster
/// of extremes, and the maximum of n blocks has about the cdf F^(n theta).
/// @param d The dependence.
/// @return theta, with an error below 1e-8. It is 1 for a family whose chi is 0, such as the
///   Gaussian, although such a chain does cluster at any finite level: see `period_index`.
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

namespace detail {

/// The theta for which F^(days theta) is the exact chance that no day passes the level l of the
/// Gumbel scale. A fraction of a day counts for that fraction of its log chance.
template <class Dependence>
double index_at_level(const char* function, const Dependence& d, double days, double l) {
  if (effective_order(d) > 1) raise_invalid(function, "it is not offered for a chain of order 2");
  const gumbel_block below{.upper = l};
  forecaster<Dependence> walker(function, d, {}, {below});
  double log_staying = 0;
  double last = 0;
  for (double left = days; left > 0; --left) {
    const double step = std::log1p(-walker.hazard(l));
    // The days that are left all have the same chance, once the chain has forgotten its start.
    const bool is_settled =
        std::abs(step - std::exchange(last, step)) <= -step * full_tolerance / 10;
    log_staying += step * (is_settled ? left : std::min(left, 1.0));
    if (is_settled || log_staying == -inf) break;
    walker.move_to(below);
  }
  return -log_staying * std::exp(l) / days;
}

/// The level of the Gumbel scale that some day of a year passes with the chance 1 / period.
/// `log_index(l)` is the log of `index_at_level`.
template <std::invocable<double> LogIndex>
double period_level(LogIndex log_index, double days, double period) {
  const double independent = std::log(days) - std::log(-std::log1p(-1 / period));
  if (!is_finite(independent)) return independent;
  const auto shift = [&](double l) {
    return log_index(std::clamp(l, lowest_level, highest_level));
  };
  // The index changes slowly with the level, so one round of substitution comes near the root.
  const double guess = independent + shift(independent);
  return find_increasing_root([&](double l) { return l - independent - shift(l); }, guess, 0.25,
                              1e-14);
}

}  // namespace detail

/// Computes the extremal index at the level of a return period. That level has the daily cdf
/// (1 - 1 / period)^(1 / (days index)), by the chain's exact chance that no day of a year passes
/// it.
/// @param d The dependence between days, of first order.
/// @param days The number of days in a year.
/// @param period The return period, in years.
/// @return The index, with a relative error below 1e-8.
/// @throws std::domain_error if `days` is not positive, or `period` is not above 1 and finite.
/// @throws std::invalid_argument if the chain is of second order, or too strong for the grid.
template <chain_dependence Dependence>
double period_index(const Dependence& d, double days,
                    double period) requires std::same_as<typename Dependence::value_type, double> {
  const char* const function = "period_index";
  detail::check_positive(function, "days", days);
  detail::check(period > 1 && period < detail::inf, function, "period", period,
                "above 1 and finite");
  const auto log_index = [&](double l) {
    return std::log(detail::index_at_level(function, d, days, l));
  };
  return std::exp(detail::period_level(log_index, days, period)) * -std::log1p(-1 / period) / days;
}

}  // namespace gevchain
