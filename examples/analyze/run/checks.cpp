// Model checks, and the numbers behind the report's figures.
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

// The points stand in the order of `by_block`. Only exceedances of a threshold are kept, and a
// block with an open bound is marked.
json points_json(const context& c, const gevchain::gev_model& model,
                 const std::vector<gevchain::plot_point>& points,
                 const std::vector<double>& by_block) {
  const std::vector<gevchain::censored_block> blocks = model.blocks();
  std::vector<std::pair<double, bool>> order;
  for (std::size_t t = 0; t < blocks.size(); ++t) {
    if (!blocks[t].is_missing())
      order.emplace_back(by_block[t], std::isinf(blocks[t].upper() - blocks[t].lower()));
  }
  std::sort(order.begin(), order.end());
  json rows = json::array();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto& p = points[i];
    if (order[i].second && c.s.threshold) continue;
    rows.push_back({{"period", p.period()}, {"expected", p.expected}, {"observed", p.observed}});
    if (order[i].second) rows.back()["censored"] = true;
  }
  return rows;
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
      if (fit.converged() && c.s.threshold)
        row.update(
            {{"extremal_index", fit.extremal_index()}, {"threshold_index", fit.threshold_index()}});
    } catch (const std::invalid_argument& error) {
      row["status"] = error.what();
    }
  };
  add("logistic", 0);
  for (const char* family : {"logistic", "gaussian", "husler-reiss"}) {
    add(family, 1);
    if (has_second_order) add(family, 2);
  }
  return rows;
}

// The histogram of one parameter's draws, with its prior on the same bins.
json density_json(const gevchain::posterior& p, const std::string& name,
                  const gevchain::marginal_prior& prior, bool has_own_prior) {
  constexpr int bins = 48;
  const Eigen::MatrixXd draws = p.draws(name);
  const gevchain::draw_summary s = p.summary(name);
  const double spread = s.q97_5 - s.q2_5;
  const double low = std::max(s.q2_5 - 0.6 * spread, name == "sigma" ? s.q2_5 / 2 : prior.lower);
  const double width = (std::min(s.q97_5 + 0.6 * spread, prior.upper) - low) / bins;
  std::vector<double> centres(bins);
  std::vector<double> posterior(bins);
  std::vector<double> log_prior(bins);
  for (const double value : draws.reshaped()) {
    if (const double bin = (value - low) / width; bin >= 0 && bin < bins)
      ++posterior[static_cast<std::size_t>(bin)];
  }
  for (int k = 0; k < bins; ++k) log_prior[k] = prior(centres[k] = low + (k + 0.5) * width);
  return {{"x", centres},
          {"posterior", posterior},
          {"log_prior", has_own_prior ? json(log_prior) : json()}};
}

}  // namespace

json checks_json(const context& c, const std::string& name, const gevchain::mle_fit& fit) {
  std::vector<int> lags;
  for (int lag = 1; lag <= 8 && lag < fit.model().size(); ++lag) lags.push_back(lag);
  const gevchain::gev_model& model = fit.model();
  const json quantiles =
      points_json(c, model, quantile_points(fit, c.level_block()), gumbel_residuals(fit));
  if (c.s.threshold) {
    const double below =
        1 - static_cast<double>(model.exceedances()) / static_cast<double>(model.observed());
    return {{"model", name},
            {"quantile_points", quantiles},
            {"annual_points", annual_points_json(c, fit)},
            {"chi_by_lag", chi_json(c, fit, lags, {below})},
            {"stability", stability_json(c, model)},
            {"families", families_json(c, name, false)}};
  }
  // Chi is not known among the most extreme blocks, if those are censored alike.
  const auto blocks = model.blocks();
  const auto open = std::count_if(blocks.begin(), blocks.end(), [](const auto& block) {
    return block.is_censored() && std::isinf(block.upper());
  });
  const double known = 1 - static_cast<double>(open) / static_cast<double>(model.observed());
  std::vector thresholds{0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95};
  while (thresholds.size() > 1 && thresholds.back() > known - 0.04) thresholds.pop_back();
  const std::vector<double> u = residuals(fit);
  return {{"model", name},
          {"residuals", u},
          {"residual_points", points_json(c, model, residual_points(fit), u)},
          {"quantile_points", quantiles},
          {"chi_by_lag", chi_json(c, fit, lags, {std::min(0.9, thresholds.back())})},
          {"chi_by_threshold", chi_json(c, fit, {1}, thresholds)},
          {"families", families_json(c, name, model.censored() == 0)}};
}

json fit_drawings(const context& c, const gevchain::mle_fit& fit, bool has_forecast) {
  const gevchain::gev_model& model = fit.model();
  json j;
  for (Eigen::Index t = 0; t < model.size() && !c.s.threshold; ++t) {
    const bool known = !c.blocks[t].is_missing();
    j["median"].push_back(known ? c.limited(model.sign() * median(fit.margin(t))) : std::nan(""));
  }
  try {
    if (!has_forecast && c.drawn_horizon() > 0)
      j["forecast"] = forecast_json(c, fit, c.drawn_horizon());
  } catch (const std::invalid_argument&) {
    j["forecast"] = forecast_json(c, fit, 1);  // the dependence is too strong for the grid
  }
  const double longest =
      std::max(2.0 * static_cast<double>(model.observed()) /
                   (c.s.threshold ? model.options().days_per_year : 1),
               *std::max_element(c.s.return_periods.begin(), c.s.return_periods.end()));
  std::vector<double> periods(14);
  for (int k = 0; k <= 13; ++k) periods[k] = 1 + 0.1 * std::pow(10 * longest, k / 13.0);
  for (const gevchain::interval& level : return_levels(fit, periods, c.level_block())) {
    const double period = periods[j["return_levels"].size()];
    j["return_levels"].emplace_back(level_json(c, level))["period"] = period;
  }
  if (c.s.threshold) return j;
  // Pointwise 95% limits of ordered independent residuals, which are beta variates.
  const auto n = static_cast<double>(model.observed());
  for (int k = 0; k <= 60; ++k) {
    const double rank = (n + 1) / (1 + std::pow(n, 1 - k / 30.0));
    const auto gumbel = [](double u) { return -std::log(-std::log(u)); };
    const auto limit = [&](double p) {
      return gumbel(boost::math::ibeta_inv(rank, n + 1 - rank, p));
    };
    j["residual_band"].push_back(
        {{"expected", gumbel(rank / (n + 1))}, {"lower", limit(0.025)}, {"upper", limit(0.975)}});
  }
  return j;
}

json posterior_drawings(const context& c, const gevchain::posterior& p) {
  const gevchain::gev_model& model = p.model();
  gevchain::prior prior = chosen_prior(c, model);
  json j = json::object();
  for (const std::string& name : p.names()) {
    if (model.options().fixed.contains(name)) continue;
    // With covariates, an intercept's prior is not on that intercept but on its value at their
    // means.
    const bool moved =
        (name == "sigma" && !c.s.scale.empty()) || (name == "xi" && !c.s.shape.empty());
    const bool centred =
        name == "mu0" && prior[name].at_means && (model.has("mu1") || !c.s.location.empty());
    j[name] =
        density_json(p, name, moved ? gevchain::marginal_prior{} : prior[name], !moved && !centred);
    const Eigen::MatrixXd draws = p.draws(name);
    for (Eigen::Index chain = 0; chain < std::min<Eigen::Index>(draws.cols(), 4); ++chain) {
      json& trace = j[name]["traces"].emplace_back();
      for (Eigen::Index i = 0; i < draws.rows(); i += 1 + draws.rows() / 250)
        trace.push_back({{"i", i + 1}, {"value", draws(i, chain)}});
    }
  }
  return j;
}

}  // namespace analyze
