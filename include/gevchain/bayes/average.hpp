// Posteriors under several models, mixed by how well each explains the series.
#pragma once

#include <gevchain/bayes/detail/weighed_parts.hpp>
#include <gevchain/detail/access.hpp>
#include <gevchain/detail/indexing.hpp>

namespace gevchain {

/// The result of `average_models` and `average_dependence`: a posterior in which the model is
/// unknown too. Each of its draws is a draw of one part, and the parts take turns in proportion to
/// their weights. If only some have a trend, mu1 is 0 in the draws of the others. Check
/// `converged()` and `findings()` before using it.
class dependence_average {
 public:
  /// Averages posteriors that you already have. Their priors for the margins should be the same.
  /// @param posteriors Posteriors of models that differ only in their dependence.
  /// @param prior_weights The prior weight of each, or nothing for equal weights.
  /// @param warnings Sentences to put before the posteriors' own warnings.
  /// @throws std::invalid_argument if the models differ in more than their dependence, the numbers
  ///   of chains or of weights disagree, or `log_evidence` refuses a posterior.
  /// @throws std::domain_error if a weight is not positive.
  explicit dependence_average(std::vector<posterior> posteriors,
                              const std::vector<double>& prior_weights = {},
                              std::vector<std::string> warnings = {})
      : dependence_average(
            detail::weighed_parts::of(std::move(posteriors), prior_weights, std::move(warnings))) {}

  /// Returns each model, with its weight, its evidence and its own posterior.
  const std::vector<averaged_part>& parts() const& { return all_.parts; }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<averaged_part> parts() const&& { return all_.parts; }

  /// Returns the posterior probability of each part.
  std::vector<double> weights() const {
    std::vector<double> all;
    all.reserve(parts().size());
    for (const averaged_part& part : parts()) all.push_back(part.weight);
    return all;
  }

  /// Returns the posterior probability that there is any dependence. Its prior probability is 4/5
  /// in `average_models` and 3/4 in `average_dependence`, and a value near that says little.
  double probability_of_dependence() const { return probability_of(detail::has_dependence); }
  /// Returns the posterior probability that the location has a trend in time.
  double probability_of_trend() const { return probability_of(detail::has_trend); }

  /// Returns the model of the first part that has a trend, or else of the first part. All parts
  /// share its series and covariates.
  gev_model model() const { return models_[lead_]; }
  /// Returns the number of chains.
  int chains() const { return parts().front().posterior.chains(); }
  /// Returns the number of draws, over all chains.
  Eigen::Index size() const { return all_.length * chains(); }

  /// Returns whether the progress callback ended the run. The weights are then NaN, and whatever
  /// needs draws throws std::invalid_argument.
  bool cancelled() const { return detail::any_cancelled(parts()); }
  /// Returns whether the run of every part converged. `average_models` does not ask that of a part
  /// whose weight is below 0.001. With 1,000 to 9,999 draws in all, it asks of a part that it
  /// sampled by importance only that its weights are even, and that it has its share of 1,000
  /// draws.
  bool converged() const { return all_.converged; }
  /// Returns sentences on parts that were left out or did not converge, and the message of any
  /// finding on the prior.
  std::vector<std::string> warnings() const { return all_.warnings; }
  /// Returns those of the warnings that say which usual parts the series could not carry.
  std::vector<std::string> left_out() const { return all_.left_out; }
  /// Returns the reasons not to trust this average even if it has converged. Mostly there are none.
  std::vector<finding> findings() const { return findings({}); }
  /// Returns `findings()` for a report that `options` describes.
  std::vector<finding> findings(const finding_options& options) const {
    return detail::findings_over(*this, options, verdict_);
  }

  /// Returns what this average would be if the blocks were independent. Each part gives its weight
  /// to the independent one, so a trend keeps its probability. A light part's draws are rough.
  /// @return That average, or nothing if a part that is needed is lacking.
  std::optional<dependence_average> without_dependence() const {
    detail::weighed_parts rest{.length = all_.length,
                               .has_own_trend_prior = all_.has_own_trend_prior};
    double total = 0;
    for (const averaged_part& each : parts()) {
      if (each.posterior.model().options().dependence.order() > 0) continue;
      averaged_part part = each;
      part.weight = probability_of(
          [&](const model_options& o) { return detail::has_trend(o) == part.has_trend(); });
      total += part.weight;
      rest.parts.push_back(std::move(part));
    }
    if (!(std::abs(total - 1) < 1e-9)) return {};
    rest.converged = rest.are_all_settled();
    return dependence_average(std::move(rest));
  }

  /// Returns this average given that there is a trend, or nothing if no part has one. Its
  /// `quantities::trend` is the trend's size. The draws of parts that were light are rough.
  std::optional<dependence_average> with_trend() const { return given_trend(true); }
  /// Returns this average given that there is no trend, or nothing if every part has one.
  std::optional<dependence_average> without_trend() const { return given_trend(false); }

  /// Returns a copy with at most `length` draws in each chain, for quantities that are slow to
  /// compute. Its parts and their weights stay as they are.
  /// @throws std::invalid_argument if `length` is below 1.
  dependence_average thinned(whole_number length) const {
    dependence_average copy = *this;
    copy.all_.length = std::min(all_.length, length.at_least(1, "thinned", "length"));
    if (!cancelled()) copy.deal_turns();
    return copy;
  }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  dependence_average at(const scenario& values) const {
    dependence_average copy = *this;
    for (gev_model& each : copy.models_) each = each.at(values);
    scenario timeless = values;
    if (model().options().trend) timeless.erase("time");
    for (averaged_part& part : copy.all_.parts)
      part.posterior = part.posterior.at(has_mu1(part) ? values : timeless);
    return copy;
  }

  /// Returns the quantity `q` at each draw, with a column for each chain.
  Eigen::MatrixXd draws(const quantity& q) const { return detail::draws_of(*this, q); }
  /// Returns the summary of the quantity `q`. A level is summarised as the model extrapolates it
  /// past a threshold, and its mean and quantiles are then held there.
  draw_summary summary(const quantity& q) const { return detail::summary_of(*this, q); }
  /// Returns the summary of the parameter called `name`.
  /// @throws std::invalid_argument if a part with any weight has no such parameter.
  draw_summary summary(std::string_view name) const {
    return summary(quantities::parameter(std::string(name)));
  }

  /// @copydoc posterior::predictive_quantile
  double predictive_quantile(double p = 0.95) const {
    return detail::predictive_quantile(*this, p);
  }

  /// @copydoc posterior::predictive_return_level(double, whole_number) const
  double predictive_return_level(double period, whole_number t) const {
    return detail::predictive_return_level(*this, period, t);
  }
  /// Returns `predictive_return_level` at the next block.
  double predictive_return_level(double period) const {
    return predictive_return_level(period, model().size());
  }

  /// Calls `visit(row, model)` for every draw, where `model` is the `fitted_model` at that draw.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw(Visit visit) const {
    if (cancelled()) detail::raise_invalid("dependence_average", "the run was cancelled");
    std::vector<Eigen::VectorXd> rows(models_.size());
    std::vector<fitted_model> fitted;
    fitted.reserve(models_.size());
    for (std::size_t k = 0; k < models_.size(); ++k)
      fitted.emplace_back(models_[k], parameters_at(k, 0, rows[k]));
    for (Eigen::Index i = 0; i < size(); ++i) {
      const std::size_t k = turns_[detail::to_size(i)];
      fitted[k].assign(parameters_at(k, i, rows[k]));
      visit(i, fitted[k]);
    }
  }

 private:
  friend struct detail::access;

  /// Takes parts that are weighed already. It is a template so that it takes no list in braces.
  template <std::same_as<detail::weighed_parts> Parts>
  explicit dependence_average(Parts all) : all_(std::move(all)) {
    const auto trending = std::find_if(all_.parts.begin(), all_.parts.end(), has_mu1);
    if (trending != all_.parts.end()) lead_ = detail::to_size(trending - all_.parts.begin());
    const gev_model lead = all_.parts[lead_].posterior.model();
    for (const averaged_part& part : all_.parts) {
      const gev_model& own = part.posterior.model();
      models_.push_back(has_mu1(part) == lead.options().trend ? own
                                                              : detail::with_zero_trend(own, lead));
    }
    if (cancelled()) return;
    deal_turns();
    if (size() < detail::least_judged_draws) return;
    const auto& lead_prior = detail::access::prior(detail::density_of(parts()[lead_].posterior));
    verdict_ = detail::judge_priors(lead, detail::some_draws(*this, detail::judged_draws),
                                    lead_prior, all_.has_own_trend_prior ? "mu1" : "");
    if (verdict_.found) all_.warnings.push_back(verdict_.found->message);
  }

  /// Gives each draw to the part that is furthest behind its share.
  void deal_turns() {
    const std::vector<double> shares = weights();
    std::vector<double> owed(shares.size());
    turns_.resize(detail::to_size(size()));
    for (std::size_t& turn : turns_) {
      for (std::size_t k = 0; k < owed.size(); ++k) owed[k] += shares[k];
      turn = detail::to_size(std::max_element(owed.begin(), owed.end()) - owed.begin());
      --owed[turn];
    }
  }

  /// Whether a part has the parameter mu1, even if that is fixed at 0.
  static bool has_mu1(const averaged_part& part) { return part.posterior.model().options().trend; }

  std::optional<dependence_average> given_trend(bool trend) const {
    if (cancelled()) return {};
    detail::weighed_parts some = all_.given_trend(trend);
    if (some.parts.empty()) return {};
    return dependence_average(std::move(some));
  }

  /// The total weight of the parts whose options pass a test.
  template <class Holds>
  double probability_of(Holds holds) const {
    if (cancelled()) return detail::not_a_number;
    double sum = 0;
    for (const averaged_part& part : parts()) {
      if (holds(part.posterior.model().options())) sum += part.weight;
    }
    return std::min(sum, 1.0);
  }

  /// Part k's draw at the place along its own chains that draw i has along the average's.
  const Eigen::VectorXd& parameters_at(std::size_t k, Eigen::Index i, Eigen::VectorXd& row) const {
    const Eigen::MatrixXd& own = parts()[k].posterior.draws();
    const Eigen::Index place = i * (own.rows() / chains()) / all_.length;
    // A part without a trend may have gained mu1, which is 0 and stands after mu0.
    const Eigen::Index added = std::ssize(models_[k].names()) - own.cols();
    row.resize(own.cols() + added);
    row[0] = own(place, 0);
    if (added > 0) row[1] = 0;
    for (Eigen::Index j = 1; j < own.cols(); ++j) row[j + added] = own(place, j);
    return row;
  }

  detail::weighed_parts all_;
  std::vector<gev_model> models_;   // of the parts, all with the same parameters for the margins
  std::vector<std::size_t> turns_;  // the part of each draw
  std::size_t lead_ = 0;            // the part whose model `model()` returns
  detail::prior_verdict verdict_;
};

}  // namespace gevchain
