// Posteriors under several kinds of dependence, mixed by how well each explains the series.
#pragma once

#include <gevchain/bayes/detail/average_parts.hpp>
#include <gevchain/bayes/evidence.hpp>

namespace gevchain {

/// One kind of dependence within an average.
struct averaged_part {
  std::string name;                   ///< Such as "independent", "logistic" or "gaussian2".
  double weight;                      ///< Its posterior probability.
  monte_carlo_estimate log_evidence;  ///< Its log marginal likelihood.
  gevchain::posterior posterior;      ///< The posterior under it alone.
};

/// The result of `average_dependence`: a posterior in which the kind of dependence is unknown too.
/// Each of its draws is a draw of one part, and the parts take turns in proportion to their
/// weights. Check `converged()` or `warnings()` before using it.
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
      : warnings_(std::move(warnings)) {
    detail::check_weights("dependence_average", prior_weights, posteriors.size());
    for (posterior& p : posteriors) add(std::move(p));
    if (!cancelled()) weigh(prior_weights);
  }

  /// Returns each kind of dependence, with its weight, its evidence and its own posterior.
  const std::vector<averaged_part>& parts() const& { return parts_; }
  /// @private A temporary returns a copy, so that no reference dangles.
  std::vector<averaged_part> parts() const&& { return parts_; }

  /// Returns the posterior probability of each part.
  std::vector<double> weights() const {
    std::vector<double> all;
    all.reserve(parts_.size());
    for (const averaged_part& part : parts_) all.push_back(part.weight);
    return all;
  }

  /// Returns the posterior probability that there is any dependence. Its prior probability is 3/4
  /// under the default list, so a value near that means that the series says little.
  double probability_of_dependence() const {
    double sum = 0;
    for (const averaged_part& part : parts_)
      sum +=
          part.posterior.model().options().dependence.order() > 0 ? part.weight : 0 * part.weight;
    return sum;
  }

  /// Returns the model of the first part, whose series and margins all parts share.
  gev_model model() const { return parts_.front().posterior.model(); }
  /// Returns the number of chains.
  int chains() const { return parts_.front().posterior.chains(); }
  /// Returns the number of draws, over all chains.
  Eigen::Index size() const { return length_ * chains(); }

  /// Returns whether the progress callback ended the run. The weights are then NaN, and whatever
  /// needs draws throws std::invalid_argument.
  bool cancelled() const {
    return std::any_of(parts_.begin(), parts_.end(),
                       [](const averaged_part& part) { return part.posterior.cancelled(); });
  }
  /// Returns whether the run of every part converged.
  bool converged() const {
    return std::all_of(parts_.begin(), parts_.end(),
                       [](const averaged_part& part) { return part.posterior.converged(); });
  }
  /// Returns the warnings of each part after its name, and a sentence for any part left out.
  std::vector<std::string> warnings() const { return warnings_; }

  /// Returns a copy under a scenario, in which every future block has the covariates in `values`.
  /// @throws std::invalid_argument if the model has no covariate of a name.
  dependence_average at(const scenario& values) const {
    dependence_average copy = *this;
    for (averaged_part& part : copy.parts_) part.posterior = part.posterior.at(values);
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

  /// Calls `visit(row, model)` for every draw, where `model` is the `fitted_model` at that draw.
  template <std::invocable<Eigen::Index, const fitted_model&> Visit>
  void for_each_draw(Visit visit) const {
    if (cancelled()) detail::raise_invalid("dependence_average", "the run was cancelled");
    std::vector<fitted_model> models;
    models.reserve(parts_.size());
    for (const averaged_part& part : parts_)
      models.emplace_back(part.posterior.model(), detail::row_of(part.posterior.draws(), 0));
    // Each draw goes to the part that is furthest behind its share.
    std::vector<double> owed(parts_.size());
    for (Eigen::Index i = 0; i < size(); ++i) {
      for (std::size_t k = 0; k < owed.size(); ++k) owed[k] += parts_[k].weight;
      const auto k = std::max_element(owed.begin(), owed.end()) - owed.begin();
      --owed[k];
      const posterior& p = parts_[k].posterior;
      models[k].assign(p.draws().row(i / length_ * (p.size() / chains()) + i % length_));
      visit(i, models[k]);
    }
  }

 private:
  void add(posterior p) {
    if (!parts_.empty() && !detail::shares_margins(model(), p.model()))
      detail::raise_invalid("dependence_average", "the models differ in their series or margins");
    if (!parts_.empty() && p.chains() != chains())
      detail::raise_invalid("dependence_average",
                            "the posteriors differ in their number of chains");
    std::string name = detail::name_of(p.model().options().dependence);
    for (const std::string& warning : p.warnings())
      warnings_.push_back(std::string(name).append(": ").append(warning));
    length_ = std::min(length_, p.size() / p.chains());
    const double nan = detail::not_a_number;
    parts_.push_back({std::move(name), nan, {nan, nan}, std::move(p)});
  }

  void weigh(const std::vector<double>& prior_weights) {
    double greatest = -detail::inf;
    for (averaged_part& part : parts_) {
      part.log_evidence = log_evidence(part.posterior);
      greatest = std::max(greatest, part.log_evidence.value);
    }
    double total = 0;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      total += parts_[k].weight = (prior_weights.empty() ? 1 : prior_weights[k]) *
                                  std::exp(parts_[k].log_evidence.value - greatest);
    }
    detail::check_positive("dependence_average", "the total evidence", total);
    for (averaged_part& part : parts_) part.weight /= total;
  }

  std::vector<averaged_part> parts_;
  std::vector<std::string> warnings_;
  Eigen::Index length_ = std::numeric_limits<int>::max();  // of the shortest chain
};

}  // namespace gevchain
