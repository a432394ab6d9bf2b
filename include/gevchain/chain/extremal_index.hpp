// How strongly a chain's extremes cluster: the extremal index in the limit of high levels, and at
// the level of a return period.
#pragma once

#include <gevchain/chain/detail/quadrature/first_passage.hpp>
#include <gevchain/chain/detail/quadrature/tail_walk.hpp>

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
  return detail::tail_walk_index(d);
}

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
  const double l = detail::period_level(log_index, days, period);
  return std::exp(l) * -std::log1p(-1 / period) / days;
}

}  // namespace gevchain
