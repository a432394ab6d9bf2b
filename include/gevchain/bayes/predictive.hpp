// Forecasts, exceedance chances and design levels with the parameters integrated out.
#pragma once

#include <gevchain/bayes/draw_source.hpp>
#include <gevchain/detail/access.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/detail/parallel.hpp>
#include <gevchain/mcmc/detail/draw_table.hpp>
#include <gevchain/mcmc/estimate.hpp>

namespace gevchain {

/// The result of `predict`: simulated futures of a series, each from its own draw of the
/// parameters. Every figure comes with the Monte Carlo error of the paths and of the draws
/// together.
class predictive_paths {
 public:
  /// Returns the number of blocks in each path.
  Eigen::Index horizon() const { return maxima_.rows(); }
  /// Returns the paths on the data's own scale, with a column for each.
  Eigen::MatrixXd paths() const {
    Eigen::MatrixXd values = maxima_;
    for (Eigen::Index i = 0; i < values.size(); ++i) values(i) = model_.to_data_scale(values(i));
    return values;
  }

  /// Returns the level that a later block stays within.
  /// @param k The number of blocks ahead; 1 is the next block.
  /// @param p The chance. For minima, the block falls below the level with chance 1 - p.
  /// @throws std::invalid_argument if `k` is beyond the horizon, or fewer than ten paths lie beyond
  ///   the level.
  /// @throws std::domain_error if `p` is not in (0, 1).
  monte_carlo_estimate forecast_quantile(whole_number k, double p = 0.95) const {
    detail::check_open_probability("forecast_quantile", "p", p);
    const Eigen::Index last = checked("forecast_quantile", k);
    return level_of("forecast_quantile", greatest(last - 1, last), p);
  }

  /// Returns the chance that at least one of the next k blocks passes a level.
  /// @param level The level, which maxima pass by rising above it and minima by falling below it.
  /// @param k The number of blocks.
  /// @return The share of paths that pass. Where none does, the error is still that of one path.
  /// @throws std::invalid_argument if `k` is beyond the horizon.
  /// @throws std::domain_error if `level` is NaN, or short of the model's threshold.
  monte_carlo_estimate exceedance_probability(double level, whole_number k) const {
    detail::check_number("exceedance_probability", "level", level);
    const double maximum = model_.to_model_scale(level);
    detail::spec_of(model_).check_modelled("exceedance_probability", maximum);
    return share_above(greatest(0, checked("exceedance_probability", k)), maximum);
  }

  /// Returns the level that is passed at least once in the coming blocks with a given chance.
  /// @param risk That chance.
  /// @param blocks The number of blocks.
  /// @throws std::invalid_argument if `blocks` is beyond the horizon, or fewer than ten paths lie
  ///   beyond the level.
  /// @throws std::domain_error if `risk` is not in (0, 1).
  monte_carlo_estimate design_level(double risk, whole_number blocks) const {
    detail::check_open_probability("design_level", "risk", risk);
    return level_of("design_level", greatest(0, checked("design_level", blocks)), 1 - risk);
  }

 private:
  friend struct detail::access;

  /// Each column of `maxima` is a path, negated for minima.
  predictive_paths(Eigen::MatrixXd maxima, gev_model model)
      : maxima_(std::move(maxima)), model_(std::move(model)) {}

  Eigen::Index checked(const char* function, whole_number k) const {
    const Eigen::Index blocks = k.at_least(1, function, "the number of blocks");
    if (blocks <= horizon()) return blocks;
    detail::raise_invalid(function,
                          detail::complaint("the number of blocks", static_cast<double>(blocks),
                                            "within the horizon of " + std::to_string(horizon())));
  }

  /// The greatest of each path over the blocks from `first` up to `end`.
  detail::draw_table greatest(Eigen::Index first, Eigen::Index end) const {
    detail::signed_vector<double> values(maxima_.cols());
    for (Eigen::Index i = 0; i < maxima_.cols(); ++i) {
      const double* path = maxima_.data() + i * horizon();
      values[i] = *std::max_element(path + first, path + end);
    }
    return {std::move(values), maxima_.cols()};
  }

  static monte_carlo_estimate share_above(const detail::draw_table& x, double level) {
    const detail::draw_table above =
        x.mapped([level](double value) { return value > level ? 1 : 0; });
    const double share = above.chain_means().front();
    // Paths that follow one another share a draw, or have neighbouring ones.
    const auto count = static_cast<double>(x.length);
    const double effective = std::fmin(detail::plain_ess(above.split()), count);
    return {share, std::max(std::sqrt(share * (1 - share) / effective), 1 / count)};
  }

  monte_carlo_estimate level_of(const char* function, const detail::draw_table& x, double p) const {
    if (const double needed = 10 / std::min(p, 1 - p); static_cast<double>(x.length) < needed) {
      detail::raise_invalid(function, "so small a chance needs at least " +
                                          detail::to_text(std::round(needed)) + " paths");
    }
    const double level = x.quantile(p);
    const double error = share_above(x, level).error;
    const double above = model_.to_data_scale(x.quantile(std::min(p + error, 1.0)));
    const double below = model_.to_data_scale(x.quantile(std::max(p - error, 0.0)));
    return {model_.to_data_scale(level), std::abs(above - below) / 2};
  }

  Eigen::MatrixXd maxima_;
  gev_model model_;
};

/// How many paths `predict` simulates, and how.
struct predictive_options {
  int paths = 40'000;  ///< The number of paths. Each takes eight bytes for each block.
  int threads = 0;     ///< 0 is one for each core. The result does not depend on it.
};

namespace detail {

/// Writes one future of the series that a model was fitted to, negated for minima.
template <class Generator>
void simulate_future(const fitted_model& m, std::span<double> path, Generator& rng) {
  const known_series& y = spec_of(m.model()).series;
  const any_dependence d = m.dependence();
  const markov_gev chain{[&m](std::size_t t) { return m.margin(t); }, d};
  const gap_rule rule = m.model().options().gaps;
  const std::size_t known = known_blocks(y, y.size(), rule);
  history<double> past = known > 0 && y[known - 1].is_censored()
                             ? law_before("predict", chain, y, known, rule).draw(rng)
                             : history_before<double>(chain, y.values, known);
  for (std::size_t t = known; t < y.size() + path.size(); ++t) {
    past.push(step_draw(d, past, rng));
    if (t >= y.size()) path[t - y.size()] = std::max(m.margin(t).value_of(past.last), y.threshold);
  }
}

}  // namespace detail

/// Simulates the future of a series with the parameters, and any kind of dependence, integrated
/// out.
/// @param source A `posterior` or a `dependence_average`.
/// @param horizon The number of blocks to simulate.
/// @param rng The source of the seeds.
/// @param options The number of paths and of threads.
/// @return The paths, which give forecasts, exceedance chances and design levels.
/// @throws std::invalid_argument if `horizon` or an option is out of range, or the covariates of a
///   block are not known.
template <draw_source P, std::uniform_random_bit_generator Generator>
predictive_paths predict(const P& source, whole_number horizon, Generator& rng,
                         const predictive_options& options = {}) {
  const Eigen::Index steps = horizon.at_least(1, "predict", "horizon");
  detail::check_at_least("predict", "paths", options.paths, 100);
  std::vector<fitted_model> models;
  models.reserve(detail::to_size(source.size()));
  source.for_each_draw([&](Eigen::Index /*i*/, const fitted_model& m) { models.push_back(m); });

  constexpr Eigen::Index task_size = 512;
  Eigen::MatrixXd maxima(steps, options.paths);
  const double draws_per_path = static_cast<double>(models.size()) / options.paths;
  const auto seeds =
      detail::draw_seeds(rng, detail::to_size((options.paths + task_size - 1) / task_size));
  detail::parallel_for(seeds.size(), options.threads, [&](std::size_t task) {
    detail::stream own(seeds[task]);
    const Eigen::Index first = static_cast<Eigen::Index>(task) * task_size;
    for (Eigen::Index i = first; i < std::min(first + task_size, maxima.cols()); ++i) {
      // A fixed stride through the draws could keep step with the turns of an average's parts.
      const double place = (static_cast<double>(i) + detail::open_uniform(own)) * draws_per_path;
      detail::simulate_future(models[std::min(static_cast<std::size_t>(place), models.size() - 1)],
                              {maxima.data() + i * steps, static_cast<std::size_t>(steps)}, own);
    }
  });
  return detail::access::make<predictive_paths>(std::move(maxima), source.model());
}

}  // namespace gevchain
