// The numbers behind the plots that show whether a model fits.
#pragma once

#include <gevchain/chain/residuals.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/empirical/chi.hpp>
#include <gevchain/model/detail/memory.hpp>
#include <gevchain/model/fitted_model.hpp>

namespace gevchain {

/// Computes the one-step probability-integral residuals of a fit.
/// @param fit The model and its parameters.
/// @return Each block's cdf given those before it, and NaN for a missing block. A value near 1
///   marks an extreme block, which for minima is a low one. A censored block is put at a fixed but
///   patternless place within the range of its residual.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
inline std::vector<double> residuals(const fitted_model& fit) {
  return residuals(fit.chain(), fit.model().blocks(), fit.model().options().gaps);
}

/// Computes the autocorrelations of residuals, on the scale of normal scores. If the model holds,
/// about 95% of them lie within 2 / sqrt(n) of 0, for n observed blocks.
/// @param residuals The result of `residuals`.
/// @param lags The greatest lag.
/// @return The correlations from lag 1 on, which are NaN for a lag as long as the series.
/// @throws std::invalid_argument if `lags` is not a whole number from 1.
inline std::vector<double> residual_correlations(const std::vector<double>& residuals,
                                                 whole_number lags) {
  const detail::residual_scores scores(residuals);
  std::vector<double> all(detail::to_size(lags.at_least(1, "residual_correlations", "lags")));
  for (std::ptrdiff_t lag = 1; lag <= std::ssize(all); ++lag)
    all[detail::to_size(lag - 1)] = scores.correlation(lag);
  return all;
}

/// Moves each block to the standard Gumbel scale through its own margin, which takes any trend out.
/// @param fit The model and its parameters.
/// @return A value for each block, which is large for an extreme one and NaN for a missing one. A
///   censored block is put at a fixed but patternless place between its bounds.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
inline std::vector<double> gumbel_residuals(const fitted_model& fit) {
  const detail::known_series& y = detail::spec_of(fit.model()).series;
  std::vector<double> gumbel(y.size(), detail::not_a_number);
  for (std::size_t t = 0; t < y.size(); ++t) {
    if (y[t].is_exact()) gumbel[t] = fit.margin(t).gumbel_of(y[t].value());
    if (y[t].is_censored())
      gumbel[t] = -std::log(-std::log(detail::residual_of(fit.margin(t), y[t], t)));
  }
  return gumbel;
}

/// One of n ordered values beside what the model expects of it.
struct plot_point {
  double probability;  ///< The plotting position, rank / (n + 1).
  double expected;     ///< The model's quantile there.
  double observed;     ///< The ordered value.

  /// Returns the empirical return period.
  double period() const { return 1 / (1 - probability); }
};

namespace detail {

/// Orders values on the Gumbel scale, and shows them and their expectations through `show`.
template <class Show>
std::vector<plot_point> ordered_points(const std::vector<double>& gumbel, Show show) {
  std::vector<double> sorted = without_missing(gumbel);
  std::sort(sorted.begin(), sorted.end());
  std::vector<plot_point> points;
  for (const double l : sorted) {
    const double p =
        static_cast<double>(points.size() + 1) / static_cast<double>(sorted.size() + 1);
    points.push_back({p, show(-std::log(-std::log(p))), show(l)});
  }
  return points;
}

inline std::vector<plot_point> ordered_residuals(std::vector<double> residuals) {
  for (double& u : residuals) u = -std::log(-std::log(u));
  return ordered_points(residuals, std::identity());
}

}  // namespace detail

/// Computes the points of a quantile plot or a return-level plot. Each block is first moved to one
/// common margin. Dependence widens the scatter of the points. They stand in the order of
/// `gumbel_residuals`, which also says where a censored block is put.
/// @param fit The model and its parameters.
/// @param t The index, from 0, of the block whose margin is used.
/// @return The points on the data's scale, from the mildest to the most extreme.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
/// @throws std::invalid_argument if `t` is negative or not whole, or its covariates are not known.
inline std::vector<plot_point> quantile_points(const fitted_model& fit, whole_number t) {
  return detail::ordered_points(gumbel_residuals(fit), [&, margin = fit.margin(t)](double l) {
    return fit.model().to_data_scale(margin.value_of(l));
  });
}

/// Computes the points of a quantile plot of the residuals.
/// @param fit The model and its parameters.
/// @return The ordered residuals on the standard Gumbel scale, which spreads out the extreme ones.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
inline std::vector<plot_point> residual_points(const fitted_model& fit) {
  return detail::ordered_residuals(residuals(fit));
}

/// Computes the line that a plot of the series shows for a fit.
/// @param fit The model and its parameters.
/// @return The median of each block's margin on the data's scale, and NaN for a missing block.
/// @throws std::domain_error if `fit` comes from a search that did not converge.
inline std::vector<double> fitted_medians(const fitted_model& fit) {
  const gev_model& model = fit.model();
  std::vector<double> medians(detail::to_size(model.size()), detail::not_a_number);
  for (std::size_t t = 0; t < medians.size(); ++t) {
    if (!detail::spec_of(model).series.is_missing(t))
      medians[t] = model.to_data_scale(median(fit.margin(t)));
  }
  return medians;
}

/// The mean of a statistic over simulated series, and the range that holds 95% of them.
struct band {
  double mean;   ///< The mean.
  double lower;  ///< The 2.5% point.
  double upper;  ///< The 97.5% point.
};

/// Empirical chi at one lag and threshold, beside what the same estimator gives on simulated
/// series.
struct chi_point {
  int lag;           ///< The lag.
  double u;          ///< The threshold's probability.
  double empirical;  ///< Of the series itself; of its low values, for minima.
  band independent;  ///< Under the fitted margins without dependence, so any trend is kept.
  band fitted;       ///< Under the fitted model.
};

/// Compares the empirical chi of the series with that of simulated series. The estimator is biased
/// in short series, so the model is shown through the same estimator; `chi(dependence, lag, u)`
/// gives the model's exact value. Censored blocks get stand-ins, in the simulated series too.
/// @param fit The model and its parameters.
/// @param lags The lags, each at least 1.
/// @param thresholds The probabilities of the thresholds.
/// @param rng The generator, which is advanced.
/// @param replicates The number of series that are simulated for each band.
/// @return A point for each lag and threshold, with all those of the first lag first.
/// @throws std::domain_error if a threshold is not in (0, 1), or `fit` comes from a search that did
///   not converge.
/// @throws std::invalid_argument if `replicates` or a lag is below 1, or a lag is too long for the
///   series.
template <std::uniform_random_bit_generator Generator>
std::vector<chi_point> chi_points(const fitted_model& fit, const std::vector<int>& lags,
                                  const std::vector<double>& thresholds, Generator& rng,
                                  int replicates = 1000) {
  detail::check_at_least("chi_points", "replicates", replicates, 1);
  const std::vector<double> series = detail::spec_of(fit.model()).series.with_stand_ins();
  std::vector<chi_point> points;
  for (const int lag : lags) {
    for (const double u : thresholds)
      points.push_back({lag, u, empirical_chi(series, lag, u), {}, {}});
  }
  const auto fill = [&](const fitted_model& from, band chi_point::*member) {
    std::vector<std::vector<double>> values(points.size());
    for (int r = 0; r < replicates; ++r) {
      const std::vector<double> y = detail::simulate_as_recorded(from, rng).with_stand_ins();
      std::vector<double> observed = detail::without_missing(y);
      for (std::size_t i = 0; i < points.size(); ++i) {
        values[i].push_back(detail::chi_above(y, detail::to_size(points[i].lag),
                                              detail::reordering_quantile(observed, points[i].u)));
      }
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      std::vector<double> v = detail::without_missing(values[i]);
      if (v.empty()) v = {detail::not_a_number};
      points[i].*member = {detail::mean_of(v.data(), std::ssize(v)),
                           detail::reordering_quantile(v, 0.025),
                           detail::reordering_quantile(v, 0.975)};
    }
  };
  Eigen::VectorXd independent = fit.parameters();
  const any_dependence d = fit.dependence();
  if (d.order() > 0) independent.tail(d.order()).setConstant(d.range().independence);
  fill(fitted_model(fit.model(), independent), &chi_point::independent);
  fill(fit, &chi_point::fitted);
  return points;
}

}  // namespace gevchain
