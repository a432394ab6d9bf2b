// A maximum likelihood fit as JSON.
#include "common/progress_bar.hpp"
#include "context.hpp"

namespace analyze {
namespace {

namespace quantities = gevchain::quantities;

// A report waits for the bootstrap only where it takes a moment.
int test_replicates(const context& c, const gevchain::gev_model& model) {
  const bool quick = c.s.family == "logistic" && c.s.order == 1 && c.s.gaps == "restart" &&
                     c.data.values.size() <= 1000 && model.censored() == 0;
  return c.s.bootstrap.value_or(!c.s.report.empty() && quick ? 999 : 0);
}

json test_json(context& c, const std::string& name, const gevchain::mle_fit& fit) {
  const auto& dependence = fit.model().options().dependence;
  if (dependence.order() == 0 ||
      fit.model().options().fixed.contains(dependence.name(dependence.order() - 1)))
    return {};
  try {
    const gevchain::test_result test = dependence_test(fit);
    json j{{"against", dependence.order() == 1 ? "independence" : "first order"},
           {"statistic", test.statistic},
           {"p_value", test.p_value},
           {"bootstrap_p_value", nullptr}};
    if (const int replicates = test_replicates(c, fit.model()); replicates > 0) {
      common::progress_bar bar(name + " test");
      auto rng = c.generator(name + " test");
      const auto simulated = dependence_test(fit, rng, {replicates, c.s.threads, std::ref(bar)});
      j["bootstrap_p_value"] = simulated.p_value;
      j["bootstrap_replicates"] = replicates - simulated.failed;
    }
    return j;
  } catch (const std::domain_error&) {
    c.warn(name, "dependence cannot be tested, as the fit without it did not converge");
    return {};
  }
}

// The level that no block within the horizon can pass.
double outermost_bound(const gevchain::fitted_model& m, int horizon) {
  double bound = -HUGE_VAL;
  for (int k = 0; k < horizon; ++k)
    bound = std::max(bound, support(m.margin(m.model().size() + k)).second);
  return m.model().to_data_scale(bound);
}

void add_outlook(const context& c, const gevchain::mle_fit& fit, const interval_method& interval_of,
                 json& j) {
  if (c.s.compare) j["comparison"] = fitted_comparison(c, fit, interval_of);
  if (c.s.horizon == 0) return;
  j["forecast"] = forecast_json(c, fit, c.s.horizon);
  if (c.s.level) {
    j["exceedance"] = {{"level", *c.s.level},
                       {"blocks", c.s.horizon},
                       {"probability", fit.exceedance_probability(*c.s.level, c.s.horizon)}};
    const auto bound = [&](const gevchain::fitted_model& m) {
      return outermost_bound(m, c.s.horizon);
    };
    if (fit.model().sign() * (*c.s.level - bound(fit)) >= 0)
      j["exceedance"]["bound"] = interval_json(interval_of(bound));
  }
  if (c.s.risk)
    j["design_level"] = {{"risk", *c.s.risk},
                         {"blocks", c.s.horizon},
                         {"level", c.limited(fit.design_level(*c.s.risk, c.s.horizon))}};
}

}  // namespace

json forecast_json(const context& c, const gevchain::fitted_model& fit, Eigen::Index horizon) {
  const gevchain::gev_model& model = fit.model();
  json steps = json::array();
  for (const auto& law : forecasts(fit.chain(), model.blocks(), horizon, model.options().gaps)) {
    const auto level = [&](double p) { return model.to_data_scale(quantile(law, p)); };
    steps.push_back(step_json(c, std::ssize(steps) + 1, level));
  }
  return steps;
}

json trend_test_json(const gevchain::mle_fit& steady, const gevchain::mle_fit& trending) {
  if (trending.model().options().fixed.contains("mu1")) return {};
  try {
    const gevchain::test_result test = likelihood_ratio_test(steady, trending);
    return {{"statistic", test.statistic}, {"p_value", test.p_value}};
  } catch (const std::domain_error&) {
    return {};  // a fit has no proper maximum
  }
}

json mle_json(context& c, const std::string& name, const gevchain::mle_fit& fit) {
  std::optional<gevchain::bootstrap_fits> refits;
  if (c.s.intervals == "bootstrap" && fit.converged()) {
    common::progress_bar bar(name + " bootstrap");
    auto rng = c.generator(name + " bootstrap");
    refits = bootstrap(fit, rng, {c.s.bootstrap.value_or(999), c.s.threads, std::ref(bar)});
  }
  const interval_method method = [&](const gevchain::quantity& q) {
    return refits                     ? bootstrap_interval(*refits, q)
           : c.s.intervals == "delta" ? delta_interval(fit, q)
                                      : profile_interval(fit, q);
  };
  const auto interval_of = [&](const gevchain::quantity& q, bool possible = true) {
    const double nan = std::nan("");
    return fit.converged() && possible ? method(q) : gevchain::interval{nan, nan, nan};
  };

  json j{{"status", to_string(fit.status())},
         {"log_likelihood", fit.log_likelihood()},
         {"aic", fit.aic()},
         {"bic", fit.bic()}};
  for (const std::string& parameter : fit.model().names()) {
    const bool fixed = fit.model().options().fixed.contains(parameter);
    json& entry = j["parameters"][parameter] = {
        {"estimate", fit[parameter]}, {"se", fixed ? std::nan("") : fit.standard_error(parameter)}};
    if (fixed) {
      entry["fixed"] = true;
    } else if (!c.s.intervals.empty()) {
      entry.update(interval_json(interval_of(quantities::parameter(parameter))));
    }
  }
  j["chi"] = fit.converged() ? fit.chi() : std::nan("");
  j["intervals"] = c.s.intervals.empty() ? "profile" : c.s.intervals;
  j["next_quantile"] = level_json(c, interval_of(quantities::next_quantile(), c.has_next()));
  for (const auto& [key, q] : tail_quantities(c)) {
    const gevchain::interval range = interval_of(q);
    j[key] = range.estimate;
    j["tail_intervals"][key] = interval_json(range);
  }
  for (const double period : c.s.return_periods) {
    const std::string key = common::significant(period, 13);
    const json& level = j["return_levels"][key] =
        level_json(c, interval_of(c.return_level(period)));
    if (fit.converged() && !std::isfinite(number(level["upper"]) - number(level["lower"]))) {
      c.restated.push_back(
          common::joined(std::array{name, "return level " + key, level.value("note", "")}, ": "));
    }
  }
  add_period_indices(c, interval_of, j);
  j["dependence_test"] = fit.converged() ? test_json(c, name, fit) : json();

  if (!fit.converged()) {
    c.warn(name, std::string("there is no maximum likelihood fit: ") + to_string(fit.status()));
    return j;
  }
  if (!fit.is_regular())
    c.warn(name, "the shape is below -0.5, where standard errors and intervals do not hold");
  if (gevchain::detail::has_trend(fit.model().options())) add_trend(c, fit.model(), method, j);
  add_growth(c, method, j);
  add_outlook(c, fit, method, j);
  return j;
}

}  // namespace analyze
