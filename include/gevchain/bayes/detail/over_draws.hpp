// What a posterior and an average of posteriors both compute from their draws.
#pragma once

#include <gevchain/mcmc/diagnostics.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain::detail {

/// A quantity at each draw, with a column for each chain.
template <class Draws>
Eigen::MatrixXd draws_of(const Draws& source, const quantity& q) {
  Eigen::MatrixXd values(source.size() / source.chains(), source.chains());
  source.for_each_draw([&](Eigen::Index i, const fitted_model& m) { values(i) = q(m); });
  return values;
}

/// A quantity's summary. A mean of levels that are held at a threshold would be too extreme, so
/// the draws are summarised as the model extrapolates them, and only the results are held.
template <class Draws>
draw_summary summary_of(const Draws& source, const quantity& q) {
  const Eigen::MatrixXd draws = draws_of(source, q);
  const gev_model model = source.model();
  const double* const end = draws.data() + draws.size();
  if (std::find(draws.data(), end, model.options().threshold.value_or(not_a_number)) == end)
    return summarize(draws);
  const Eigen::MatrixXd free = draws_of(source, quantities::extrapolated(q));
  const auto held = [&](double level) { return model.level_of(model.sign() * level); };
  const auto is_held = [&](double draw, double level) { return draw == held(level); };
  if (!std::equal(draws.data(), end, free.data(), is_held)) return summarize(draws);  // no level
  draw_summary s = summarize(free);
  for (double* level : {&s.mean, &s.q2_5, &s.q5, &s.q50, &s.q95, &s.q97_5}) *level = held(*level);
  return s;
}

/// The p quantile of the mixture, over the draws, of the distribution `law_of(model)`.
template <class Draws, class LawOf>
double mixture_quantile(const Draws& source, double p, LawOf law_of) {
  std::vector<std::invoke_result_t<LawOf, const fitted_model&>> laws;
  laws.reserve(source.size());
  source.for_each_draw(
      [&](Eigen::Index /*i*/, const fitted_model& m) { laws.push_back(law_of(m)); });
  const double origin = quantile(laws.front(), p);
  const double unit = source.model().form().unit;
  const auto excess = [&](double s) {
    double tail = 0;
    for (const auto& law : laws) {
      tail += p > 0.5 ? cdf(complement(law, origin + unit * s)) : cdf(law, origin + unit * s);
    }
    tail /= static_cast<double>(laws.size());
    return p > 0.5 ? 1 - p - tail : tail - p;
  };
  return source.model().level_of(origin + unit * find_increasing_root(excess, 0.0, 0.5, 1e-9));
}

template <class Draws>
double predictive_quantile(const Draws& source, double p) {
  check_open_probability("predictive_quantile", "p", p);
  if (source.model().spec().ends_hidden())
    return mixture_quantile(source, p, [](const fitted_model& m) { return m.forecast(); });
  return mixture_quantile(source, p, [](const fitted_model& m) { return m.next_block(); });
}

}  // namespace gevchain::detail
