// A model with values for its parameters: an estimate, a posterior draw, or your own.
#pragma once

#include <gevchain/chain/conditional.hpp>
#include <gevchain/chain/extremal_index.hpp>
#include <gevchain/chain/forecast.hpp>
#include <gevchain/model/model.hpp>

namespace gevchain {

/// A model at given parameters. **For minima, the parameters, `margin`, `chain` and `next_block`
/// describe the negated series. Levels, quantiles and simulated series are on the data's own
/// scale.** Likewise, the former describe the logarithms in a `logarithmic` model, and
/// `gev_model::to_data_scale` leads back. For a fit that did not converge, whatever needs the
/// parameters throws std::domain_error. With a threshold, a block is a day, and a level short of
/// the threshold is given as the threshold itself, because the model says no more than that. Take
/// sums, differences and means of levels from `extrapolated()`.
class fitted_model {
 public:
  /// Gives a model values for its parameters.
  /// @param model The model and its series.
  /// @param parameters The values, in the order of `model.names()`.
  /// @throws std::invalid_argument if their number is wrong.
  /// @throws std::domain_error if one is outside its range.
  fitted_model(gev_model model, Eigen::VectorXd parameters);

  /// Returns the model and its series.
  const gev_model& model() const& { return model_; }
  /// Returns all the parameters, including fixed ones.
  const Eigen::VectorXd& parameters() const& { return parameters_; }
  /// Returns the parameter called `name`.
  /// @throws std::invalid_argument if there is no such parameter.
  double operator[](std::string_view name) const { return parameters_[model_.index_of(name)]; }
  /// Returns the parameter at place `i` in `model().names()`.
  /// @throws std::invalid_argument if there is no such place.
  template <std::integral Position>
  double operator[](Position i) const {
    return (*this)[model_.name(i)];
  }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  fitted_model at(const scenario& values) const;

  /// Returns a copy whose levels are not held at the threshold, but follow the fitted tail past it.
  fitted_model extrapolated() const;

  /// Returns the distribution of one block, whatever came before it. It stays negated for minima.
  /// @param block The index of the block, from 0. It may lie in the future.
  /// @throws std::invalid_argument if it is negative or not whole, or its covariates are not known.
  gev_distribution<> margin(whole_number block) const;

  /// Returns the dependence at these parameters.
  any_dependence dependence() const;

  /// Returns the `markov_gev` that this model amounts to, with its own copy of the parameters. It
  /// stays negated for minima, so pass it `model().maxima()` or `model().blocks()` as the series.
  auto chain() const;

  /// Returns the lag-1 chi that the dependence implies.
  double chi() const { return dependence().chi(); }

  /// Returns the chain's `gevchain::extremal_index`, which is a limit at ever higher levels.
  /// @throws std::invalid_argument if the chain is of second order.
  double extremal_index() const { return gevchain::extremal_index(dependence()); }

  /// Returns the extremal index at the return level of a period, as `gevchain::period_index` does.
  /// @throws std::invalid_argument if the model has no threshold, or its dependence is too strong.
  /// @throws std::domain_error if `period` is not above 1.
  double period_index(double period) const;

  /// Returns the extremal index at the level that as many days pass as pass the threshold in the
  /// series. It is about one over the mean size of their clusters.
  /// @throws std::invalid_argument if the model has no threshold, or its dependence is too strong.
  double threshold_index() const;

  /// Returns the chance that the day with index `t` is beyond the threshold.
  /// @throws std::invalid_argument if the model has no threshold, or as `margin` does.
  double rate(whole_number t) const;
  /// Returns `rate` at the next day.
  double rate() const { return rate(model_.size()); }

  /// Returns the generalised Pareto scale of the excesses at the day with index `t`, which is
  /// sigma + xi (u - mu). It is 0 if the threshold u lies beyond that day's endpoint.
  /// @throws std::invalid_argument if the model has no threshold, or as `margin` does.
  double scale_at_threshold(whole_number t) const;
  /// Returns `scale_at_threshold` at the next day.
  double scale_at_threshold() const { return scale_at_threshold(model_.size()); }

  /// Returns the log-likelihood of the series at these parameters.
  double log_likelihood() const;

  /// Returns the log density of each block given those before it, and 0 for a missing block. For a
  /// censored block it is the log probability of its interval.
  std::vector<double> log_likelihood_terms() const;

  /// Returns the distribution of the block k steps after the series, given all that is known of the
  /// series. It stays negated for minima.
  /// @throws std::invalid_argument as `forecast_quantile` does.
  forecast_distribution<any_dependence> forecast(whole_number k = 1) const;

  /// Returns the distribution of the next block given the series. It stays negated for minima.
  /// @throws std::invalid_argument if the series ends in an exact gap or a censored block, for
  ///   which `forecast` serves, or the covariates of the next block are not known.
  conditional_distribution<gev_distribution<>, any_dependence> next_block() const;

  /// Returns the level that the next block stays within, given the series.
  /// @param p The chance of that. For minima, the next block falls below the level with chance
  ///   1 - p.
  /// @throws std::domain_error if `p` is not in [0, 1].
  /// @throws std::invalid_argument if the covariates of the next block are not known.
  double next_quantile(double p = 0.95) const;

  /// Returns the level that a later block stays within, given the series.
  /// @param k The number of blocks ahead; 1 is the next block.
  /// @param p The chance, as for `next_quantile`.
  /// @throws std::domain_error if `p` is not in [0, 1].
  /// @throws std::invalid_argument if `k` is not a whole number from 1, the covariates of a block
  ///   are not known, or the dependence is too strong for the grid.
  double forecast_quantile(whole_number k, double p = 0.95) const;

  /// Returns the chance that at least one of the next k blocks passes a level.
  /// @param level The level, which maxima pass by rising above it and minima by falling below it.
  /// @param k The number of blocks.
  /// @throws std::domain_error if `level` is NaN, or short of a threshold.
  /// @throws std::invalid_argument if `k` is not a whole number from 1, the covariates of a block
  ///   are not known, or the dependence is too strong for the grid.
  double exceedance_probability(double level, whole_number k) const;

  /// Returns the level that is passed at least once in the coming blocks with a given chance.
  /// @param risk That chance.
  /// @param blocks The number of blocks.
  /// @throws std::domain_error if `risk` is not in (0, 1).
  /// @throws std::invalid_argument as `exceedance_probability` does.
  double design_level(double risk, whole_number blocks) const;

  /// Returns the level that a block passes with the chance 1 / period, whatever came before it.
  /// With a threshold, it is the level that is passed in a year with that chance, if every day of
  /// the year has this day's margin. That is the chain's exact chance, and so allows for clusters.
  /// @param period The return period, in blocks, or in years with a threshold.
  /// @param t The index of the block, from 0. It is not a time: for that, use `at({{"time", t}})`.
  /// @throws std::domain_error if `period` is not above 1.
  /// @throws std::invalid_argument as `margin` does.
  double return_level(double period, whole_number t) const;

  /// Returns `return_level` at the next block.
  double return_level(double period) const { return return_level(period, model_.size()); }

  /// Returns the period whose `return_level` at the next block is `level`. It is infinite for a
  /// level beyond the endpoint.
  /// @throws std::domain_error if `level` is NaN, or short of a threshold.
  double return_period(double level) const;

  /// Returns the level that the next block cannot pass. It is infinite unless the shape is
  /// negative.
  double endpoint() const;

  /// Returns a new series like the model's own, with the same blocks missing, drawn with `rng`.
  /// None of its blocks is censored.
  template <std::uniform_random_bit_generator Generator>
  std::vector<double> simulate(Generator& rng) const;

  /// Moves to other parameters without allocating, for loops over draws.
  /// @param parameters The values, in the order of `model().names()`.
  /// @throws std::invalid_argument if their number is wrong.
  /// @throws std::domain_error if one is outside its range.
  void assign(const Eigen::Ref<const Eigen::VectorXd, 0, Eigen::InnerStride<>>& parameters);

  // A temporary returns copies, so that no reference dangles.
  gev_model model() const&& { return model_; }                  ///< @private
  Eigen::VectorXd parameters() const&& { return parameters_; }  ///< @private

 private:
  friend class mle_fit;

  /// Takes the result of a search. If that found nothing, the parameters are NaN.
  fitted_model(const std::optional<Eigen::VectorXd>& parameters, gev_model model, double maximum);

  double known_log_likelihood() const;
  void require_parameters() const;

  gev_model model_;
  Eigen::VectorXd parameters_;
  // This is null while a search's maximum is the log-likelihood. Going through a pointer spares a
  // program that only fits from compiling the likelihood a second time.
  double (fitted_model::*likelihood_)() const = nullptr;
  double maximum_ = 0;
};

/// Returns `fit.log_likelihood()`.
inline double log_likelihood(const fitted_model& fit) { return fit.log_likelihood(); }

}  // namespace gevchain

#include <gevchain/model/detail/fitted_model.ipp>
