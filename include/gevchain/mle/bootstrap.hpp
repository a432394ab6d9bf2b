// The parametric bootstrap: fits to series, called replicates, that are simulated from a fit.
// `bootstrap_interval` and the simulated p-values of the likelihood-ratio tests are built on it.
#pragma once

#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/parallel.hpp>
#include <gevchain/mle/fit.hpp>

namespace gevchain {

/// How many series to simulate, and how.
struct bootstrap_options {
  int replicates = 1000;         ///< The number of simulated series.
  int threads = 0;               ///< 0 is one for each core. The result does not depend on it.
  progress_callback progress{};  ///< Optional; returns false to cancel.
};

namespace detail {

/// Simulates one replicate, and returns the fit's model for that series. It returns nothing for a
/// series that no model takes, as when all its blocks are censored alike.
inline std::optional<gev_model> simulate_replicate(const fitted_model& from, stream& rng) {
  known_series series = simulate_as_recorded(from, rng);
  try {
    return with_maxima(from.model(), std::move(series));
  } catch (const std::invalid_argument&) {
    return {};
  }
}

/// Calls `use(i, model)` on threads, for each replicate that has a model. Each has its own seed, so
/// the result does not depend on the threads. Returns false if the run was cancelled.
template <class Generator, class Use>
bool for_each_replicate(const char* function, const fitted_model& from, Generator& rng,
                        const bootstrap_options& options, Use use) {
  check_at_least(function, "replicates", options.replicates, 1);
  const auto seeds = draw_seeds(rng, to_size(options.replicates));
  progress_meter meter(options.progress, options.replicates);
  parallel_for(seeds.size(), options.threads, [&](std::size_t i) {
    if (meter.cancelled()) return;
    stream own(seeds[i]);
    const std::optional<gev_model> model = simulate_replicate(from, own);
    if (model) use(i, *model);
    meter.advance(1);
  });
  return !meter.cancelled();
}

/// Returns a block's place on the Gumbel scale. For a censored block it is the place nearest to 0
/// that its bounds allow.
inline double gumbel_place(const censored_block& block, const gev_distribution<>& margin) {
  return std::clamp(0.0, margin.gumbel_of(block.lower()), margin.gumbel_of(block.upper()));
}

/// If block t is implausible under a replicate, returns the nearest value that is not. That is the
/// value that one series in a thousand reaches.
inline std::optional<double> plausible_value(const fitted_model& replicate,
                                             const fitted_model& original, Eigen::Index t) {
  constexpr double series_count = 1000;
  const gev_model& model = replicate.model();
  const double block_count = series_count * static_cast<double>(model.observed());
  const censored_block block = spec_of(model).series[to_size(t)];
  // A block that is rarer than that under the fit itself may be as rare under a replicate.
  const double fitted_l = gumbel_place(block, original.margin(t));
  const double least_l = std::min(fitted_l, -std::log(std::log(block_count)));
  const double greatest_l = std::max(fitted_l, std::log(block_count));
  const gev_distribution<> margin = replicate.margin(t);
  const double l = gumbel_place(block, margin);
  const double plausible_l = std::clamp(l, least_l, greatest_l);
  if (plausible_l == l) return {};
  return margin.value_of(plausible_l);
}

/// A replicate was fitted to another series, so the real blocks that a forecast starts from may lie
/// at or beyond its endpoint, where a chain would stay for ever. Returns the replicate on a series
/// in which they have plausible values, or nothing if no block had to move.
inline std::optional<fitted_model> with_plausible_end(const fitted_model& replicate,
                                                      const fitted_model& original) {
  const gev_model& model = replicate.model();
  std::optional<known_series> moved;
  int blocks_left = model.options().dependence.order();
  for (Eigen::Index t = model.size() - 1; t >= 0 && blocks_left > 0; --t) {
    const std::size_t i = to_size(t);
    if (spec_of(model).series[i].is_missing()) continue;
    --blocks_left;
    const std::optional<double> value = plausible_value(replicate, original, t);
    if (!value) continue;
    if (!moved) moved = spec_of(model).series;
    moved->values[i] = *value;
    if (!moved->bounds.empty()) moved->bounds[i] = *value;
  }
  if (!moved) return {};
  return fitted_model(with_maxima(model, std::move(*moved)), replicate.parameters());
}

}  // namespace detail

/// The result of `bootstrap`.
struct bootstrap_fits {
  fitted_model original;       ///< The fit that the series were simulated from.
  Eigen::MatrixXd parameters;  ///< A row for each replicate that converged.
  int failed = 0;              ///< Replicates that did not converge, or that a cancelled run left.
  bool cancelled = false;      ///< Whether the progress callback ended the run.
};

/// Refits the model to series simulated from the fit, with the same covariates and gaps. They
/// are censored as the real one was: a limit holds outwards from the blocks that met it, until a
/// block is known to lie beyond it, and a block with two bounds is rounded to steps of that size.
/// @param fit A fit that converged.
/// @param rng The generator, which is advanced.
/// @param options The number of replicates, the threads and the progress callback.
/// @return The parameters of the replicates, for `bootstrap_interval`.
/// @throws std::domain_error if the fit did not converge.
/// @throws std::invalid_argument if `replicates` is below 1 or `threads` is negative.
template <std::uniform_random_bit_generator Generator>
bootstrap_fits bootstrap(const mle_fit& fit, Generator& rng,
                         const bootstrap_options& options = {}) {
  detail::require_converged("bootstrap", fit);
  Eigen::MatrixXd all = Eigen::MatrixXd::Constant(std::max(options.replicates, 0),
                                                  fit.parameters().size(), detail::not_a_number);
  const auto refit = [&](std::size_t i, const gev_model& replicate) {
    all.row(static_cast<Eigen::Index>(i)) = fit_mle(replicate).parameters();
  };
  const bool finished = detail::for_each_replicate("bootstrap", fit, rng, options, refit);
  // A replicate without a fit has left a row of NaN, and the other rows close up over it.
  Eigen::Index kept = 0;
  for (Eigen::Index i = 0; i < all.rows(); ++i) {
    if (detail::is_nan(all(i, 0))) continue;
    all.row(kept) = all.row(i);
    ++kept;
  }
  return {fit, all.topRows(kept), options.replicates - static_cast<int>(kept), !finished};
}

}  // namespace gevchain
