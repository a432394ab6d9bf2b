// The findings that judge a set of parameters, which is an estimate or some draws: `sorted`,
// `memory`, `persistence` and `shape`. `findings_of` in mle/detail/all_findings.hpp calls them.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/empirical/order.hpp>
#include <gevchain/model/checks.hpp>
#include <gevchain/model/detail/record_findings.hpp>

namespace gevchain::detail {

using fitted_models = std::vector<fitted_model>;

/// The median over the fits of a quantity.
template <class Quantity>
double median_over(const fitted_models& fits, Quantity q) {
  std::vector<double> values(fits.size());
  std::transform(fits.begin(), fits.end(), values.begin(), q);
  return reordering_quantile(values, 0.5);
}

/// The mean over the fits of a value for each block.
template <class Values>
std::vector<double> means_over(const fitted_models& fits, Values values_of) {
  std::vector<double> means;
  for (const fitted_model& fit : fits) {
    const std::vector<double> values = values_of(fit);
    means.resize(values.size());
    for (std::size_t t = 0; t < values.size(); ++t)
      means[t] += values[t] / static_cast<double>(fits.size());
  }
  return means;
}

inline std::vector<double> mean_residuals(const fitted_models& fits) {
  return means_over(fits, [](const fitted_model& fit) { return residuals(fit); });
}

/// Tests whether the values were sorted. `uses_order` tells whether the model has dependence or a
/// trend.
inline std::optional<finding> sorted_finding(const gev_model& model, bool uses_order) {
  std::vector<double> y = model.maxima();
  for (std::size_t t = 0; t < spec_of(model).series.bounds.size(); ++t) {
    const censored_block block = spec_of(model).series[t];
    if (block.is_bounded()) y[t] = block.lower();
  }
  if (!is_in_rank_order(y)) return {};
  return finding{"sorted",
                 std::string("the values stand in rank order, or nearly, so ") +
                     (uses_order ? "the dependence, the trend and every level that rests on them "
                                   "are spurious unless time really sorted them: restore the "
                                   "order of time, or fit independent blocks without a trend"
                                 : "nothing can be learnt of dependence or a trend, and the "
                                   "levels hold only if there is neither: restore the order of "
                                   "time to check that")};
}

/// Whether at least half of the fits have a trend.
inline bool mostly_has_trend(const fitted_models& fits) {
  const auto size = [](const fitted_model& m) { return std::abs(m["mu1"]); };
  return fits.front().model().options().trend && median_over(fits, size) > 0;
}

/// The mean residuals that tell of the data. That of a censored block is mostly made up, and a long
/// stretch of them would have its own pattern tested. So a censored history is left out, and so is
/// a whole record that is mostly open at one end.
inline std::vector<double> testable_residuals(const fitted_models& fits) {
  const known_series& series = spec_of(fits.front().model()).series;
  const std::vector<bool> is_historic = historic_blocks(series);
  std::ptrdiff_t bounded_less_open = 0;
  for (std::size_t t = 0; t < series.size(); ++t) {
    if (!is_historic[t] && !series.is_missing(t))
      bounded_less_open += series[t].is_bounded() ? 1 : -1;
  }
  if (bounded_less_open < 0) return {};
  std::vector<double> u = mean_residuals(fits);
  for (std::size_t t = 0; t < u.size(); ++t) {
    if (is_historic[t]) u[t] = not_a_number;
  }
  // The slow cosines of the test must span the blocks that are left.
  const auto is_left = [](double value) { return !is_nan(value); };
  u.erase(std::find_if(u.rbegin(), u.rend(), is_left).base(), u.end());
  u.erase(u.begin(), std::find_if(u.begin(), u.end(), is_left));
  return u;
}

/// Tests the residuals for any correlation that the model has left in them.
inline std::optional<finding> memory_finding(const fitted_models& fits) {
  const gev_model& model = fits.front().model();
  // Days short of a threshold have no residuals to speak of: `check_clusters` serves there.
  if (model.options().threshold) return {};
  const std::vector<double> u = testable_residuals(fits);
  if (std::ssize(without_missing(u)) < least_blocks) return {};
  const auto order = static_cast<int>(
      median_over(fits, [](const fitted_model& m) { return effective_order(m.dependence()); }));
  // The residuals of a fit pass both tests more easily than these levels say.
  const residual_scores scores(u);
  if (!(scores.short_range_p_value(order) < 0.02 ||
        scores.long_range_p_value(mostly_has_trend(fits)) < 0.03))
    return {};
  const bool is_plain = std::all_of(fits.begin(), fits.end(), [](const fitted_model& m) {
    return !has_dependence(m.model().options());
  });
  return finding{
      "memory",
      std::string("the residuals are still correlated, as under long memory, a cycle or a curved "
                  "trend, so the intervals of the return levels and the trend are too narrow: ") +
          (is_plain ? "allow for dependence and a trend, or add a covariate that explains it"
                    : "add a covariate that explains it, or plan with a margin beyond them")};
}

inline finding persistence_of(const std::string& how_few) {
  return {"persistence", "the blocks persist so long that the record holds " + how_few +
                             ", so the next block's forecast may stand but the return levels do "
                             "not: take those from a longer record, or from outside knowledge"};
}

/// Tests whether the dependence leaves too few independent blocks to learn the margin from.
inline std::optional<finding> persistence_finding(const fitted_models& fits) {
  const double each = median_over(
      fits, [](const fitted_model& m) { return blocks_per_independent(m.dependence()); });
  const double worth = static_cast<double>(fits.front().model().observed()) / each;
  // A record that is merely short is not at fault here, as its intervals say how little it knows.
  if (!(worth < 4 && each > 20)) return {};
  return persistence_of(
      "only about " + to_text(std::max(1.0, std::round(worth))) +
      (worth < 1.5 ? " independent block's worth" : " independent blocks' worth"));
}

/// The cure for a shape at or near -1. Values that crowd towards zero drive it there, and their
/// logs do not.
inline std::string cure_at_least_shape(const gev_model& model, const char* otherwise) {
  const std::vector<double> y = model.data();
  const bool are_plain_minima =
      model.sign() < 0 && !model.options().logarithmic && !model.options().threshold;
  if (!are_plain_minima || std::any_of(y.begin(), y.end(), [](double v) { return v < 0; }))
    return otherwise;
  return concatenated(
      {"fit the logarithms, with `logarithmic`, if the values crowd towards zero as "
       "low flows do, or else ",
       otherwise});
}

inline finding shape_of(const std::string& fault, bool is_fixed = false) {
  if (is_fixed) return {"shape", fault + ": fix the shape at a lower value, or let it be fitted"};
  return {"shape", fault +
                       ": look for outliers, ties or a limit among the values and censor "
                       "them, or give the shape a value or a prior from similar series"};
}

/// `is_blamed` tells whether the shape has a finding already, so that only a level is news.
inline std::optional<finding> shape_finding(const fitted_models& fits, bool is_blamed) {
  const gev_model& model = fits.front().model();
  const std::vector<double> y = spec_of(model).series.with_stand_ins();
  const Eigen::Index last = observed_span(spec_of(model).series).last;
  const bool is_fixed = !spec_of(model).is_free(spec_of(model).xi());
  const std::vector<double> seen = without_missing(y);
  const auto [least, most] = std::minmax_element(seen.begin(), seen.end());
  const double xi =
      median_over(fits, [&](const fitted_model& m) { return m.margin(last).shape(); });
  // A year of independent days will do for this, and the chain's own level may be out of reach.
  const double chance = 0.01 / (model.options().threshold ? model.options().days_per_year : 1);
  const double level = median_over(fits, [&](const fitted_model& m) {
    return quantile(complement(m.margin(last), std::min(chance, 0.5)));
  });
  const std::string shape = "the shape is " + to_text(xi, 2);
  const double stated = model.to_data_scale(level);
  const double record = model.to_data_scale(*most);
  const double range = std::abs(record - model.to_data_scale(*least));
  if (model.sign() * (stated - record) > 10 * range) {
    const double size = std::log10(std::abs(stated));
    const int digits = size > 3 && size < 6 ? static_cast<int>(size) + 1 : 3;  // 5954, not 5.95e+03
    return shape_of(shape + " and puts the 100-" + (model.options().threshold ? "year" : "block") +
                        " level near " + to_text(stated, digits) +
                        ", absurdly far beyond the most extreme value, " + to_text(record, 10) +
                        ", so no long return level can be used",
                    is_fixed);
  }
  if (is_blamed || is_fixed || std::abs(xi) < 0.9) return {};
  return shape_of(shape + (xi > 0 ? ", a tail so heavy that it is hardly ever real, so the long "
                                    "return levels are likely too extreme"
                                  : ", which ends the tail at the most extreme value, so the long "
                                    "return levels are likely too mild"));
}

}  // namespace gevchain::detail
