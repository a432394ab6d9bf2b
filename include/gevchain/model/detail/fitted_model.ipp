// The members of `fitted_model`, whose header includes this file at its end. Each hands the model's
// margins and dependence to a function of chain/, and turns levels back to the data's own scale.
#pragma once

#include <gevchain/chain/threshold.hpp>
#include <gevchain/model/detail/model_internals.hpp>
#include <gevchain/model/detail/recording.hpp>

namespace gevchain::detail {

/// The margins of a fitted model that outlives them.
struct margins_view {
  const fitted_model* fit;
  gev_distribution<> operator()(std::size_t t) const { return fit->margin(t); }
};

/// `fit.chain()` without its copy of the parameters.
inline markov_gev<margins_view, any_dependence> chain_view(const fitted_model& fit) {
  return {{&fit}, fit.dependence()};
}

/// Whether the next block depends on one that is not known exactly.
inline bool follows_hidden_block(const gev_model& model) {
  return model.options().dependence.order() > 0 && spec_of(model).ends_hidden();
}

/// Whether every observed block has a shape above -0.5, which the usual theory of fits needs.
inline bool has_regular_shape(const fitted_model& fit) {
  const specification& spec = spec_of(fit.model());
  const design& shape = spec.designs[of_shape];
  for (Eigen::Index t = 0; t < fit.model().size(); ++t) {
    if (spec.series.is_missing(t)) continue;
    const double xi =
        fit.parameters()[shape.first] + slope_terms(fit.model(), shape, fit.parameters(), t);
    if (!(xi > -0.5)) return false;
    if (shape.slopes() == 0) break;
  }
  return true;
}

/// `fit.log_likelihood_terms()`, with blocks integrated out to a tolerance.
inline std::vector<double> log_likelihood_terms_within(const fitted_model& fit, double tolerance) {
  const gev_model& model = fit.model();
  const specification& spec = spec_of(model);
  const known_series& series = spec.series;
  if (model.options().threshold)
    return threshold_log_likelihood_terms(chain_view(fit), series.values, series.threshold);
  const gap_rule rule = model.options().gaps;
  std::vector<double> terms = model.censored() > 0
                                  ? terms_within(chain_view(fit), series.bounds, rule, tolerance)
                                  : terms_within(chain_view(fit), series.values, rule, tolerance);
  for (std::size_t t = 0; t < terms.size(); ++t) terms[t] += spec.log_jacobian(t);
  return terms;
}

/// The chance that one of the next k blocks passes a level of `maxima`.
inline double chance_within(const fitted_model& fit, double maximum, whole_number k) {
  const gev_model& model = fit.model();
  return passing_chance(chain_view(fit), spec_of(model).series, maximum, k, model.options().gaps);
}

/// The chance that a block with the margin g passes a level of `maxima`. With a threshold, it is
/// the chance that a year of such days does.
inline double period_chance(const fitted_model& fit, const gev_distribution<>& g, double maximum) {
  const gev_model& model = fit.model();
  if (!model.options().threshold) return cdf(complement(g, maximum));
  const double l = to_gumbel(g, maximum);
  const double log_index = log_extremal_index(model, fit.dependence(), l);
  return -std::expm1(-model.options().days_per_year * std::exp(log_index - l));
}

/// Where a threshold model's return level lies on the Gumbel scale of a day.
inline double gumbel_return_level(const fitted_model& fit, double period) {
  const any_dependence d = fit.dependence();
  const auto log_index = [&](double l) { return log_extremal_index(fit.model(), d, l); };
  return period_level(log_index, fit.model().options().days_per_year, period);
}

/// A new series of `maxima`, censored and rounded as the real one was.
template <std::uniform_random_bit_generator Generator>
known_series simulate_as_recorded(const fitted_model& fit, Generator& rng) {
  const specification& spec = spec_of(fit.model());
  if (!spec.scale.takes_logs) {
    const known_series maxima = spec.scale.to_maxima(known_series{fit.simulate(rng)});
    return recorded_like(spec.series, maxima.values);
  }
  // A gauge rounds the values themselves, and not their logs.
  const known_series data = recorded_like(spec.scale.to_data(spec.series), fit.simulate(rng));
  return spec.scale.to_maxima(data);
}

}  // namespace gevchain::detail

namespace gevchain {

inline fitted_model::fitted_model(gev_model model, Eigen::VectorXd parameters)
    : model_(std::move(model)),
      parameters_(std::move(parameters)),
      likelihood_(&fitted_model::log_likelihood) {
  detail::check_parameters("fitted_model", model_, parameters_);
}

inline fitted_model::fitted_model(const std::optional<Eigen::VectorXd>& parameters, gev_model model,
                                  double maximum)
    : model_(std::move(model)),
      parameters_(parameters.value_or(
          Eigen::VectorXd::Constant(std::ssize(model_.names()), detail::not_a_number))),
      maximum_(maximum) {}

inline fitted_model fitted_model::at(const scenario& values) const {
  fitted_model copy = *this;
  copy.model_ = model_.at(values);
  return copy;
}

inline fitted_model fitted_model::extrapolated() const {
  fitted_model copy = *this;
  copy.model_ = detail::extrapolated(model_);
  return copy;
}

inline gev_distribution<> fitted_model::margin(whole_number block) const {
  require_parameters();
  const Eigen::Index t = block.at_least(0, "fitted_model::margin", "the block's index");
  const auto& [location, scale, shape, growth] = detail::spec_of(model_).designs;
  const auto terms = [&](const detail::design& d) {
    return detail::slope_terms(model_, d, parameters_, t);
  };
  const double stretch = scale.slopes() > 0 ? std::exp(terms(scale)) : 1;
  const double factor = growth.slopes() > 0 ? std::exp(terms(growth)) : 1;
  return {(parameters_[location.first] + terms(location)) * factor,
          parameters_[scale.first] * stretch * factor, parameters_[shape.first] + terms(shape)};
}

inline any_dependence fitted_model::dependence() const {
  require_parameters();
  const Eigen::Index first = detail::spec_of(model_).first_dependence;
  any_dependence d = model_.options().dependence;
  for (int k = 0; k < d.order(); ++k) d = d.with(k, parameters_[first + k]);
  return d;
}

inline auto fitted_model::chain() const {
  return markov_gev{[copy = *this](std::size_t t) { return copy.margin(t); }, dependence()};
}

inline double fitted_model::period_index(double period) const {
  detail::spec_of(model_).require_threshold("period_index");
  detail::check(period > 1, "period_index", "period", period, "above 1");
  const double l = detail::gumbel_return_level(*this, period);
  return std::exp(detail::log_extremal_index(model_, dependence(), l));
}

inline double fitted_model::threshold_index() const {
  const detail::specification& spec = detail::spec_of(model_);
  spec.require_threshold("threshold_index");
  const double l = detail::form_of(model_).threshold_level(spec);
  return std::exp(detail::log_extremal_index(model_, dependence(), l));
}

inline double fitted_model::rate(whole_number t) const {
  const double threshold = detail::spec_of(model_).require_threshold("rate");
  return cdf(complement(margin(t), threshold));
}

inline double fitted_model::scale_at_threshold(whole_number t) const {
  const double threshold = detail::spec_of(model_).require_threshold("scale_at_threshold");
  const gev_distribution<> g = margin(t);
  return std::max(0.0, g.scale() + g.shape() * (threshold - g.location()));
}

inline double fitted_model::log_likelihood() const {
  const auto chain = detail::chain_view(*this);
  const detail::known_series& series = detail::spec_of(model_).series;
  const gap_rule rule = model_.options().gaps;
  if (model_.options().threshold)
    return threshold_log_likelihood(chain, series.values, series.threshold);
  const double of_maxima = model_.censored() > 0
                               ? gevchain::log_likelihood(chain, series.bounds, rule)
                               : gevchain::log_likelihood(chain, series.values, rule);
  return of_maxima + detail::spec_of(model_).log_jacobian();
}

inline std::vector<double> fitted_model::log_likelihood_terms() const {
  return detail::log_likelihood_terms_within(*this, detail::full_tolerance);
}

inline forecast_distribution<any_dependence> fitted_model::forecast(whole_number k) const {
  const detail::known_series& series = detail::spec_of(model_).series;
  return detail::forecast_after(detail::chain_view(*this), series, series.size(),
                                k.at_least(1, "forecast", "k"), model_.options().gaps);
}

inline conditional_distribution<gev_distribution<>, any_dependence> fitted_model::next_block()
    const {
  if (detail::follows_hidden_block(model_)) {
    detail::raise_invalid("next_block",
                          "the series ends in a gap that is integrated out, or in a censored "
                          "block: use `forecast`");
  }
  return conditional_on(detail::chain_view(*this), model_.maxima());
}

inline double fitted_model::next_quantile(double p) const {
  detail::check_probability("next_quantile", "p", p);
  if (detail::follows_hidden_block(model_)) return forecast_quantile(1, p);
  return detail::level_of(model_, quantile(next_block(), p));
}

inline double fitted_model::forecast_quantile(whole_number k, double p) const {
  return detail::level_of(model_, quantile(forecast(k), p));
}

inline double fitted_model::exceedance_probability(double level, whole_number k) const {
  const double maximum = model_.to_model_scale(level);
  detail::spec_of(model_).check_modelled("exceedance_probability", maximum);
  return detail::chance_within(*this, maximum, k);
}

inline double fitted_model::design_level(double risk, whole_number blocks) const {
  detail::check_open_probability("design_level", "risk", risk);
  const Eigen::Index k = blocks.at_least(1, "design_level", "k");
  const gev_distribution<> last = margin(model_.size() + k - 1);
  const double guess = quantile(complement(last, risk / static_cast<double>(k)));
  // The search runs over s, which is the distance from that guess in scales of the last block.
  const auto level = [&](double s) { return guess + last.scale() * s; };
  const auto log_cdf = [&](double s) {
    return std::log1p(-detail::chance_within(*this, level(s), k));
  };
  const double root = detail::invert_log_cdf(log_cdf, std::log1p(-risk), 0.0, 1e-11);
  return detail::level_of(model_, level(root));
}

inline double fitted_model::return_level(double period, whole_number t) const {
  detail::check(period > 1, "return_level", "period", period, "above 1");
  const gev_distribution<> g = margin(t);
  const double maximum = model_.options().threshold
                             ? from_gumbel(g, detail::gumbel_return_level(*this, period))
                             : quantile(complement(g, 1 / period));
  return detail::level_of(model_, maximum);
}

inline double fitted_model::return_period(double level) const {
  const double maximum = model_.to_model_scale(level);
  detail::spec_of(model_).check_modelled("return_period", maximum);
  return 1 / detail::period_chance(*this, margin(model_.size()), maximum);
}

inline double fitted_model::endpoint() const {
  const double maximum = support(margin(model_.size())).second;
  return model_.to_data_scale(maximum);
}

template <std::uniform_random_bit_generator Generator>
std::vector<double> fitted_model::simulate(Generator& rng) const {
  const markov_gev on_gumbel_scale{gev_distribution{0, 1, 0}, dependence()};
  std::vector<double> path = gevchain::simulate(on_gumbel_scale, model_.size(), rng);
  const detail::known_series& series = detail::spec_of(model_).series;
  for (std::size_t t = 0; t < path.size(); ++t) {
    path[t] = series.is_missing(t) ? detail::not_a_number
                                   : detail::level_of(model_, margin(t).value_of(path[t]));
  }
  return path;
}

inline void fitted_model::assign(
    const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters) {
  detail::check_parameters("fitted_model::assign", model_, parameters);
  parameters_ = parameters;
  likelihood_ = &fitted_model::log_likelihood;
}

/// Returns the search's maximum, unless parameters were given.
inline double fitted_model::known_log_likelihood() const {
  return likelihood_ != nullptr ? (this->*likelihood_)() : maximum_;
}

inline void fitted_model::require_parameters() const {
  if (!detail::is_nan(parameters_[0])) return;
  throw std::domain_error(
      detail::message("fitted_model", "the fit did not converge, so it has no parameters"));
}

}  // namespace gevchain
