// The parametric bootstrap: fits to series simulated from a fit.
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

/// Calls `use(i, model)` with each replicate's series, on threads. A series that no model takes,
/// as when all its blocks are censored alike, is passed over. Returns false if it was cancelled.
template <class Generator, class Use>
bool for_each_replicate(const char* function, const fitted_model& from, Generator& rng,
                        const bootstrap_options& options, Use use) {
  check_at_least(function, "replicates", options.replicates, 1);
  const auto seeds = draw_seeds(rng, to_size(options.replicates));
  progress_meter meter(options.progress, options.replicates);
  parallel_for(seeds.size(), options.threads, [&](std::size_t i) {
    if (meter.cancelled()) return;
    stream own(seeds[i]);
    std::optional<gev_model> model;
    known_series series = simulate_as_recorded(from, own);
    try {
      model = with_maxima(from.model(), std::move(series));
    } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch): the caller counts it
    }
    if (model) use(i, *model);
    meter.advance(1);
  });
  return !meter.cancelled();
}

/// A replicate was fitted to another series, so the real last block may lie at or beyond its
/// endpoint, where a chain would stay for ever. Such a block is moved in to the value that one
/// series in a thousand reaches. Returns the replicate on that series, or nothing if no block had
/// to move.
inline std::optional<fitted_model> with_plausible_end(const fitted_model& replicate,
                                                      const fitted_model& original) {
  const gev_model& model = replicate.model();
  const double rarity = 1000.0 * static_cast<double>(model.observed());
  std::optional<known_series> moved;
  int left = model.options().dependence.order();
  for (Eigen::Index t = model.size() - 1; t >= 0 && left > 0; --t) {
    const std::size_t i = to_size(t);
    const censored_block block = spec_of(model).series[i];
    if (block.is_missing()) continue;
    --left;
    const auto place_under = [&](const gev_distribution<>& g) {
      return std::clamp(0.0, g.gumbel_of(block.lower()), g.gumbel_of(block.upper()));
    };
    // A block that is rarer than that under the fit itself may be as rare under a replicate.
    const double fitted = place_under(original.margin(t));
    const gev_distribution<> margin = replicate.margin(t);
    const double l = place_under(margin);
    const double plausible = std::clamp(l, std::min(fitted, -std::log(std::log(rarity))),
                                        std::max(fitted, std::log(rarity)));
    if (plausible == l) continue;
    if (!moved) moved = spec_of(model).series;
    moved->values[i] = margin.value_of(plausible);
    if (!moved->bounds.empty()) moved->bounds[i] = moved->values[i];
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
  const bool finished = detail::for_each_replicate(
      "bootstrap", fit, rng, options, [&](std::size_t i, const gev_model& m) {
        all.row(static_cast<Eigen::Index>(i)) = fit_mle(m).parameters();
      });
  Eigen::Index kept = 0;
  for (Eigen::Index i = 0; i < all.rows(); ++i) {
    if (!detail::is_nan(all(i, 0))) all.row(kept++) = all.row(i);
  }
  return {fit, all.topRows(kept), options.replicates - static_cast<int>(kept), !finished};
}

}  // namespace gevchain
