// The numbers behind the report's figures.
#include "context.hpp"

namespace analyze {
namespace {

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

// Pointwise 95% limits of n ordered independent residuals, which are beta variates.
json residual_band(double n) {
  json band;
  for (int k = 0; k <= 60; ++k) {
    const double rank = (n + 1) / (1 + std::pow(n, 1 - k / 30.0));
    const auto gumbel = [](double u) { return -std::log(-std::log(u)); };
    const auto limit = [&](double p) {
      return gumbel(gevchain::detail::beta_quantile(rank, n + 1 - rank, p));
    };
    band.push_back(
        {{"expected", gumbel(rank / (n + 1))}, {"lower", limit(0.025)}, {"upper", limit(0.975)}});
  }
  return band;
}

std::vector<double> drawn_periods(const context& c, const gevchain::gev_model& model) {
  const double longest =
      std::max(2.0 * static_cast<double>(model.observed()) /
                   (c.s.read.threshold ? model.options().days_per_year : 1),
               *std::max_element(c.s.return_periods.begin(), c.s.return_periods.end()));
  std::vector<double> periods(14);
  for (int k = 0; k <= 13; ++k) periods[k] = 1 + 0.1 * std::pow(10 * longest, k / 13.0);
  return periods;
}

// `levels` are those of `drawn_periods`.
template <class Source>
json drawings_of(const context& c, const Source& source,
                 const std::vector<gevchain::interval>& levels, const char* kind) {
  const gevchain::gev_model& model = source.model();
  json j{{"intervals", kind}};
  for (const double period : drawn_periods(c, model)) {
    const gevchain::interval& level = levels[j["return_levels"].size()];
    j["return_levels"].emplace_back(level_json(c, level))["period"] = period;
  }
  const auto points = quantile_points(source, c.level_block());
  const std::vector<double> gumbel = gumbel_residuals(source);
  j["quantile_points"] = points_json(c, model, points, gumbel);
  if (c.s.read.threshold) {
    j["annual_points"] = annual_points_json(c, model, points, gumbel);
    return j;
  }
  for (const double median : fitted_medians(source)) j["median"].push_back(c.limited(median));
  const std::vector<double> u = residuals(source);
  j["residuals"] = u;
  j["residual_correlations"] = gevchain::residual_correlations(u, correlation_lags(model));
  j["residual_points"] = points_json(c, model, residual_points(source), u);
  j["residual_band"] = residual_band(static_cast<double>(model.observed()));
  return j;
}

}  // namespace

void add_drawings(const context& c, const gevchain::mle_fit& fit, json& drawings) {
  drawings["fit"] = drawings_of(
      c, fit, return_levels(fit, drawn_periods(c, fit.model()), c.level_block()), "profile");
  try {
    if (c.drawn_horizon() > 0) drawings["forecast"] = forecast_json(c, fit, c.drawn_horizon());
  } catch (const std::invalid_argument&) {
    drawings["forecast"] = forecast_json(c, fit, 1);  // the dependence is too strong for the grid
  }
}

void add_drawings(const context& c, const gevchain::dependence_average& answer, json& drawings) {
  std::vector<gevchain::interval> levels;
  for (const double period : drawn_periods(c, answer.model()))
    levels.push_back(credible_interval(answer, c.return_level(period)));
  drawings["fit"] = drawings_of(c, answer, levels, "credible");
}

json posterior_drawings(const context& c, const gevchain::posterior& p) {
  const gevchain::gev_model& model = p.model();
  gevchain::prior prior = chosen_prior(c, model);
  json j = json::object();
  for (const std::string& name : p.names()) {
    if (model.options().fixed.contains(name)) continue;
    // With covariates, an intercept's prior is not on that intercept but on its value at their
    // means.
    const auto has = [&](std::size_t part) { return !c.covariate_names.at(part).empty(); };
    const bool moved = (name == "sigma" && (has(1) || has(3))) || (name == "xi" && has(2));
    const bool centred = name.starts_with("mu") && prior[name].at_means && !model.is_stationary();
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
