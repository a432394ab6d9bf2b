// The checks of one fit.
#include "context.hpp"

namespace analyze {
namespace {

json chi_json(const context& c, const gevchain::mle_fit& fit, const std::vector<int>& lags,
              const std::vector<double>& thresholds) {
  const auto band = [](const gevchain::band& b) {
    return json{{"mean", b.mean}, {"lower", b.lower}, {"upper", b.upper}};
  };
  auto rng = c.generator("chi");
  const auto replicates =
      static_cast<int>(std::clamp<Eigen::Index>(2'000'000 / fit.model().size(), 40, 1000));
  json points = json::array();
  for (const auto& p : chi_points(fit, lags, thresholds, rng, replicates)) {
    points.push_back({{"lag", p.lag},
                      {"u", p.u},
                      {"empirical", p.empirical},
                      {"independent", band(p.independent)},
                      {"fitted", band(p.fitted)}});
  }
  return points;
}

// The chain with the margins of this model, in every family and order. Gaps restart in all, so
// that their likelihoods can be compared.
json families_json(const context& c, const std::string& name, bool has_second_order) {
  json rows = json::array();
  const auto add = [&](const std::string& family, int order) {
    json& row =
        rows.emplace_back(json{{"family", order == 0 ? "independence" : family}, {"order", order}});
    try {
      gevchain::model_options options =
          c.options(name == "M2" || name == "M4" ? "M4" : "M3", family, order);
      options.gaps = gevchain::gap_rule::restart;
      const gevchain::mle_fit fit = fit_mle(c.model(options));
      row.update(json{{"status", to_string(fit.status())},
                      {"log_likelihood", fit.log_likelihood()},
                      {"aic", fit.aic()}});
      for (int k = 0; k < order; ++k)
        row["parameters"][options.dependence.name(k)] = fit[options.dependence.name(k)];
      if (fit.converged() && c.has_next()) row["next_quantile"] = c.limited(fit.next_quantile());
      if (fit.converged() && c.s.read.threshold)
        row.update(
            {{"extremal_index", fit.extremal_index()}, {"threshold_index", fit.threshold_index()}});
    } catch (const std::invalid_argument& error) {
      row["status"] = common::plain(error.what());
    }
  };
  add("logistic", 0);
  for (const char* family : {"logistic", "gaussian", "husler-reiss"}) {
    add(family, 1);
    if (has_second_order) add(family, 2);
  }
  return rows;
}

}  // namespace

json points_json(const context& c, const gevchain::gev_model& model,
                 const std::vector<gevchain::plot_point>& points,
                 const std::vector<double>& by_block) {
  const std::vector<gevchain::censored_block> blocks = model.blocks();
  std::vector<std::pair<double, bool>> order;
  for (std::size_t t = 0; t < blocks.size(); ++t) {
    if (!blocks[t].is_missing()) order.emplace_back(by_block[t], has_open_bound(blocks[t]));
  }
  std::sort(order.begin(), order.end());
  json rows = json::array();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto& p = points[i];
    if (order[i].second && c.s.read.threshold) continue;
    rows.push_back({{"period", p.period()}, {"expected", p.expected}, {"observed", p.observed}});
    if (order[i].second) rows.back()["censored"] = true;
  }
  return rows;
}

json checks_json(const context& c, const std::string& name, const gevchain::mle_fit& fit) {
  std::vector<int> lags;
  for (int lag = 1; lag <= 8 && lag < fit.model().size(); ++lag) lags.push_back(lag);
  const gevchain::gev_model& model = fit.model();
  const auto points = quantile_points(fit, c.level_block());
  const std::vector<double> gumbel = gumbel_residuals(fit);
  const json quantiles = points_json(c, model, points, gumbel);
  if (c.s.read.threshold) {
    const double below =
        1 - static_cast<double>(model.exceedances()) / static_cast<double>(model.observed());
    return {{"model", name},
            {"quantile_points", quantiles},
            {"annual_points", annual_points_json(c, model, points, gumbel)},
            {"chi_by_lag", chi_json(c, fit, lags, {below})},
            {"stability", stability_json(c, model)},
            {"families", families_json(c, name, false)}};
  }
  // Chi is not known among the most extreme blocks, if those are censored alike.
  const auto blocks = model.blocks();
  const auto open_above = std::count_if(blocks.begin(), blocks.end(), [](const auto& block) {
    return block.is_censored() && std::isinf(block.upper());
  });
  const double known = 1 - static_cast<double>(open_above) / static_cast<double>(model.observed());
  std::vector thresholds{0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95};
  while (thresholds.size() > 1 && thresholds.back() > known - 0.04) thresholds.pop_back();
  const std::vector<double> u = residuals(fit);
  return {{"model", name},
          {"residuals", u},
          {"residual_correlations", gevchain::residual_correlations(u, correlation_lags(model))},
          {"residual_points", points_json(c, model, residual_points(fit), u)},
          {"quantile_points", quantiles},
          {"chi_by_lag", chi_json(c, fit, lags, {std::min(0.9, thresholds.back())})},
          {"chi_by_threshold", chi_json(c, fit, {1}, thresholds)},
          {"families", families_json(c, name, model.censored() == 0)}};
}

}  // namespace analyze
