#include "figures.hpp"

#include "summary.hpp"

namespace analyze {
namespace {

using common::blue;
using common::grey;
using common::ink;
using common::orange;
using common::plot;

std::string value_label(const json& document) { return at(document, "input", "value"); }

common::axis time_axis(const json& document) {
  return {.label = at(document, "input", "time").empty() ? "block" : "year", .whole = true};
}

// Times as places on that axis.
std::vector<double> on_axis(std::vector<double> times, const json& document) {
  const block_calendar calendar = calendar_of(document);
  for (double& time : times) time = calendar.in_years(time);
  return times;
}

std::vector<double> member(const json& array, const char* outer, const char* inner) {
  std::vector<double> values;
  for (const json& element : array) values.push_back(number(at(element, outer, inner)));
  return values;
}

// Draws the points of blocks with an open bound apart, as the model has chosen their places.
plot& add_points(plot& p, const std::vector<double>& x, std::vector<double> y,
                 const std::vector<bool>& open, const std::string& name = "") {
  std::vector<double> placed(y.size(), std::nan(""));
  for (std::size_t i = 0; i < open.size(); ++i) {
    if (open[i]) std::swap(y[i], placed[i]);
  }
  const double radius = y.size() > 300 ? 1.4 : 2.2;
  return p.points(x, placed, orange, "censored", radius).points(x, y, ink, name, radius);
}

std::vector<bool> open_points(const json& points) {
  std::vector<bool> open;
  for (const json& point : points) open.push_back(point.contains("censored"));
  return open;
}

plot& add_diagonal_points(plot& p, const json& points) {
  const auto expected = numbers(points, "expected");
  p.line({expected.front(), expected.back()}, {expected.front(), expected.back()}, blue);
  return add_points(p, expected, numbers(points, "observed"), open_points(points));
}

std::vector<bool> open_blocks(const json& document) {
  const auto lower = numbers(at(document, "series", "lower"));
  const auto upper = numbers(at(document, "series", "upper"));
  std::vector<bool> open(at(document, "series", "time").size());
  for (std::size_t t = 0; t < lower.size(); ++t)
    open[t] = block_bounds{lower[t], upper[t]}.is_open();
  return open;
}

// An arrowhead at the bound of each open block, and a bar for each interval.
void add_bounds(plot& p, const json& document, const std::vector<double>& time) {
  auto lower = numbers(at(document, "series", "lower"));
  auto upper = numbers(at(document, "series", "upper"));
  const std::vector<bool> open = open_blocks(document);
  std::vector<double> bar_time;
  std::vector<double> bars;
  for (std::size_t t = 0; t < lower.size(); ++t) {
    if (open[t]) continue;
    if (lower[t] < upper[t]) {
      bar_time.insert(bar_time.end(), 3, time[t]);
      bars.insert(bars.end(), {lower[t], upper[t], std::nan("")});
    }
    lower[t] = upper[t] = std::nan("");
  }
  p.line(bar_time, bars, common::green, "within this range", 1.4)
      .arrows(time, upper, false, common::green, "at or below")
      .arrows(time, lower, true, common::green, "at or above");
}

void add_exceedances(plot& p, const json& document, const std::vector<double>& time) {
  const double threshold = number(document["threshold"]);
  auto value = numbers(at(document, "series", "value"));
  for (double& y : value)
    y = (document["minima"] == true ? y < threshold : y > threshold) ? y : std::nan("");
  p.points(time, value, ink, "exceedances", 1.4)
      .line({time.front(), time.back()}, {threshold, threshold}, blue, "threshold");
}

}  // namespace

plot series_plot(const json& document, const json& fit, const json& forecast) {
  plot p("The series, its fitted median and its forecast", time_axis(document),
         {value_label(document)});
  const auto time = on_axis(numbers(at(document, "series", "time")), document);
  auto value = numbers(at(document, "series", "value"));
  const std::vector<bool> open = open_blocks(document);
  for (std::size_t t = 0; t < value.size(); ++t) value[t] = open[t] ? std::nan("") : value[t];
  json fan = forecast;
  if (fan.size() == 1) {  // give a lone step some width
    fan.push_back(fan[0]);
    fan[1]["time"] = number(fan[0]["time"]) + std::max(1.0, static_cast<double>(time.size()) / 60);
  }
  const auto ahead = on_axis(numbers(fan, "time"), document);
  if (document.contains("threshold")) {
    add_exceedances(p, document, time);
  } else {
    add_bounds(p.line(time, value, "#c3c9d2", "", 1), document, time);
    p.points(time, value, ink, "observed", time.size() > 300 ? 1.4 : 2.4);
  }
  std::vector<double> known_time;
  std::vector<double> median;
  for (std::size_t t = 0; t < at(fit, "median").size(); ++t) {
    if (std::isnan(number(fit["median"][t]))) continue;
    known_time.push_back(time[t]);
    median.push_back(number(fit["median"][t]));
  }
  if (!median.empty()) p.line(known_time, median, blue, "fitted median", 2.2);
  if (fan.empty()) return p;
  p.band(ahead, numbers(fan, "q5"), numbers(fan, "q95"), orange, "forecast 90%");
  p.band(ahead, numbers(fan, "q25"), numbers(fan, "q75"), orange, "forecast 50%", 0.36);
  return p.line(ahead, numbers(fan, "q50"), orange, "", 2.2);
}

plot chi_plot(const json& points, const std::string& key) {
  plot p("Chi by " + key,
         {.label = key == "lag" ? "lag" : "threshold probability", .whole = key == "lag"}, {"chi"});
  const auto x = numbers(points, key);
  p.band(x, member(points, "independent", "lower"), member(points, "independent", "upper"), grey,
         "95% if independent", 0.25);
  return p.line(x, member(points, "fitted", "mean"), blue, "model")
      .points(x, numbers(points, "empirical"), ink, "observed", 3.6);
}

plot return_level_plot(const json& document, const json& fit) {
  plot p(
      "Return levels",
      {.label = "return period, in " + summary(document).period_unit() + "s", .logarithmic = true},
      {value_label(document)});
  const json& curve = fit["return_levels"];
  const json& points = fit[document.contains("threshold") ? "annual_points" : "quantile_points"];
  const auto period = numbers(curve, "period");
  const auto observed_period = numbers(points, "period");
  auto observed = numbers(points, "observed");
  for (std::size_t i = 0; i < observed.size(); ++i) {
    if (observed_period[i] < period.front()) observed[i] = std::nan("");
    if (observed[i] < number(at(document, "limits", "lower")))
      observed[i] = document["limits"]["lower"];
    if (observed[i] > number(at(document, "limits", "upper")))
      observed[i] = document["limits"]["upper"];
  }
  p.band(period, numbers(curve, "lower"), numbers(curve, "upper"), blue,
         "95% " + fit["intervals"].get<std::string>() + " interval");
  p.line(period, numbers(curve, "estimate"), blue, "estimate");
  return add_points(p, observed_period, observed, open_points(points), "observed");
}

plot quantile_plot(const json& fit) {
  plot p("Quantile plot", {"model quantile"}, {"observed"});
  return add_diagonal_points(p, fit["quantile_points"]);
}

plot residual_quantile_plot(const json& fit) {
  plot p("Quantile plot of the residuals", {"Gumbel quantile"}, {"residual"});
  const json& points = fit["residual_points"];
  const json& band = fit["residual_band"];
  p.band(numbers(band, "expected"), numbers(band, "lower"), numbers(band, "upper"), blue,
         "pointwise 95% band");
  return add_diagonal_points(p, points);
}

plot residual_time_plot(const json& document, const json& fit) {
  const auto u = numbers(fit["residuals"]);
  plot p("Residuals over time", time_axis(document), {"residual"});
  return add_points(p, on_axis(numbers(at(document, "series", "time")), document), u,
                    open_blocks(document));
}

plot residual_lag_plot(const json& document, const json& fit) {
  const auto u = numbers(fit["residuals"]);
  std::vector<bool> open = open_blocks(document);
  for (std::size_t t = 0; t + 1 < open.size(); ++t) open[t] = open[t] || open[t + 1];
  open.pop_back();
  plot p("Each residual against the one before", {"previous residual"}, {"residual"});
  return add_points(p, {u.begin(), u.end() - 1}, {u.begin() + 1, u.end()}, open);
}

plot autocorrelation_plot(const json& document, const json& fit) {
  plot p("Autocorrelation of the residuals", {.label = "lag", .whole = true}, {"correlation"});
  std::vector<double> lags;
  std::vector<double> bars;
  double lag = 0;
  for (const double correlation : numbers(fit["residual_correlations"])) {
    lags.insert(lags.end(), 3, ++lag);
    bars.insert(bars.end(), {0, correlation, std::nan("")});
  }
  const double limit = 1.96 / std::sqrt(number(document["n"]));
  return p.band({0.5, lag + 0.5}, {-limit, -limit}, {limit, limit}, blue, "95% if uncorrelated")
      .line(lags, bars, ink, "", 3);
}

plot stability_plot(const json& document, const char* key, const std::string& label) {
  plot p(label + " by threshold", {"threshold"}, {label});
  const json& fits = at(document, "checks", "stability", "fits");
  const auto x = numbers(fits, "threshold");
  auto estimate = member(fits, key, "estimate");
  p.band(x, member(fits, key, "lower"), member(fits, key, "upper"), blue, "95% interval")
      .line(x, estimate, blue, "estimate");
  if (key == std::string_view("threshold_index"))
    p.line(x, numbers(fits, "intervals_estimate"), orange, "intervals estimator", 1.8, true);
  for (std::size_t i = 0; i < x.size(); ++i)
    estimate[i] = x[i] == document["threshold"] ? estimate[i] : std::nan("");
  return p.points(x, estimate, ink, "chosen", 4);
}

plot density_plot(const std::string& name, const json& drawing) {
  plot p("Prior and posterior of " + name, {name}, {.label = "", .ticks = false});
  const auto x = numbers(drawing["x"]);
  const auto posterior = numbers(drawing["posterior"]);
  p.band(x, std::vector(x.size(), 0.0), posterior, blue, "posterior", 0.35)
      .line(x, posterior, blue, "", 1.4);
  std::vector<double> prior = numbers(drawing["log_prior"]);
  if (prior.empty()) return p;
  // Both get the same area over the range shown.
  const double top = *std::max_element(prior.begin(), prior.end());
  double area = 0;
  double wanted = 0;
  for (std::size_t k = 0; k < prior.size(); ++k) {
    area += prior[k] = std::exp(prior[k] - top);
    wanted += posterior[k];
  }
  for (double& density : prior) density *= wanted / area;
  return p.line(x, prior, orange, "prior", 1.8, true);
}

plot trace_plot(const std::string& name, const json& drawing) {
  plot p("Trace of " + name, {.label = "draw", .whole = true}, {name});
  const std::array colours{blue, orange, common::green, grey};
  for (std::size_t k = 0; k < drawing["traces"].size(); ++k) {
    p.line(numbers(drawing["traces"][k], "i"), numbers(drawing["traces"][k], "value"),
           colours.at(k), "", 0.6);
  }
  return p;
}

}  // namespace analyze
