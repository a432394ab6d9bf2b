// A posterior as JSON and as CSV.
#include "common/progress_bar.hpp"
#include "context.hpp"

namespace analyze {
namespace {

json summary_json(const gevchain::draw_summary& s) {
  return {{"mean", s.mean},
          {"sd", s.sd},
          {"q2.5", s.q2_5},
          {"q5", s.q5},
          {"q50", s.q50},
          {"q95", s.q95},
          {"q97.5", s.q97_5},
          {"rhat", s.rhat},
          {"ess_bulk", s.ess_bulk},
          {"ess_tail", s.ess_tail},
          {"mcse_mean", s.mcse_mean}};
}

// A mean of draws that were held at a limit would be biased, so only the results are held.
json level_summary_json(const context& c, const gevchain::draw_summary& s) {
  const json own = summary_json(s);
  json j = own;
  for (const char* key : {"mean", "q2.5", "q5", "q50", "q95", "q97.5"}) {
    const double level = number(own[key]);
    if (std::isnan(level) || c.limited(level) == level) continue;
    j[key] = c.limited(level);
    j["extrapolated"] = own;
  }
  return j;
}

Eigen::MatrixXd next_quantile_draws(const context& c, const gevchain::posterior& p) {
  if (c.has_next()) return p.draws(gevchain::quantities::next_quantile());
  return Eigen::MatrixXd::Constant(p.draws().rows(), 1, std::nan(""));
}

std::string csv_name(const std::string& name) {
  return name.find_first_of(",\"") == std::string::npos ? name : common::csv_quoted(name);
}

}  // namespace

gevchain::prior chosen_prior(const context& c, const gevchain::gev_model& model) {
  gevchain::prior p = c.s.priors == "paper" ? paper_prior(model) : default_prior(model);
  if (const auto& xi = c.s.shape_belief) {
    p["xi"] =
        at_means(xi->sd < HUGE_VAL ? gevchain::normal_prior(xi->mean, xi->sd, xi->lower, xi->upper)
                                   : gevchain::marginal_prior{{}, xi->lower, xi->upper});
  }
  return p;
}

gevchain::sampler_options chosen_sampler(const context& c, gevchain::progress_callback progress) {
  return {c.s.chains, c.s.draws, c.s.warmup, c.s.thin, c.s.threads, std::move(progress)};
}

gevchain::posterior run_sampler(context& c, const std::string& name,
                                const gevchain::gev_model& model) {
  common::progress_bar bar(name + " posterior");
  auto rng = c.generator(name);
  gevchain::posterior p =
      sample_posterior(model, chosen_prior(c, model), rng, chosen_sampler(c, std::ref(bar)));
  const std::optional<gevchain::finding>& on_prior =
      gevchain::detail::state_of(p).verdict.found;  // which is said once for all
  for (const std::string& warning : p.warnings()) {
    if (!on_prior || warning != on_prior->message) c.warn(name, warning);
  }
  return p;
}

json posterior_json(const context& c, const gevchain::posterior& p) {
  const auto deviance = dic(p);
  // WAIC takes a term for every day and draw, which would far outlast the sampling.
  const auto watanabe =
      c.s.read.threshold ? gevchain::information_criterion{std::nan(""), std::nan("")} : waic(p);
  json j{{"converged", p.converged()},
         {"priors", c.s.priors},
         {"chains", p.chains()},
         {"draws", c.s.draws},
         {"seconds", p.seconds()},
         {"dic", deviance.value},
         {"p_dic", deviance.effective_parameters},
         {"waic", watanabe.value},
         {"p_waic", watanabe.effective_parameters}};
  for (const std::string& name : p.names()) j["summary"][name] = summary_json(p.summary(name));
  if (p.model().options().dependence.order() > 0)
    j["summary"]["chi"] = summary_json(p.summary(gevchain::quantities::chi()));
  for (const auto& [key, q] : tail_quantities(c)) j["summary"][key] = summary_json(p.summary(q));
  j["summary"]["next_quantile"] =
      level_summary_json(c, gevchain::summarize(next_quantile_draws(c, p)));
  j["predictive_quantile"] = c.has_next() ? c.limited(p.predictive_quantile()) : std::nan("");
  for (const double period : c.s.return_periods) {
    j["return_levels"][common::significant(period, 13)] =
        level_json(c, credible_interval(p, c.return_level(period)));
  }
  add_period_indices(
      c, [&](const gevchain::quantity& q) { return credible_interval(p, q); }, j);
  return j;
}

std::string draws_csv(const context& c, const gevchain::posterior& p) {
  std::string text = ".chain,.iteration,";
  for (const std::string& name : p.names()) text.append(csv_name(name)).append(",");
  const bool holds =
      c.has_next() && (std::isfinite(c.limits.lower) || std::isfinite(c.limits.upper));
  text += holds ? "next_quantile,next_quantile_extrapolated\n" : "next_quantile\n";
  const Eigen::MatrixXd next = next_quantile_draws(c, p);
  for (Eigen::Index i = 0; i < p.draws().rows(); ++i) {
    text.append(std::to_string(i / c.s.draws + 1))
        .append(",")
        .append(std::to_string(i % c.s.draws + 1))
        .append(",");
    for (const double value : p.draws().row(i))
      text.append(common::significant(value, 17)).append(",");
    text.append(std::isnan(next(i)) ? "NA" : common::significant(c.limited(next(i)), 17));
    if (holds) text.append(",").append(common::significant(next(i), 17));
    text += '\n';
  }
  return text;
}

}  // namespace analyze
