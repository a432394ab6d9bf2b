// What a `posterior` and a `dependence_average` both compute from their draws: summaries of a
// quantity, and the quantiles of the posterior predictive distribution. Both offer `for_each_draw`,
// and that is all that these functions need of them.
#pragma once

#include <gevchain/chain/residuals.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/empirical/quantile.hpp>
#include <gevchain/mcmc/diagnostics.hpp>
#include <gevchain/mle/detail/all_findings.hpp>
#include <gevchain/model/quantities.hpp>

namespace gevchain::detail {

/// A quantity at each draw, with a column for each chain.
template <class Draws>
Eigen::MatrixXd draws_of(const Draws& source, const quantity& q) {
  Eigen::MatrixXd values(source.size() / source.chains(), source.chains());
  source.for_each_draw([&](Eigen::Index i, const fitted_model& m) { values(i) = q(m); });
  return values;
}

/// At most `count` of the draws. They are scattered, since a fixed stride could keep step with the
/// turns of an average's parts.
template <class Draws>
std::vector<fitted_model> some_draws(const Draws& source, Eigen::Index count) {
  const Eigen::Index stride = (source.size() + count - 1) / count;
  std::vector<fitted_model> some;
  some.reserve(to_size(count));
  source.for_each_draw([&](Eigen::Index i, const fitted_model& m) {
    // One draw is chosen from each stretch of `stride`.
    const double place = scattered(to_size(i / stride));
    const auto chosen = static_cast<Eigen::Index>(place * static_cast<double>(stride));
    if (i % stride == chosen) some.push_back(m);
  });
  return some;
}

/// As many draws as a median or a mean residual needs.
inline constexpr Eigen::Index checked_draws = 64;
/// As many as find a standard deviation to within 2%.
inline constexpr Eigen::Index judged_draws = 2000;
/// Fewer draws than this cannot judge a prior.
inline constexpr Eigen::Index least_judged_draws = 200;

/// A quantity's summary. A mean of levels that are held at a threshold would be too extreme, so
/// the draws are summarised as the model extrapolates them, and only the results are held.
template <class Draws>
draw_summary summary_of(const Draws& source, const quantity& q) {
  const Eigen::MatrixXd draws = draws_of(source, q);
  const gev_model& model = source.model();
  const double* const end = draws.data() + draws.size();
  const double threshold = model.options().threshold.value_or(not_a_number);
  const bool touches_threshold = std::find(draws.data(), end, threshold) != end;
  if (!touches_threshold) return summarize(draws);

  // The quantity is a level if holding its extrapolated draws at the threshold gives back its own.
  const Eigen::MatrixXd extrapolated = draws_of(source, quantities::extrapolated(q));
  const auto matches = [&](double draw, double level) {
    return draw == held_at_threshold(model, level);
  };
  const bool is_level = std::equal(draws.data(), end, extrapolated.data(), matches);
  if (!is_level) return summarize(draws);
  draw_summary s = summarize(extrapolated);
  for (double* level : {&s.mean, &s.q2_5, &s.q5, &s.q50, &s.q95, &s.q97_5})
    *level = held_at_threshold(model, *level);
  return s;
}

/// A quantile of the mixture of the draws' distributions, on the data's own scale. For one draw,
/// `excess_of(model)` is its cdf less the wanted probability, over the smaller tail's probability,
/// as a function of a level of `maxima`. `guess_of(model)` is its own quantile. The result is where
/// the mean excess is 0.
template <class Draws, class Guess, class ExcessOf>
double level_of_mixture(const Draws& source, Guess guess_of, ExcessOf excess_of) {
  std::vector<std::invoke_result_t<ExcessOf, const fitted_model&>> excesses;
  excesses.reserve(to_size(source.size()));
  std::vector<double> guesses;
  source.for_each_draw([&](Eigen::Index i, const fitted_model& m) {
    excesses.push_back(excess_of(m));
    if (i % (source.size() / 32 + 1) == 0) guesses.push_back(guess_of(m));
  });
  const double origin = reordering_quantile(guesses, 0.6);
  const double spread = reordering_quantile(guesses, 0.8) - reordering_quantile(guesses, 0.4);
  const double unit = spread > 0 && spread < inf ? spread : form_of(source.model()).unit;
  const auto root_over = [&](std::size_t stride, double guess, double step, double tolerance) {
    const auto mean_excess = [&](double s) {
      double sum = 0;
      for (std::size_t i = 0; i < excesses.size(); i += stride)
        sum += excesses[i](origin + unit * s);
      const double mean = sum * static_cast<double>(stride) / static_cast<double>(excesses.size());
      return std::abs(mean) < tolerance ? 0 : mean;
    };
    return find_increasing_root(mean_excess, guess, step, tolerance);
  };
  // Each step of the search visits every draw, so a search over a few of them gives it its start.
  const double rough = root_over(31, 0, 0.5, 1e-3);
  return level_of(source.model(),
                  origin + unit * root_over(1, is_finite(rough) ? rough : 0, 0.1, 1e-9));
}

/// The p quantile of the next block, with the parameters integrated out.
template <class Draws>
double predictive_quantile(const Draws& source, double p) {
  check_open_probability("predictive_quantile", "p", p);
  const auto under = [&](auto law_of) {
    return level_of_mixture(
        source, [&](const fitted_model& m) { return quantile(law_of(m), p); },
        [&](const fitted_model& m) {
          return [p, law = law_of(m)](double x) {
            // The smaller tail keeps its digits.
            return p > 0.5 ? 1 - cdf(complement(law, x)) / (1 - p) : cdf(law, x) / p - 1;
          };
        });
  };
  return spec_of(source.model()).ends_hidden()
             ? under([](const fitted_model& m) { return m.forecast(); })
             : under([](const fitted_model& m) { return m.next_block(); });
}

/// The level whose chance of being passed at block t has the posterior mean 1 / period.
template <class Draws>
double predictive_return_level(const Draws& source, double period, whole_number t) {
  check(period > 1 && period < inf, "predictive_return_level", "period", period,
        "above 1 and finite");
  const auto own_level = [&](const fitted_model& m) {
    return m.model().to_model_scale(m.extrapolated().return_level(period, t));
  };
  if (source.model().options().threshold) {
    return level_of_mixture(source, own_level, [&](const fitted_model& m) {
      return [m, period, g = m.margin(t)](double x) { return 1 - period * period_chance(m, g, x); };
    });
  }
  // Here that chance needs only the margin, which spares a copy of each draw's model.
  return level_of_mixture(source, own_level, [&](const fitted_model& m) {
    return [period, g = m.margin(t)](double x) { return 1 - period * cdf(complement(g, x)); };
  });
}

/// The findings of a posterior or an average, which has judged its prior already.
template <class Draws>
std::vector<finding> findings_over(const Draws& source, finding_options options,
                                   const prior_verdict& prior) {
  const gev_model& model = source.model();
  if (needs_own_level(model, options))
    options.levels = {predictive_return_level(source, 100, present_block(model))};
  return findings_of(model, some_draws(source, checked_draws), options, prior);
}

}  // namespace gevchain::detail
