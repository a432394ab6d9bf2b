// The finding `prior`: whether a prior, and not the data, decides a posterior. This is known as
// prior-data conflict. A posterior and an average both judge it from their draws alone, so it needs
// no maximum of the likelihood.
#pragma once

#include <gevchain/bayes/detail/arranged_prior.hpp>
#include <gevchain/detail/indexing.hpp>
#include <gevchain/mle/detail/all_findings.hpp>

namespace gevchain::detail {

/// The posterior of one parameter, as its prior describes it. For sigma that is its log.
class parameter_under_prior {
 public:
  parameter_under_prior(std::vector<double> draws, const arranged_prior& p, Eigen::Index i,
                        bool is_shape)
      : draws_(std::move(draws)),
        prior_(p),
        index_(i),
        is_shape_(is_shape),
        mean_(mean_of(draws_.data(), std::ssize(draws_))),
        sd_(std::sqrt(variance_of(draws_))) {}

  /// Returns what the prior does wrong, as the rest of a sentence, or else nothing.
  std::string fault() const {
    for (const double bound : bounds()) {
      if (!piles_up_at(bound)) continue;
      return concatenated({" holds back the ", is_shape_ ? "shape" : "parameter",
                           ", whose draws pile up at its bound of ", text_of(bound)});
    }
    return conflict();
  }

  /// Whether this is a shape that the data press towards -1, as values that crowd at a floor do.
  bool is_short_tail() const {
    return is_shape_ && mean_ < 0 && log_prior(1) > log_prior(-1) && !silences_data();
  }

  /// Whether the prior has nearly all of the posterior's precision.
  bool silences_data() const { return precision_of_prior() > 0.8; }

 private:
  // Distances are in posterior standard deviations, so the posterior's precision is 1.
  double log_prior(double z) const { return prior_.marginal_at(index_, mean_ + z * sd_); }
  double precision_of_prior() const {
    return std::max(0.0, 2 * log_prior(0) - log_prior(1) - log_prior(-1));
  }

  std::array<double, 2> bounds() const {
    const marginal_prior& marginal = prior_.marginals[index_];
    if (index_ == prior_.sigma)
      return {std::log(std::max(marginal.lower, 0.0)), std::log(marginal.upper)};
    // The likelihood allows no shape below -1, whatever the prior does.
    return {is_shape_ ? std::max(marginal.lower, -1.0) : marginal.lower, marginal.upper};
  }

  /// Whether a tenth of the draws lie within half a standard deviation of the bound.
  bool piles_up_at(double bound) const {
    const auto is_near = [&](double x) { return std::abs(x - bound) < sd_ / 2; };
    return 10 * std::count_if(draws_.begin(), draws_.end(), is_near) >= std::ssize(draws_);
  }

  /// Takes the prior and the posterior as normal. Their precisions then differ by that of the data,
  /// and the prior's slope tells how far it has pulled the mean from the data's own estimate.
  std::string conflict() const {
    const double prior_precision = precision_of_prior();
    if (silences_data())
      return " overrules the data, which have next to no say in its value of " + text_of(mean_);
    const double pull = (log_prior(-1) - log_prior(1)) / 2;
    const double shift = pull / (1 - prior_precision);  // to the data's own estimate
    // The two must differ by about two standard errors, or every short record would have this
    // finding. Where the data say little they must differ by more, as they are then far from
    // normal.
    const bool disagree = pull * pull > 3.6 * prior_precision * (1 - prior_precision / 2);
    if (!(std::abs(shift) > 0.5 && disagree)) return "";
    return " overrules the data, which put it near " + text_of(mean_ + shift * sd_) + " and not " +
           text_of(mean_);
  }

  std::string text_of(double x) const {
    return to_text(index_ == prior_.sigma ? std::exp(x) : x, 3);
  }

  std::vector<double> draws_;
  const arranged_prior& prior_;
  Eigen::Index index_;
  bool is_shape_;
  double mean_;
  double sd_;
};

/// Judges the prior of each free parameter of the margins, but for the one called `exempt`.
inline prior_verdict judge_priors(const gev_model& model, const std::vector<fitted_model>& draws,
                                  const arranged_prior& p, std::string_view exempt = "") {
  const specification& spec = spec_of(model);
  signed_vector<std::vector<double>> values(spec.first_dependence);
  for (const fitted_model& draw : draws) {
    const Eigen::VectorXd described = p.described(model, draw.parameters());
    for (Eigen::Index i = 0; i < spec.first_dependence; ++i) values[i].push_back(described[i]);
  }
  prior_verdict verdict;
  std::string faults;
  bool has_short_tail = false;
  for (Eigen::Index i = 0; i < spec.first_dependence; ++i) {
    if (!spec.is_free(i) || spec.names[i] == exempt) continue;
    const bool is_shape = i == spec.xi();
    const parameter_under_prior parameter(std::move(values[i]), p, i, is_shape);
    const std::string fault = parameter.fault();
    if (fault.empty()) continue;
    verdict.may_follow = faults.empty() && is_shape && !parameter.silences_data();
    append_listed(faults, "the prior on " + spec.names[i] + fault, ", and ");
    if (is_shape) verdict.blames_shape = true;
    if (parameter.is_short_tail()) has_short_tail = true;
  }
  // Under ties, a wider prior would only follow them further, so it must not even be a warning.
  if (faults.empty() || (verdict.may_follow && ties_finding(model))) return {};
  // No wider prior helps at -1, as the likelihood allows no shape below it.
  const bool is_at_least = faults.ends_with("bound of -1");
  const char* other_prior = is_at_least
                                ? "take one from similar series"
                                : "take one from similar series, or try a wider one and compare";
  const std::string cure =
      is_at_least || has_short_tail ? cure_at_least_shape(model, other_prior) : other_prior;
  verdict.found = {"prior", faults + ", so the return levels rest on the prior: " + cure};
  return verdict;
}

}  // namespace gevchain::detail
