// Convergence diagnostics of Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021). Each takes
// the draws of one quantity, with a column for each chain. Each is NaN for draws that are too few,
// constant or not finite.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/mcmc/detail/beta_quantile.hpp>
#include <gevchain/mcmc/detail/draw_table.hpp>

namespace gevchain {

/// Draws of one quantity: a row for each iteration and a column for each chain.
using chain_draws = Eigen::Ref<const Eigen::MatrixXd>;

/// Computes the rank-normalised split R-hat. It is the larger of the R-hat of the draws and that of
/// their distances from the median. A value above 1.01 means that the chains disagree.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return R-hat, or NaN if the draws are too few, constant or not finite.
inline double rhat(const chain_draws& x) {
  const detail::draw_table table(x);
  if (!table.is_informative()) return detail::not_a_number;
  return detail::rank_normalized_rhat(table, table.split().normal_scores(), table.quantile(0.5));
}

/// Returns the effective sample size of the rank-normalised draws.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return The size, or NaN if the draws are too few, constant or not finite.
inline double ess_bulk(const chain_draws& x) {
  const detail::draw_table table(x);
  if (!table.is_informative()) return detail::not_a_number;
  return detail::plain_ess(table.split().normal_scores());
}

/// Returns the effective sample size of the mean.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return The size, or NaN if the draws are too few, constant or not finite.
inline double ess_mean(const chain_draws& x) {
  return detail::plain_ess(detail::draw_table(x).split());
}

/// Returns the effective sample size of the p quantile.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @param p The quantile's probability.
/// @return The size, or NaN if the draws are too few, constant or not finite.
/// @throws std::domain_error if `p` is not in (0, 1).
inline double ess_quantile(const chain_draws& x, double p) {
  detail::check_open_probability("ess_quantile", "p", p);
  const detail::draw_table table(x);
  if (!table.is_informative()) return detail::not_a_number;
  return detail::ess_below(table, table.quantile(p));
}

/// Returns the lesser effective sample size of the 5% and 95% quantiles.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return The size, or NaN if the draws are too few, constant or not finite.
inline double ess_tail(const chain_draws& x) {
  const detail::draw_table table(x);
  if (!table.is_informative()) return detail::not_a_number;
  return detail::tail_ess(table, table.quantile(0.05), table.quantile(0.95));
}

/// Returns the Monte Carlo standard error of the mean.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return The error, or NaN if the draws are too few, constant or not finite.
inline double mcse_mean(const chain_draws& x) {
  const detail::draw_table table(x);
  if (!table.is_informative()) return detail::not_a_number;
  return std::sqrt(detail::variance_of(table.values) / detail::plain_ess(table.split()));
}

/// Returns the Monte Carlo standard error of the p quantile.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @param p The quantile's probability.
/// @return The error, or NaN if the draws are too few, constant or not finite.
/// @throws std::domain_error if `p` is not in (0, 1).
template <std::floating_point P>
double mcse_quantile(const chain_draws& x, P p) {
  const double ess = ess_quantile(x, p);
  if (detail::is_nan(ess)) return ess;
  std::vector<double> sorted = detail::draw_table(x).values;
  std::sort(sorted.begin(), sorted.end());
  const auto size = static_cast<double>(x.size());
  // The share of draws below the true quantile has about a beta distribution. The error is half the
  // distance between the draws at the ranks that lie one standard deviation each way in it.
  constexpr double one_sd_below = 0.1586553;
  constexpr double one_sd_above = 0.8413447;
  const auto rank_at = [&](double level) {
    return size * detail::beta_quantile(ess * p + 1, ess * (1 - p) + 1, level);
  };
  const auto draw_at = [&](double rank) {
    return sorted[static_cast<std::size_t>(std::clamp(rank, 1.0, size)) - 1];
  };
  const double lower = draw_at(std::floor(rank_at(one_sd_below)));
  const double upper = draw_at(std::ceil(rank_at(one_sd_above)));
  return (upper - lower) / 2;
}

/// A row of Russell and Huang's summary table, with its diagnostics.
struct draw_summary {
  double mean;       ///< The mean of all draws.
  double sd;         ///< Their standard deviation.
  double q2_5;       ///< The 2.5% point.
  double q5;         ///< The 5% point.
  double q50;        ///< The median.
  double q95;        ///< The 95% point.
  double q97_5;      ///< The 97.5% point.
  double rhat;       ///< See `rhat`.
  double ess_bulk;   ///< See `ess_bulk`.
  double ess_tail;   ///< See `ess_tail`.
  double mcse_mean;  ///< See `mcse_mean`.

  /// Returns whether R-hat is at most 1.01 and both effective sample sizes are at least 400.
  bool converged() const { return rhat <= 1.01 && ess_bulk >= 400 && ess_tail >= 400; }
};

namespace detail {

/// Returns a summary whose diagnostics are NaN, where `quantile_at(p)` gives the p quantile.
template <class Quantile>
draw_summary summary_without_diagnostics(const draw_table& draws, Quantile quantile_at) {
  return {.mean = mean_of(draws.values.data(), std::ssize(draws.values)),
          .sd = std::sqrt(variance_of(draws.values)),
          .q2_5 = quantile_at(0.025),
          .q5 = quantile_at(0.05),
          .q50 = quantile_at(0.5),
          .q95 = quantile_at(0.95),
          .q97_5 = quantile_at(0.975),
          .rhat = not_a_number,
          .ess_bulk = not_a_number,
          .ess_tail = not_a_number,
          .mcse_mean = not_a_number};
}

/// Summarises draws that are finite and not all the same. One sort serves the quantiles and the
/// ranks.
inline draw_summary summary_with_diagnostics(const draw_table& draws) {
  const std::vector<double>& values = draws.values;
  const std::vector<std::size_t> order = rising_order(values);
  const auto order_statistic = [&](std::ptrdiff_t k) { return values[order[to_size(k)]]; };
  draw_summary summary = summary_without_diagnostics(
      draws, [&](double p) { return ranked_quantile(values.size(), p, order_statistic); });
  // Splitting chains of an odd length drops their middle draws, so the rest must be ranked again.
  draw_table scores = draws.length % 2 == 0
                          ? draw_table(rank_scores(values, order), draws.length / 2)
                          : draws.split().normal_scores();
  summary.rhat = rank_normalized_rhat(draws, scores, summary.q50);
  summary.ess_bulk = plain_ess(std::move(scores));
  summary.ess_tail = tail_ess(draws, summary.q5, summary.q95);
  summary.mcse_mean = summary.sd / std::sqrt(plain_ess(draws.split()));
  return summary;
}

}  // namespace detail

/// Summarises the draws of one quantity.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return Their mean, spread, quantiles and diagnostics.
/// @throws std::invalid_argument if there are no draws.
inline draw_summary summarize(const chain_draws& x) {
  detail::check_at_least("summarize", "the number of draws", x.size(), 1);
  const detail::draw_table table(x);
  if (table.is_informative()) return detail::summary_with_diagnostics(table);
  const bool has_nan =
      std::any_of(table.values.begin(), table.values.end(), detail::is_nan<double>);
  return detail::summary_without_diagnostics(
      table, [&](double p) { return has_nan ? detail::not_a_number : table.quantile(p); });
}

}  // namespace gevchain
