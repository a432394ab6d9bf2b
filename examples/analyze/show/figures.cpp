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
  const int per_year = calendar_of(document).per_year;
  for (double& time : times) time /= per_year;
  return times;
}

std::vector<double> member(const json& array, const char* outer, const char* inner) {
  std::vector<double> values;
  for (const json& element : array) values.push_back(number(at(element, outer, inner)));
  return values;
}

plot& add_diagonal(plot& p, const std::vector<double>& expected) {
  return p.line({expected.front(), expected.back()}, {expected.front(), expected.back()}, blue);
}

}  // namespace

plot series_plot(const json& document, const json& fit, const json& forecast) {
  plot p("The series, its fitted median and its forecast", time_axis(document),
         {value_label(document)});
  const auto time = on_axis(numbers(at(document, "series", "time")), document);
  const auto value = numbers(at(document, "series", "value"));
  json fan = forecast;
  if (fan.size() == 1) {  // give a lone step some width
    fan.push_back(fan[0]);
    fan[1]["time"] = number(fan[0]["time"]) + std::max(1.0, static_cast<double>(time.size()) / 60);
  }
  const auto ahead = on_axis(numbers(fan, "time"), document);
  p.line(time, value, "#c3c9d2", "", 1)
      .points(time, value, ink, "observed", time.size() > 300 ? 1.4 : 2.4);
  std::vector<double> known_time;
  std::vector<double> median;
  for (std::size_t t = 0; t < at(fit, "median").size(); ++t) {
    if (std::isnan(value[t])) continue;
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
  plot p("Return levels",
         {.label = "return period, in " + document["block_unit"].get<std::string>() + "s",
          .logarithmic = true},
         {value_label(document)});
  const json& curve = fit["return_levels"];
  const json& points = at(document, "checks", "quantile_points");
  const auto period = numbers(curve, "period");
  const auto observed_period = numbers(points, "period");
  auto observed = numbers(points, "observed");
  for (std::size_t i = 0; i < observed.size() && observed_period[i] < period.front(); ++i)
    observed[i] = std::nan("");
  p.band(period, numbers(curve, "lower"), numbers(curve, "upper"), blue, "95% profile interval");
  return p.line(period, numbers(curve, "estimate"), blue, "estimate")
      .points(observed_period, observed, ink, "observed", 2.2);
}

plot quantile_plot(const json& document) {
  plot p("Quantile plot", {"model quantile"}, {"observed"});
  const json& points = at(document, "checks", "quantile_points");
  return add_diagonal(p, numbers(points, "expected"))
      .points(numbers(points, "expected"), numbers(points, "observed"), ink, "", 2.2);
}

plot residual_quantile_plot(const json& document, const json& fit) {
  plot p("Quantile plot of the residuals", {"Gumbel quantile"}, {"residual"});
  const json& points = at(document, "checks", "residual_points");
  const json& band = fit["residual_band"];
  p.band(numbers(band, "expected"), numbers(band, "lower"), numbers(band, "upper"), blue,
         "pointwise 95% band");
  return add_diagonal(p, numbers(points, "expected"))
      .points(numbers(points, "expected"), numbers(points, "observed"), ink, "", 2.2);
}

plot residual_time_plot(const json& document) {
  const auto u = numbers(at(document, "checks", "residuals"));
  return plot("Residuals over time", time_axis(document), {"residual"})
      .points(on_axis(numbers(at(document, "series", "time")), document), u, ink, "",
              u.size() > 300 ? 1.4 : 2.2);
}

plot residual_lag_plot(const json& document) {
  const auto u = numbers(at(document, "checks", "residuals"));
  return plot("Each residual against the one before", {"previous residual"}, {"residual"})
      .points({u.begin(), u.end() - 1}, {u.begin() + 1, u.end()}, ink, "",
              u.size() > 300 ? 1.4 : 2.2);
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
