// Forecasts any number of blocks ahead, and exceedance chances, in double.
#pragma once

#include <gevchain/chain/detail/quadrature/first_passage.hpp>
#include <gevchain/chain/detail/quadrature/forecaster.hpp>
#include <gevchain/chain/gaps.hpp>
#include <gevchain/detail/access.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/root.hpp>

namespace gevchain {

/// The distribution that `forecast` returns, with the same free functions as any other. It is the
/// one-step law, mixed over a grid for the blocks before. Its cdf has an absolute error below 1e-9,
/// or 1e-5 for a chain of order 2.
template <chain_dependence Dependence>
class forecast_distribution {
 public:
  /// The scalar type, which is always double.
  using value_type = double;

  /// Returns the distribution that forecasts for this block tend to as they look further ahead.
  const gev_distribution<>& margin() const { return margin_; }

  /// Returns `logpdf` at y, without checking y.
  double log_density(double y) const {
    if (previous_.empty()) return margin_.log_density(y);
    const double l = margin_.gumbel_of(y);
    const double ratio = previous_.expect([&](const auto& past) {
      return std::exp(step_log_ratio(dependence_, past, l, past.last - l));
    });
    return ratio > 0 ? margin_.log_density(y) + std::log(ratio) : -detail::inf;
  }

  /// Returns `logcdf` at y, without checking y.
  double log_probability(double y) const { return log_cdf_at(margin_.gumbel_of(y)); }

  /// Returns the y whose `logcdf` is `log_p`.
  double inverse(double log_p) const {
    if (previous_.empty() || log_p == 0 || log_p == -detail::inf) return margin_.inverse(log_p);
    if (previous_.masses.size() == 1) {
      return margin_.value_of(step_quantile(dependence_, previous_.past_at(0), log_p));
    }
    const double guess = previous_.expect([](const auto& past) { return past.last; });
    return margin_.value_of(
        detail::invert_log_cdf([this](double l) { return log_cdf_at(l); }, log_p, guess));
  }

 private:
  friend struct detail::access;

  /// `previous` is the law of the block before. Without nodes, the forecast is the margin.
  forecast_distribution(gev_distribution<> margin, Dependence dependence,
                        detail::discrete_law previous)
      : margin_(margin), dependence_(std::move(dependence)), previous_(std::move(previous)) {
    previous_.scale(1 / previous_.total());
  }

  /// Returns the log cdf at l on the Gumbel scale. It mixes the chances of the smaller tail, which
  /// keeps their digits.
  double log_cdf_at(double l) const {
    if (previous_.empty()) return -std::exp(-l);
    const auto log_cdf = [&](const auto& past) {
      return step_log_cdf(dependence_, past, l, past.last - l);
    };
    const double above =
        previous_.expect([&](const auto& past) { return -std::expm1(log_cdf(past)); });
    if (above < 0.5) return std::log1p(-above);
    return std::log(previous_.expect([&](const auto& past) { return std::exp(log_cdf(past)); }));
  }

  gev_distribution<> margin_;
  Dependence dependence_;
  detail::discrete_law previous_;  // The one-step law is mixed over this law of the blocks before.
};

namespace detail {

/// The forecast of block t, from the law of the blocks before it.
template <class Margins, class Dependence>
forecast_distribution<Dependence> forecast_from(const markov_gev<Margins, Dependence>& chain,
                                                std::size_t t, const discrete_law& previous) {
  return access::make<forecast_distribution<Dependence>>(gev_distribution<>(chain.margin(t)),
                                                         chain.dependence(), previous);
}

/// The forecast of the block k steps after the first `size` blocks of a series.
template <class Chain, class View>
auto forecast_after(const Chain& chain, const View& y, std::size_t size, std::ptrdiff_t k,
                    gap_rule rule) {
  auto future = forecaster_after("forecast", chain, y, size, rule);
  future.skip(k - 1);
  return forecast_from(chain, size + to_size(k) - 1, future.law());
}

}  // namespace detail

/// Returns the distribution of the block k steps after a series. It tends to the margin as k grows.
/// @param chain A `markov_gev` in double. Margins that vary must include that block's.
/// @param values The series so far, as numbers or as `censored_block`s.
/// @param k The number of blocks ahead; 1 is the next block.
/// @param rule What missing blocks at the end of the series do to the chain.
/// @return A `forecast_distribution`.
/// @throws std::invalid_argument if `k` is not a whole number from 1, a margin is lacking, the
///   dependence is too strong for the grid, or a chain of order 2 starts from a censored block.
template <detail::double_chain Chain, any_series S>
auto forecast(const Chain& chain, const S& values, whole_number k,
              gap_rule rule = gap_rule::restart) {
  const detail::series_view<S> y("forecast", values);
  return detail::forecast_after(chain, y, y.size(), k.at_least(1, "forecast", "k"), rule);
}

/// Returns `forecast` after the one block `last`, for a chain with a constant margin.
template <class Dependence>
auto forecast(const markov_gev<gev_distribution<>, Dependence>& chain, double last,
              whole_number k) {
  return forecast(chain, std::array{last}, k);
}

/// Returns the forecasts of each block up to a horizon, at about the cost of the last one.
/// @param chain A `markov_gev` in double.
/// @param values The series so far, as numbers or as `censored_block`s.
/// @param horizon The number of blocks ahead.
/// @param rule What missing blocks at the end of the series do to the chain.
/// @return A vector of `forecast_distribution`, from the next block on.
/// @throws std::invalid_argument as `forecast` does.
template <detail::double_chain Chain, any_series S>
auto forecasts(const Chain& chain, const S& values, whole_number horizon,
               gap_rule rule = gap_rule::restart) {
  const std::ptrdiff_t steps = horizon.at_least(1, "forecasts", "horizon");
  const detail::series_view<S> y("forecasts", values);
  auto future = detail::forecaster_after("forecasts", chain, y, y.size(), rule);
  std::vector<decltype(forecast(chain, values, 1))> path;
  for (std::ptrdiff_t k = 0; k < steps; ++k) {
    if (k > 0) future.move_to(detail::gumbel_block::missing());
    path.push_back(detail::forecast_from(chain, y.size() + detail::to_size(k), future.law()));
  }
  return path;
}

/// Returns `forecasts` after the one block `last`, for a chain with a constant margin.
template <class Dependence>
auto forecasts(const markov_gev<gev_distribution<>, Dependence>& chain, double last,
               whole_number horizon) {
  return forecasts(chain, std::array{last}, horizon);
}

/// Returns the chance that at least one of the k blocks after a series exceeds a level.
/// @param chain A `markov_gev` in double.
/// @param values The series so far, as numbers or as `censored_block`s.
/// @param level The level.
/// @param k The number of blocks.
/// @param rule What missing blocks at the end of the series do to the chain.
/// @return The chance. Each block adds an absolute error below 1e-9, or 1e-5 at order 2.
/// @throws std::domain_error if `level` is NaN.
/// @throws std::invalid_argument as `forecast` does.
template <detail::double_chain Chain, any_series S>
double exceedance_probability(const Chain& chain, const S& values, double level, whole_number k,
                              gap_rule rule = gap_rule::restart) {
  const detail::series_view<S> y("exceedance_probability", values);
  return detail::passing_chance(chain, y, level, k, rule);
}

/// Returns `exceedance_probability` after the one block `last`, for a chain with a constant margin.
/// A `last` of NaN gives the unconditional chance.
template <class Dependence>
double exceedance_probability(const markov_gev<gev_distribution<>, Dependence>& chain, double last,
                              double level, whole_number k) {
  return exceedance_probability(chain, std::array{last}, level, k);
}

/// Returns a chain's own chi at a lag and a threshold.
/// @param d The dependence.
/// @param lag The number of blocks between the two.
/// @param u The probability of the threshold.
/// @return P(U(t + lag) > u | U(t) > u), where U is the chain on uniform margins.
/// @throws std::domain_error if `u` is not in (0, 1).
/// @throws std::invalid_argument if `lag` is not a whole number from 1, or the dependence is too
///   strong for the grid.
template <chain_dependence Dependence>
double chi(const Dependence& d, whole_number lag, double u) {
  const std::ptrdiff_t steps = lag.at_least(1, "chi", "lag");
  detail::check_open_probability("chi", "u", u);
  const auto below = detail::gumbel_block::below(-std::log(-std::log(u)));
  detail::forecaster<Dependence> future("chi", d, detail::discrete_law(),
                                        {below, detail::gumbel_block::missing()});
  future.move_to(below);
  future.skip(steps - 1);
  // That follows the paths that began below u; the rest of the chance 1 - u began above it.
  return 1 - u * future.hazard(below.upper) / (1 - u);
}

}  // namespace gevchain
