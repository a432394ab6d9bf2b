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
  return detail::ranked_rhat(table, table.split().normal_scores(), table.quantile(0.5));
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
  const auto rank = [&](double level) {
    return size * detail::beta_quantile(ess * p + 1, ess * (1 - p) + 1, level);
  };
  const auto at = [&](double position) {
    return sorted[static_cast<std::size_t>(std::clamp(position, 1.0, size)) - 1];
  };
  return (at(std::ceil(rank(0.8413447))) - at(std::floor(rank(0.1586553)))) / 2;  // one sd each way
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

/// Summarises the draws of one quantity.
/// @param x The draws, with a row for each iteration and a column for each chain.
/// @return Their mean, spread, quantiles and diagnostics.
/// @throws std::invalid_argument if there are no draws.
inline draw_summary summarize(const chain_draws& x) {
  detail::check_at_least("summarize", "the number of draws", x.size(), 1);
  const detail::draw_table table(x);
  const std::vector<double>& values = table.values;
  const double nan = detail::not_a_number;
  const bool informative = table.is_informative();
  // One sort serves the quantiles and the ranks.
  const auto order = informative ? detail::rising_order(values) : std::vector<std::size_t>();
  const auto point = [&](double p) {
    if (informative)
      return detail::ranked_quantile(
          values.size(), p, [&](std::ptrdiff_t k) { return values[order[detail::to_size(k)]]; });
    return std::none_of(values.begin(), values.end(), detail::is_nan<double>) ? table.quantile(p)
                                                                              : nan;
  };
  const double mean = detail::mean_of(values.data(), x.size());
  const double sd = std::sqrt(detail::variance_of(values));
  draw_summary s{mean,         sd,  point(0.025), point(0.05), point(0.5), point(0.95),
                 point(0.975), nan, nan,          nan,         nan};
  if (!informative) return s;
  // Splitting chains of an odd length leaves their middle draws out of the ranks.
  detail::draw_table scores =
      table.length % 2 == 0
          ? detail::draw_table(detail::rank_scores(values, order), table.length / 2)
          : table.split().normal_scores();
  s.rhat = detail::ranked_rhat(table, scores, s.q50);
  s.ess_bulk = detail::plain_ess(std::move(scores));
  s.ess_tail = detail::tail_ess(table, s.q5, s.q95);
  s.mcse_mean = sd / std::sqrt(detail::plain_ess(table.split()));
  return s;
}

}  // namespace gevchain
