// What a posterior and an average of posteriors both compute from their draws.
#pragma once

#include <gevchain/model/quantities.hpp>

namespace gevchain::detail {

/// A quantity at each draw, with a column for each chain.
template <class Draws>
Eigen::MatrixXd draws_of(const Draws& source, const quantity& q) {
  Eigen::MatrixXd values(source.size() / source.chains(), source.chains());
  source.for_each_draw([&](Eigen::Index i, const fitted_model& m) { values(i) = q(m); });
  return values;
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
