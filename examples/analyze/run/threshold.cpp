// What only an analysis of the days beyond a threshold has.
#include <set>

#include "context.hpp"

namespace analyze {
namespace {

// The rate is a share of the days that have a value, and is carried over to those that have none.
void warn_of_absent_days(context& c, const json& document) {
  const double share =
      number(document["missing"]) / (number(document["missing"]) + number(document["n"]));
  if (share < 0.2 || c.s.days_per_year) return;
  c.warnings.push_back(
      common::fixed(100 * share, 0) +
      "% of the days have no value, and the return levels take them to be like the others. If the "
      "file holds one season, give --block or --days-per-year. If it leaves quiet days out, add "
      "rows for them");
}

// Every threshold between two recorded values picks the same days, but gives them other excesses.
void warn_of_rounding(context& c, const gevchain::gev_model& model, double threshold) {
  double below = -HUGE_VAL;
  std::map<double, long> above;
  double excess = 0;
  for (const double y : model.maxima()) {
    if (y <= threshold) below = std::max(below, y);
    if (!(y > threshold)) continue;
    ++above[y];
    excess += (y - threshold) / static_cast<double>(model.exceedances());
  }
  const auto [least, ties] = *above.begin();
  const double middle = (below + least) / 2;
  if (ties < 3 || std::abs(threshold - middle) < 0.03 * excess) return;
  c.warnings.push_back(
      "the values are rounded, which biases the fit unless the threshold lies midway between two "
      "of them: give --threshold " +
      common::significant(model.sign() * middle, 6));
}

}  // namespace

std::vector<std::pair<std::string, gevchain::quantity>> tail_quantities(const context& c) {
  using gevchain::fitted_model;
  if (!c.s.read.threshold) return {};
  const Eigen::Index t = c.level_block();
  return {{"rate", [t](const fitted_model& m) { return m.rate(t); }},
          {"scale_at_threshold", [t](const fitted_model& m) { return m.scale_at_threshold(t); }},
          {"extremal_index", gevchain::quantities::extremal_index()},
          {"threshold_index", gevchain::quantities::threshold_index()}};
}

void add_period_indices(const context& c, const interval_method& interval_of, json& j) {
  if (!c.s.read.threshold) return;
  for (const double period : c.s.return_periods)
    j["period_index"][common::significant(period, 13)] =
        interval_json(interval_of(gevchain::quantities::period_index(period)));
}

void add_clusters(context& c, const gevchain::gev_model& model, json& document) {
  const double threshold = model.sign() * c.s.read.threshold.value_or(0);
  json& empirical = document["extremal_index"];
  empirical["intervals"] = gevchain::intervals_extremal_index(model.maxima(), threshold);
  for (const int run : {1, 2, 3, 5, 10})
    empirical["runs"][std::to_string(run)] =
        gevchain::runs_extremal_index(model.maxima(), threshold, run);
  warn_of_absent_days(c, document);
  warn_of_rounding(c, model, threshold);
}

json stability_json(const context& c, const gevchain::gev_model& model) {
  std::vector<double> y = gevchain::detail::without_missing(model.maxima());
  std::sort(y.rbegin(), y.rend());
  // From four times the exceedances to an eighth of them, each midway between two recorded values.
  std::set<double> thresholds{model.sign() * c.s.read.threshold.value_or(0)};
  for (const double factor : {4.0, 2.8, 2.0, 1.4, 0.7, 0.5, 0.35, 0.25, 0.125}) {
    const auto count = static_cast<std::size_t>(factor * static_cast<double>(model.exceedances()));
    if (count < 20 || 2 * count > y.size()) continue;
    const auto next = std::upper_bound(y.begin(), y.end(), y[count], std::greater());
    if (next != y.end()) thresholds.insert((y[count] + *next) / 2);
  }
  const double period = *std::max_element(c.s.return_periods.begin(), c.s.return_periods.end());
  json j{{"period", period}, {"fits", json::array()}};
  gevchain::model_options options = model.options();
  for (const double threshold : thresholds) {
    options.threshold = model.sign() * threshold;
    try {
      const gevchain::mle_fit fit = fit_mle(c.model(options));
      const auto range = [&](const gevchain::quantity& q) {
        return fit.converged() ? interval_json(delta_interval(fit, q)) : json();
      };
      j["fits"].push_back(
          {{"threshold", model.sign() * threshold},
           {"exceedances", fit.model().exceedances()},
           {"xi", range(gevchain::quantities::parameter("xi"))},
           {"extremal_index", range(gevchain::quantities::extremal_index())},
           {"threshold_index", range(gevchain::quantities::threshold_index())},
           {"intervals_estimate", gevchain::intervals_extremal_index(model.maxima(), threshold)},
           {"return_level", range(c.return_level(period))}});
    } catch (const std::invalid_argument&) {
      continue;  // too few days, or too few kinds of day for the covariates
    }
  }
  return j;
}

json annual_points_json(const context& c, const gevchain::gev_model& model,
                        const std::vector<gevchain::plot_point>& points,
                        const std::vector<double>& by_day) {
  std::vector<double> days = gevchain::detail::without_missing(by_day);
  std::vector<double> maxima{-HUGE_VAL};
  double count = 0;
  for (const double l : days) {
    maxima.back() = std::max(maxima.back(), l);
    if (++count >= model.options().days_per_year * static_cast<double>(maxima.size()))
      maxima.push_back(-HUGE_VAL);
  }
  maxima.pop_back();  // a part of a year
  std::sort(maxima.rbegin(), maxima.rend());
  std::sort(days.begin(), days.end());
  json rows = json::array();
  for (const double l : maxima) {
    const auto rank = std::lower_bound(days.begin(), days.end(), l) - days.begin();
    rows.push_back(
        {{"period", static_cast<double>(maxima.size() + 1) / static_cast<double>(rows.size() + 1)},
         {"observed", c.limited(points[rank].observed)}});
  }
  return rows;
}

}  // namespace analyze
